//! A list as JSON Lines.

use std::fmt;

use actix_web::body::BoxBody;
use actix_web::{Error, HttpRequest, HttpResponse, Responder};
use futures_util::{Stream, StreamExt, TryStreamExt};
use serde::Serialize;

use super::chunks::Chunks;
use super::{Items, items, response, write_line};
use crate::error::ApiError;
use crate::response::log;

/// A reply of `application/jsonl`, one `T` a line. See the [manual](crate::manual::outputs).
///
/// A failure in mid-stream breaks the connection, so that a cut list is never taken for a whole one.
#[must_use]
pub struct JsonLines<T>(Items<T>);

impl<T: 'static> JsonLines<T> {
    /// Sends each item of `stream` when it is made.
    pub fn new(stream: impl Stream<Item = T> + 'static) -> Self {
        Self(items(stream.map(Ok::<T, ApiError>)))
    }

    /// The same for a stream that may fail.
    pub fn try_new<E: Into<ApiError>>(stream: impl Stream<Item = Result<T, E>> + 'static) -> Self {
        Self(items(stream))
    }
}

impl<T: Serialize + 'static> Responder for JsonLines<T> {
    type Body = BoxBody;

    fn respond_to(self, request: &HttpRequest) -> HttpResponse {
        let logged_request = request.clone();
        let chunks = Chunks::new(self.0, write_line)
            .map_err(Error::from)
            .inspect_err(move |error| log(error, &logged_request));
        response("application/jsonl", request, chunks)
    }
}

impl<T> fmt::Debug for JsonLines<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("JsonLines").finish_non_exhaustive()
    }
}
