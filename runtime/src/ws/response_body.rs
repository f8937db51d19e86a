//! The body of the 101 response, through which the frames reach the client.

use std::convert::Infallible;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use actix_http::ws::OpCode;
use actix_web::HttpRequest;
use actix_web::body::{BodySize, MessageBody};
use actix_web::web::Bytes;

use super::outgoing::{Outgoing, Queued, frame};
use crate::error::{ApiError, Catalogs};
use crate::response::{Envelope, failure};
use crate::route::LocalRoute;

/// actix drops it when the connection is gone, which closes the socket.
pub(super) struct ResponseBody {
    pub outgoing: Arc<Outgoing>,
    pub request: HttpRequest,
    /// `None` in a plain actix handler.
    pub route: Option<LocalRoute>,
}

impl ResponseBody {
    /// The body that the route would send for `error`. A 5xx is logged.
    fn failure_text(&self, error: ApiError) -> Bytes {
        let (envelope, catalogs) = match &self.route {
            Some(route) => (&route.layout.envelope, &route.settings.catalogs),
            None => (&Envelope::default(), &Catalogs::default()),
        };
        let response = failure(error.into(), &self.request, envelope, catalogs, &Vec::new);
        response.into_body().try_into_bytes().unwrap_or_default()
    }
}

impl MessageBody for ResponseBody {
    type Error = Infallible;

    fn size(&self) -> BodySize {
        BodySize::Stream
    }

    fn poll_next(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Bytes, Infallible>>> {
        let frames = ready!(self.outgoing.poll_next(context)).map(|queued| match queued {
            Queued::Frames(frames) => frames,
            Queued::Failure(error) => frame(OpCode::Text, &self.failure_text(error)),
        });
        Poll::Ready(frames.map(|frames| Ok(frames.freeze())))
    }
}

impl Drop for ResponseBody {
    fn drop(&mut self) {
        self.outgoing.abandon();
    }
}
