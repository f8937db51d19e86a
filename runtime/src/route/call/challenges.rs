//! The `WWW-Authenticate` of an extractor's refusal (RFC 6750 and RFC 7617).

use actix_web::http::header::HeaderValue;
use actix_web::{Error, HttpResponse};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::state::CallState;
use crate::describe::Credential;
use crate::error::{ApiError, add_challenges};
use crate::route::plan::{CredentialUse, Extractors, Planned};

/// What cannot stand in a quoted list of scopes.
const NOT_IN_SCOPE: &AsciiSet = &CONTROLS.add(b'"').add(b'\\');

/// One challenge for each `Authorization` scheme that the extractor, or an extractor inside it, reads.
pub(super) fn challenges(extractor: &Planned, error: &Error, call: &CallState) -> Vec<HeaderValue> {
    let kind = error.as_error::<ApiError>().and_then(ApiError::kind);
    let challenge = |used: &CredentialUse| match used.credential {
        Credential::Scheme(scheme)
            if scheme.eq_ignore_ascii_case("Bearer") && call.has_credential(used.credential) =>
        {
            // An extractor further out may refuse a caller whose token is good.
            let is_refused =
                used.extractor == extractor.spec.id || call.outcomes.is_invalid(used.extractor);
            Some(match kind {
                Some("insufficient_scope") => insufficient_scope(extractor),
                Some("missing_credential") => scheme.into(),
                _ if is_refused => r#"Bearer error="invalid_token""#.into(),
                _ => scheme.into(),
            })
        }
        _ if kind == Some("insufficient_scope") => None,
        _ => plain(used),
    };
    distinct(extractor.all_credentials.iter().filter_map(challenge))
}

/// Gives the route's challenges to a 401 that has none, such as a method's own.
pub(super) fn challenge_for_route(response: &mut HttpResponse, extractors: &Extractors) {
    // A refusal of one credential, such as an API key, must not ask for another.
    let kind = response
        .error()
        .and_then(Error::as_error)
        .and_then(ApiError::kind);
    if !matches!(kind, Some("missing_credential" | "invalid_credential")) {
        let credentials = extractors
            .all
            .iter()
            .flat_map(|extractor| &extractor.all_credentials);
        add_challenges(response, &distinct(credentials.filter_map(plain)));
    }
}

/// The challenge that names only the scheme.
fn plain(used: &CredentialUse) -> Option<String> {
    match used.credential {
        Credential::Scheme(scheme) => Some(scheme.into()),
        Credential::Basic => Some(format!(r#"Basic realm="{}", charset="UTF-8""#, used.name)),
        _ => None,
    }
}

fn distinct(texts: impl Iterator<Item = String>) -> Vec<HeaderValue> {
    let mut all = Vec::new();
    for challenge in texts.filter_map(|text| text.try_into().ok()) {
        if !all.contains(&challenge) {
            all.push(challenge);
        }
    }
    all
}

/// The challenge names every scope that the route needs, because a client asks for a new token with just these.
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
