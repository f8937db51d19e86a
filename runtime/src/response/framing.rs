//! Keeps a response to what HTTP allows for its status.

use actix_web::HttpResponse;
use actix_web::body::{self, BoxBody};
use actix_web::http::StatusCode;
use actix_web::http::header::{CONTENT_LENGTH, CONTENT_TYPE, TRANSFER_ENCODING, UPGRADE};

use crate::error::ApiError;

/// Drops the body of a 204, 205 or 304. actix would write it without a length, and a client would
/// read those bytes as the start of the connection's next reply.
pub(crate) fn drop_forbidden_body(response: &mut HttpResponse) {
    match response.status() {
        StatusCode::NO_CONTENT | StatusCode::NOT_MODIFIED => {
            replace_body(response, BoxBody::new(body::None::new()));
        }
        // This one has to say that its length is 0.
        StatusCode::RESET_CONTENT => replace_body(response, BoxBody::new(())),
        _ => {}
    }
}

fn replace_body(response: &mut HttpResponse, body: BoxBody) {
    for name in [CONTENT_TYPE, CONTENT_LENGTH, TRANSFER_ENCODING] {
        response.headers_mut().remove(name);
    }
    // actix changes the body only of a response that it owns.
    *response = std::mem::replace(response, HttpResponse::new(StatusCode::OK)).set_body(body);
}

/// Drops a body that the status forbids. It fails if a client would take the response for an interim reply,
/// and wait for another.
pub(super) fn make_final(response: &mut HttpResponse) -> Result<(), ApiError> {
    let status = response.status();
    let is_upgrade =
        || status == StatusCode::SWITCHING_PROTOCOLS && response.headers().contains_key(UPGRADE);
    if status.is_informational() && !is_upgrade() {
        return Err(ApiError::internal(format!(
            "{status} is no final HTTP status"
        )));
    }
    drop_forbidden_body(response);
    Ok(())
}
