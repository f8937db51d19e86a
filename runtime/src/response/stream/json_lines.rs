//! A list as JSON Lines.

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};

use actix_web::body::BoxBody;
use actix_web::{Error, HttpRequest, HttpResponse, Responder};
use futures_util::{Stream, StreamExt, TryStreamExt};
use serde::Serialize;

use super::chunks::Chunks;
use super::{Items, items, response, write_line};
use crate::describe::{DescribeReply, Operation, Schema};
use crate::error::ApiError;
use crate::response::log;

const MEDIA_TYPE: &str = "application/jsonl";

/// A stream of the type `application/jsonl`, with one `T` on each line. It can be a reply or an argument.
///
/// As an argument it is a `Stream` that gives each line when it has arrived, read as a [`JsonBinder`](crate::JsonBinder) reads it. See
/// [streamed bodies](crate::manual::streamed_bodies) in the manual.
///
/// In a reply, a failure in mid-stream breaks the connection, so that a client never takes a part of a list for the whole.
///
/// ```
/// use actix_controller::{JsonLines, prelude::*};
/// use futures_util::stream;
///
/// struct Books;
///
/// #[controller]
/// impl Books {
///     #[get("/ids")]
///     fn export() -> JsonLines<u64> {
///         JsonLines::new(stream::iter(1..=3))
///     }
/// }
///
/// # actix_web::rt::System::new().block_on(async {
/// # use actix_controller::testing::Client;
/// let client = Client::new(Api::new().controller(Books)).await;
/// assert_eq!(client.get("/ids").await.text(), "1\n2\n3\n");
/// # });
/// ```
///
/// See [streams](crate::manual::outputs#streams) in the manual.
#[must_use]
pub struct JsonLines<T>(Items<T>);

impl<T: 'static> JsonLines<T> {
    /// Sends each item of `stream` when it is made.
    pub fn new(stream: impl Stream<Item = T> + 'static) -> Self {
        Self(items(stream.map(Ok::<T, ApiError>)))
    }

    /// Sends each item of a stream that may fail, and ends at its first `Err`. The error is an [`ApiError`] or a
    /// type that derives it. Convert any other with `.map_err(ApiError::internal)`.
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
        response(MEDIA_TYPE, request, chunks)
    }
}

impl<T> Stream for JsonLines<T> {
    type Item = Result<T, ApiError>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.0.poll_next_unpin(context)
    }
}

impl<T> DescribeReply for JsonLines<T> {
    type Data = T;

    fn describe(operation: &mut Operation, item: Schema) {
        operation.stream(MEDIA_TYPE, item);
    }
}

impl<T> fmt::Debug for JsonLines<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("JsonLines").finish_non_exhaustive()
    }
}
