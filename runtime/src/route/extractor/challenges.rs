//! The `WWW-Authenticate` of an extractor's refusal (RFC 6750 and RFC 7617).

use actix_web::Error;
use actix_web::http::header::HeaderValue;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::plan::{CredentialUse, Planned};
use crate::describe::Credential;
use crate::error::ApiError;
use crate::route::call::Call;

/// What cannot stand in a quoted list of scopes.
const NOT_IN_SCOPE: &AsciiSet = &CONTROLS.add(b'"').add(b'\\');

/// One for each `Authorization` scheme that the extractor reads, or one inside it does.
pub(in crate::route) fn challenges(
    extractor: &Planned,
    error: &Error,
    call: &Call,
) -> Vec<HeaderValue> {
    let kind = error.as_error::<ApiError>().and_then(ApiError::kind);
    let challenge = |used: &CredentialUse| match used.credential {
        Credential::Scheme(scheme)
            if scheme.eq_ignore_ascii_case("Bearer") && used.is_sent(call) =>
        {
            // An extractor further out may refuse a caller whose token is good.
            let is_refused =
                used.extractor == extractor.spec.id || call.outcomes().is_invalid(used.extractor);
            Some(match kind {
                Some("insufficient_scope") => insufficient_scope(extractor),
                Some("missing_credential") => scheme.into(),
                _ if is_refused => r#"Bearer error="invalid_token""#.into(),
                _ => scheme.into(),
            })
        }
        _ if kind == Some("insufficient_scope") => None,
        Credential::Scheme(scheme) => Some(scheme.into()),
        Credential::Basic => Some(format!(r#"Basic realm="{}", charset="UTF-8""#, used.name)),
        _ => None,
    };
    let texts = extractor.all_credentials.iter().filter_map(challenge);
    let mut all: Vec<HeaderValue> = texts
        .filter_map(|text: String| text.try_into().ok())
        .collect();
    all.dedup();
    all
}

/// It names every scope that the route needs, as a client asks for a new token with just these.
fn insufficient_scope(extractor: &Planned) -> String {
    let mut scopes = Vec::new();
    for scope in extractor
        .scoped
        .iter()
        .flat_map(|(_, requirement)| requirement.scopes)
    {
        if !scopes.contains(scope) {
            scopes.push(*scope);
        }
    }
    let scopes = scopes.join(" ");
    let scopes = utf8_percent_encode(&scopes, NOT_IN_SCOPE);
    format!(r#"Bearer error="insufficient_scope", scope="{scopes}""#)
}
