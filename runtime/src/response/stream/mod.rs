//! Replies that are sent item by item.
//!
//! An item is made only when actix asks for more, so a slow client slows the stream.

mod events;
mod json_lines;

use std::task::{Context, Poll, ready};

use actix_web::body::{BodyStream, BoxBody};
use actix_web::http::header::{
    CACHE_CONTROL, CONTENT_ENCODING, CONTENT_TYPE, HeaderName, HeaderValue,
};
use actix_web::http::{Method, StatusCode};
use actix_web::web::Bytes;
use actix_web::{Error, HttpRequest, HttpResponse};
use futures_util::stream::{self, LocalBoxStream};
use futures_util::{Stream, StreamExt, TryStreamExt};

pub use self::events::Events;
pub(super) use self::events::FailureStyle;
pub use self::json_lines::JsonLines;
use super::Json;
use crate::error::{ApiError, catching};

type Items<T> = LocalBoxStream<'static, Result<T, ApiError>>;

fn items<T, E: Into<ApiError>>(stream: impl Stream<Item = Result<T, E>> + 'static) -> Items<T> {
    stream.map_err(|error| error.into()).boxed_local()
}

/// The bytes that `frame` makes of each item. A panic of the app's code is a failure like any other.
fn frames<T: 'static>(
    mut items: Items<T>,
    frame: impl Fn(&T) -> Result<Vec<u8>, ApiError> + 'static,
) -> Items<Bytes> {
    let mut poll = move |context: &mut Context<'_>| {
        let item = ready!(items.poll_next_unpin(context));
        Poll::Ready(item.map(|item| frame(&item?).map(Bytes::from)))
    };
    let caught = move |context: &mut Context<'_>| {
        catching(|| poll(context)).unwrap_or_else(|error| Poll::Ready(Some(Err(error))))
    };
    stream::poll_fn(caught).boxed_local()
}

/// Appends `item` as one line of JSON.
fn write_line(item: &dyn Json, frame: &mut Vec<u8>) -> Result<(), ApiError> {
    let start = frame.len();
    item.write(frame).map_err(ApiError::internal)?;
    end_line(frame, start);
    Ok(())
}

/// Raw JSON may have line breaks, but only between its tokens.
fn end_line(frame: &mut Vec<u8>, start: usize) {
    for byte in &mut frame[start..] {
        if matches!(byte, b'\n' | b'\r') {
            *byte = b' ';
        }
    }
    frame.push(b'\n');
}

fn response(
    content_type: &'static str,
    request: &HttpRequest,
    chunks: impl Stream<Item = Result<Bytes, Error>> + 'static,
) -> HttpResponse {
    // actix would read an endless body to its end, only to drop it.
    let chunks = match *request.method() {
        Method::HEAD => stream::empty().boxed_local(),
        _ => chunks.boxed_local(),
    };
    let mut response =
        HttpResponse::with_body(StatusCode::OK, BoxBody::new(BodyStream::new(chunks)));
    let headers = [
        (CONTENT_TYPE, content_type),
        (CACHE_CONTROL, "no-cache"),
        // These keep `Compress` and nginx from holding items back.
        (CONTENT_ENCODING, "identity"),
        (HeaderName::from_static("x-accel-buffering"), "no"),
    ];
    for (name, value) in headers {
        response
            .headers_mut()
            .insert(name, HeaderValue::from_static(value));
    }
    response
}
