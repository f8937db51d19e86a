//! The body as a stream of bytes.

use std::fmt;
use std::future::{Ready, ready};
use std::pin::Pin;
use std::task::{Context, Poll};

use actix_web::dev::Payload;
use actix_web::web::Bytes;
use actix_web::{FromRequest, HttpRequest};
use futures_util::{Stream, StreamExt};

use crate::bind::{Demands, Takes, demanding};
use crate::describe::{DescribeInput, Limits, Operation, Schema};
use crate::error::ApiError;
use crate::request::{Chunks, streamed};
use crate::route::current_route;

/// An argument that gives the body in pieces as they arrive, after decompression and under the `upload_limit`.
///
/// If the body is cut, damaged, too large or silent for too long, the stream gives one `Err`, and then ends.
///
/// ```
/// use actix_controller::{StreamedBody, prelude::*};
/// use futures_util::StreamExt;
///
/// struct Files;
///
/// #[controller]
/// impl Files {
///     #[put("/length", upload_limit = 10 << 30)]
///     async fn length(mut body: StreamedBody) -> Result<usize, ApiError> {
///         let mut length = 0;
///         while let Some(chunk) = body.next().await {
///             length += chunk?.len();
///         }
///         Ok(length)
///     }
/// }
/// ```
///
/// See [streamed bodies](crate::manual::streamed_bodies) in the manual.
pub struct StreamedBody(Chunks);

/// Those of the route, or the defaults in a plain actix handler.
pub(super) fn limits_of(request: &HttpRequest) -> Limits {
    current_route(request).map_or_else(Limits::default, |route| route.read_settings.limits)
}

impl FromRequest for StreamedBody {
    type Error = ApiError;
    type Future = Ready<Result<Self, ApiError>>;

    fn from_request(request: &HttpRequest, payload: &mut Payload) -> Self::Future {
        ready(streamed(request.headers(), payload.take(), &limits_of(request)).map(Self))
    }
}

const DEMANDS: Demands = Demands {
    takes: Takes::Body,
    flaw: || None,
};

demanding!([] StreamedBody, [] => DEMANDS);
demanding!([] Option<StreamedBody>, [] => DEMANDS);
demanding!([E: 'static] Result<StreamedBody, E>, [ApiError: Into<E>] => DEMANDS);

impl DescribeInput for StreamedBody {
    type Data = ();

    fn describe(operation: &mut Operation, _: Schema) {
        operation.takes_bytes = true;
        operation.body_failures();
    }
}

impl Stream for StreamedBody {
    type Item = Result<Bytes, ApiError>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.0.poll_next_unpin(context)
    }
}

impl fmt::Debug for StreamedBody {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StreamedBody").finish_non_exhaustive()
    }
}
