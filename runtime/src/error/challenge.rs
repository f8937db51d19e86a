//! Gives a 401 its `WWW-Authenticate`, whatever the type of its error.

use std::fmt;

use actix_web::http::StatusCode;
use actix_web::http::header::{HeaderValue, WWW_AUTHENTICATE};
use actix_web::{Error, HttpResponse, ResponseError};

/// For a plain handler, where actix makes the response and runs no response mapper for it.
pub(crate) fn challenging(error: Error, challenges: &[HeaderValue]) -> Error {
    if challenges.is_empty() || error.as_response_error().status_code() != StatusCode::UNAUTHORIZED
    {
        return error;
    }
    let challenges = challenges.to_vec();
    Challenging { error, challenges }.into()
}

/// A challenge that the app has made itself stands.
pub(crate) fn add_challenges<B>(response: &mut HttpResponse<B>, challenges: &[HeaderValue]) {
    let headers = response.headers_mut();
    if !headers.contains_key(WWW_AUTHENTICATE) {
        for challenge in challenges {
            headers.append(WWW_AUTHENTICATE, challenge.clone());
        }
    }
}

#[derive(Debug)]
struct Challenging {
    error: Error,
    challenges: Vec<HeaderValue>,
}

impl fmt::Display for Challenging {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.fmt(f)
    }
}

impl ResponseError for Challenging {
    fn status_code(&self) -> StatusCode {
        StatusCode::UNAUTHORIZED
    }

    fn error_response(&self) -> HttpResponse {
        let mut response = self.error.error_response();
        add_challenges(&mut response, &self.challenges);
        response
    }
}
