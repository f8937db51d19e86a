//! Reads the credentials of an extractor.

use actix_web::http::StatusCode;

use crate::error::{ApiError, Message};
use crate::request::Node;
use crate::request::credential::{self, Malformed};
use crate::route::call::Call;
use crate::route::function::Function;

/// Why an extractor has signed nobody in.
#[derive(Clone, Copy, PartialEq)]
// As wide as the other payloads of `Stop`, which is then moved as two whole words.
#[repr(usize)]
pub enum NotSignedIn {
    /// None of its credentials was sent.
    Anonymous,
    /// One that it needs was not sent, although another was.
    Incomplete,
    /// One was sent, and is malformed or has been refused by the function.
    Invalid,
}

impl From<NotSignedIn> for ApiError {
    fn from(reason: NotSignedIn) -> Self {
        let kind = match reason {
            NotSignedIn::Anonymous | NotSignedIn::Incomplete => "kind.missing_credential",
            NotSignedIn::Invalid => "kind.invalid_credential",
        };
        Self::of_kind(StatusCode::UNAUTHORIZED, Message::new(kind))
    }
}

/// Offers each credential of `function` to `accept`, with the place of its argument.
#[inline]
pub(in crate::route) fn read_credentials<'r>(
    function: &Function,
    call: &'r Call,
    mut accept: impl FnMut(usize, Node<'r>) -> bool,
) -> Result<(), NotSignedIn> {
    let (mut is_any_sent, mut is_any_missing) = (false, false);
    let limits = &call.route().read_settings.limits;
    for &(place, credential) in &function.credentials {
        let sent = credential::read(credential, call.request(), limits, call.arena())
            .map_err(|Malformed| NotSignedIn::Invalid)?;
        is_any_sent |= sent.is_some();
        if sent.is_none() && !function.plan.bindings[place].is_optional() {
            is_any_missing = true;
        } else if !accept(place, sent.unwrap_or(Node::Absent)) {
            return Err(NotSignedIn::Invalid);
        }
    }
    match (is_any_sent, is_any_missing) {
        (true, true) => Err(NotSignedIn::Incomplete),
        (false, _) if is_any_missing || function.needs_a_credential => Err(NotSignedIn::Anonymous),
        _ => Ok(()),
    }
}
