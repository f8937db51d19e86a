//! Puts any error in the envelope, and keeps it on the response for middleware.

use std::error::Error as _;

use actix_web::body::{BoxBody, MessageBody};
use actix_web::dev::RequestHead;
use actix_web::http::header::{CONTENT_TYPE, HeaderValue};
use actix_web::http::{Method, StatusCode};
use actix_web::test::TestRequest;
use actix_web::{Error, HttpRequest, HttpResponse};

use super::envelope::{Envelope, TrueStatus};
use super::framing::{drop_forbidden_body, make_final};
use super::reply::encode_uris;
use crate::error::{ApiError, Catalogs, Language, Localized, add_challenges};

/// The response for a failure. `challenges` are for a 401 of the app's own error type.
pub(crate) fn failure(
    error: Error,
    request: &HttpRequest,
    envelope: &Envelope,
    catalogs: &Catalogs,
    challenges: &dyn Fn() -> Vec<HeaderValue>,
) -> HttpResponse {
    let render = |error| render(error, request, envelope, catalogs, challenges);
    let mut response = render(error);
    if let Err(error) = make_final(&mut response) {
        response = render(error.into());
        drop_forbidden_body(&mut response);
    }
    response
}

fn render(
    error: Error,
    request: &HttpRequest,
    envelope: &Envelope,
    catalogs: &Catalogs,
    challenges: &dyn Fn() -> Vec<HeaderValue>,
) -> HttpResponse {
    let mut response = match error.as_error::<ApiError>() {
        Some(api_error) => {
            if api_error.status().is_server_error() {
                log(&error, request);
            }
            let language = catalogs.choose(request.headers());
            api_error.render_as(|| envelope.render(api_error.localize(&language), Some(request)));
            HttpResponse::from_error(error)
        }
        None => {
            let text = error.to_string();
            // The response has the true status, as a type may leave `status_code` at its default.
            let mut response = HttpResponse::from_error(error);
            if response.status() == StatusCode::UNAUTHORIZED {
                add_challenges(&mut response, &challenges());
            }
            if let Some(error) = response
                .error()
                .filter(|_| response.status().is_server_error())
            {
                log(error, request);
            }
            wrap_plain(response, &text, envelope, Some(request))
        }
    };
    encode_uris(&mut response);
    response
}

pub(crate) fn log(error: &Error, request: &HttpRequest) {
    log_for(error, request.method(), request.path());
}

pub(crate) fn log_for(error: &Error, method: &Method, path: &str) {
    let source = error.as_error::<ApiError>().and_then(ApiError::source);
    let source = source.map(|source| format!("{source:?}"));
    // `Debug` escapes line breaks, so client text in an error cannot forge a log line.
    tracing::error!(
        method = %method,
        path = ?path,
        error = ?error.to_string(),
        source = source.as_ref().map(tracing::field::debug),
        "request failed"
    );
}

/// Makes an error of middleware answer in the envelope whenever it is asked for its response.
/// `head` is that of the request, if the envelope has a function that may look at it.
pub(crate) fn wrap_later(
    mut error: Error,
    envelope: &Envelope,
    language: &Language<'_>,
    head: Option<RequestHead>,
) -> Error {
    let request = head.map(request_of);
    match error.as_error::<ApiError>() {
        Some(api_error) => {
            api_error.render_as(|| envelope.render(api_error.localize(language), request.as_ref()))
        }
        None => {
            let (envelope, text) = (envelope.clone(), error.to_string());
            error.add_response_mapper(move |response| {
                wrap_plain(response, &text, &envelope, request.as_ref())
            });
        }
    }
    error.add_response_mapper(|mut response| {
        drop_forbidden_body(&mut response);
        response
    });
    error
}

/// A second handle on the real request would make middleware panic when it changes a header, and
/// actix has no other way to make one.
fn request_of(head: RequestHead) -> HttpRequest {
    let start = TestRequest::with_uri(&head.uri.to_string());
    let start = start.method(head.method).version(head.version);
    let request = head
        .headers
        .into_iter()
        .fold(start, TestRequest::append_header);
    let request = head
        .peer_addr
        .into_iter()
        .fold(request, TestRequest::peer_addr);
    request.to_http_request()
}

/// Wraps a failure whose body is empty or is just the error's text. Any other body is its own.
fn wrap_plain(
    response: HttpResponse,
    text: &str,
    envelope: &Envelope,
    request: Option<&HttpRequest>,
) -> HttpResponse {
    let status = response.status();
    let (head, body) = response.into_parts();
    let bytes = match body.try_into_bytes() {
        Ok(bytes) => bytes,
        Err(stream) => return head.set_body(stream),
    };
    let is_plain = head
        .headers()
        .get(CONTENT_TYPE)
        .is_none_or(|kind| kind.as_bytes().starts_with(b"text/plain"));
    if status.as_u16() < 400 || !(bytes.is_empty() || (is_plain && bytes == text)) {
        return head.set_body(BoxBody::new(bytes));
    }
    let message = if bytes.is_empty() { "" } else { text };
    let told = Localized::new(status, message.into());
    let mut response = envelope.render(told, request).with_head(head);
    if response.status() != status {
        response.extensions_mut().insert(TrueStatus(status));
    }
    response
}
