//! The credentials of an extractor, and the refusals of signing in.

use actix_web::http::StatusCode;

use crate::error::{ApiError, Message};
use crate::request::Node;
use crate::request::credential::{self, Malformed};
use crate::route::call::Call;
use crate::route::function::Function;
use crate::route::handler::Stop;

pub(super) fn missing_credential() -> ApiError {
    let message = Message::new("kind.missing_credential");
    ApiError::of_kind(StatusCode::UNAUTHORIZED, message)
}

pub(super) fn invalid_credential() -> ApiError {
    let message = Message::new("kind.invalid_credential");
    ApiError::of_kind(StatusCode::UNAUTHORIZED, message)
}

pub(super) fn insufficient_scope(scope: &str) -> ApiError {
    let message = Message::new("kind.insufficient_scope").with("scope", scope);
    ApiError::of_kind(StatusCode::FORBIDDEN, message)
}

/// Offers each credential of `function` to `accept`, with the place of its argument.
#[inline]
pub(in crate::route) fn read_credentials<'r>(
    function: &Function,
    call: &'r Call,
    mut accept: impl FnMut(usize, Node<'r>) -> bool,
) -> Result<(), Stop> {
    let (mut is_any_sent, mut is_any_missing) = (false, false);
    let limits = &call.route().read_settings.limits;
    for &(place, credential) in &function.credentials {
        let sent = credential::read(credential, call.request(), limits, call.arena())
            .map_err(|Malformed| invalid_credential())?;
        is_any_sent |= sent.is_some();
        if sent.is_none() && !function.plan.bindings[place].is_optional() {
            is_any_missing = true;
        } else if !accept(place, sent.unwrap_or(Node::Absent)) {
            return Err(invalid_credential().into());
        }
    }
    match (is_any_sent, is_any_missing) {
        (true, true) => Err(missing_credential().into()),
        (false, _) if !function.credentials.is_empty() => Err(Stop::Anonymous),
        _ => Ok(()),
    }
}
