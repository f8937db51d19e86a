//! Puts any error in the envelope, and keeps it on the response for middleware.

use actix_web::body::{BoxBody, MessageBody};
use actix_web::http::header::{CONTENT_LENGTH, CONTENT_TYPE};
use actix_web::{Error, HttpRequest, HttpResponse};

use super::Envelope;
use super::framing::{is_interim, without_forbidden_body};
use crate::error::{ApiError, Catalogs, Failure, Language};

/// The response for what a route gave.
#[inline]
pub(crate) fn finish(
    outcome: Result<HttpResponse, Error>,
    request: &HttpRequest,
    envelope: &Envelope,
    catalogs: &Catalogs,
) -> HttpResponse {
    let mut response = outcome.unwrap_or_else(|error| failure(error, request, envelope, catalogs));
    if is_interim(&response) {
        let error = ApiError::internal(format!("{} is no final HTTP status", response.status()));
        response = failure(error.into(), request, envelope, catalogs);
    }
    without_forbidden_body(response)
}

#[cold]
fn failure(
    error: Error,
    request: &HttpRequest,
    envelope: &Envelope,
    catalogs: &Catalogs,
) -> HttpResponse {
    if error.as_response_error().status_code().is_server_error() {
        // `Debug` escapes line breaks, so client text in an error cannot forge a log line.
        tracing::error!(method = %request.method(), path = ?request.path(), error = ?error.to_string(), "request failed");
    }
    match error.as_error::<ApiError>() {
        Some(_) => HttpResponse::from_error(wrap_later(
            error,
            envelope,
            &catalogs.choose(request.headers()),
        )),
        None => {
            let text = error.to_string();
            wrap_plain(HttpResponse::from_error(error), &text, envelope)
        }
    }
}

/// Makes the error answer in the envelope whenever it is asked for its response.
pub(crate) fn wrap_later(mut error: Error, envelope: &Envelope, language: &Language<'_>) -> Error {
    match error.as_error::<ApiError>() {
        Some(own) => own.render_as(|| envelope.render(&own.localize(language))),
        None => {
            let (envelope, text) = (envelope.clone(), error.to_string());
            error.add_response_mapper(move |response| wrap_plain(response, &text, &envelope));
        }
    }
    error.add_response_mapper(without_forbidden_body);
    error
}

/// Wraps a failure whose body is empty or is just the error's text. Any other body is its own.
fn wrap_plain(response: HttpResponse, text: &str, envelope: &Envelope) -> HttpResponse {
    let status = response.status();
    let (mut head, body) = response.into_parts();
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
    let rendered = envelope.render(&Failure::new(
        status,
        if bytes.is_empty() {
            String::new()
        } else {
            text.into()
        },
    ));
    *head.status_mut() = rendered.status;
    head.headers_mut().remove(CONTENT_LENGTH);
    head.headers_mut()
        .insert(CONTENT_TYPE, rendered.content_type);
    head.set_body(BoxBody::new(rendered.body))
}
