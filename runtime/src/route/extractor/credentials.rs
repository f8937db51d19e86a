//! The credentials of an extractor, and the refusals of signing in.

use actix_web::http::StatusCode;

use super::plan::Planned;
use crate::error::{ApiError, Message};
use crate::request::Node;
use crate::request::credential::{self, Malformed};
use crate::route::call::Call;
use crate::route::handler::{Invocation, Provided};

pub(super) fn missing_credential() -> ApiError {
    let message = Message::new("kind.missing_credential");
    ApiError::of_kind(StatusCode::UNAUTHORIZED, message)
}

pub(in crate::route) fn invalid_credential() -> ApiError {
    let message = Message::new("kind.invalid_credential");
    ApiError::of_kind(StatusCode::UNAUTHORIZED, message)
}

/// Gives the function its credentials. Returns `false` if it has some, and none was sent.
#[inline]
pub(in crate::route) fn read_credentials<'r>(
    extractor: &Planned,
    call: &'r Call,
    invocation: &mut Invocation<'r>,
) -> Result<bool, ApiError> {
    let (mut is_any_sent, mut is_any_missing) = (false, false);
    let limits = &call.route().read_settings.limits;
    for &(place, credential) in &extractor.credentials {
        let sent = credential::read(credential, call.request(), limits, call.arena())
            .map_err(|Malformed| invalid_credential())?;
        is_any_sent |= sent.is_some();
        is_any_missing |= sent.is_none() && !extractor.function.plan.bindings[place].is_optional();
        invocation.provide(place, Provided::Credential(sent.unwrap_or(Node::Absent)));
    }
    if is_any_sent && is_any_missing {
        return Err(missing_credential());
    }
    Ok(is_any_sent || extractor.credentials.is_empty())
}
