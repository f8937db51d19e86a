//! The messages to the client.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use serde::Serialize;

use super::outgoing::Outgoing;
use crate::error::ApiError;
use crate::response::Json;

/// Sends messages on a socket. It is `Clone`, `Send` and `Sync`, so a controller can keep it. No clone keeps the socket open.
pub struct Sender<T> {
    outgoing: Arc<Outgoing>,
    message: PhantomData<fn(&T)>,
}

impl<T> Sender<T> {
    pub(super) fn new(outgoing: Arc<Outgoing>) -> Self {
        Self {
            outgoing,
            message: PhantomData,
        }
    }

    /// Sends `message` as JSON text. While the client is slow to read, this waits.
    ///
    /// # Errors
    /// A 410 of the kind `socket_closed` once the socket has closed, or a 500 if the value does not serialise.
    pub async fn send(&self, message: &T) -> Result<(), ApiError>
    where
        T: Serialize,
    {
        let mut text = Vec::with_capacity(128);
        message.write(&mut text).map_err(ApiError::internal)?;
        self.outgoing.send_text(&text).await
    }

    /// Sends the body that the route's envelope has for this failure. The text of a 5xx is logged, and is not sent.
    ///
    /// # Errors
    /// A 410 of the kind `socket_closed` once the socket has closed.
    pub async fn send_error(&self, error: impl Into<ApiError>) -> Result<(), ApiError> {
        self.outgoing.send_failure(error.into()).await
    }

    /// Waits until the socket has closed.
    pub async fn closed(&self) {
        self.outgoing.closed().await;
    }
}

impl<T> Clone for Sender<T> {
    fn clone(&self) -> Self {
        Self::new(Arc::clone(&self.outgoing))
    }
}

impl<T> fmt::Debug for Sender<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sender").finish_non_exhaustive()
    }
}
