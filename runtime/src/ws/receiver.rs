//! The messages from the client.

use std::fmt;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll};

use futures_util::Stream;
use serde::de::DeserializeOwned;

use super::inbox::Inbox;
use crate::bind::JsonReader;
use crate::error::ApiError;
use crate::validate::Validate;

/// The stream of a socket's messages, each read as a [`JsonBinder`](crate::JsonBinder) reads it.
///
/// A message with faults is an `Err`, and the stream goes on. It ends when the socket has closed.
pub struct Receiver<T> {
    pub(super) inbox: Rc<Inbox>,
    pub(super) reader: Box<JsonReader<T>>,
}

impl<T: DeserializeOwned + Validate> Stream for Receiver<T> {
    type Item = Result<T, ApiError>;

    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let next = self.inbox.poll_next(context);
        next.map(|message| Some(self.reader.read(&message?, None)))
    }
}

impl<T> Drop for Receiver<T> {
    fn drop(&mut self) {
        self.inbox.abandon();
    }
}

impl<T> fmt::Debug for Receiver<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Receiver").finish_non_exhaustive()
    }
}
