//! Replies that are sent item by item.
//!
//! An item is made only when actix asks for more, so a slow client slows the stream.

mod chunks;
mod events;
mod json_lines;
mod pause;

use actix_web::body::{BodyStream, BoxBody};
use actix_web::http::header::{CACHE_CONTROL, CONTENT_TYPE, HeaderName, HeaderValue};
use actix_web::http::{Method, StatusCode};
use actix_web::web::Bytes;
use actix_web::{Error, HttpRequest, HttpResponse};
use futures_util::stream::{self, LocalBoxStream};
use futures_util::{Stream, StreamExt, TryStreamExt};
use serde::Serialize;

pub use self::events::Events;
pub(super) use self::events::FailureStyle;
pub use self::json_lines::JsonLines;
use super::writer::Writer;
use crate::error::ApiError;

type Items<T> = LocalBoxStream<'static, Result<T, ApiError>>;

fn items<T, E: Into<ApiError>>(stream: impl Stream<Item = Result<T, E>> + 'static) -> Items<T> {
    stream.map_err(|error| error.into()).boxed_local()
}

/// Appends `item` as one line of JSON.
fn write_line<T: Serialize>(item: &T, chunk: &mut Vec<u8>) -> Result<(), ApiError> {
    item.serialize(Writer::<true>(chunk))
        .map_err(ApiError::internal)?;
    chunk.push(b'\n');
    Ok(())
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
        // This keeps nginx from holding items back.
        (HeaderName::from_static("x-accel-buffering"), "no"),
    ];
    for (name, value) in headers {
        response
            .headers_mut()
            .insert(name, HeaderValue::from_static(value));
    }
    response
}
