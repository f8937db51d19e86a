//! Refuses a request that a page of another site has made a browser send.

use actix_web::HttpRequest;
use actix_web::http::StatusCode;
use actix_web::http::header::{HeaderName, ORIGIN};

use super::head::authority;
use crate::error::{ApiError, Message};

const SEC_FETCH_SITE: HeaderName = HeaderName::from_static("sec-fetch-site");

/// Fails unless the request comes from the server's own origin, from a `trusted` one, or not from a browser.
pub(crate) fn check_origin(request: &HttpRequest, trusted: &[String]) -> Result<(), ApiError> {
    if passes(request, trusted) {
        return Ok(());
    }
    let message = Message::new("kind.cross_origin");
    Err(ApiError::of_kind(StatusCode::FORBIDDEN, message).with_note(compared(request)))
}

/// Whether a page of this origin is on the user's own machine, or has been named as `trusted`.
#[cfg(feature = "mcp")]
pub(crate) fn is_loopback_or_trusted(
    origin: &actix_web::http::header::HeaderValue,
    trusted: &[String],
) -> bool {
    origin
        .to_str()
        .ok()
        .and_then(WebOrigin::parse)
        .is_some_and(|origin| {
            let address = origin
                .host
                .trim_matches(['[', ']'])
                .parse::<std::net::IpAddr>();
            origin.host.eq_ignore_ascii_case("localhost")
                || address.is_ok_and(|address| address.is_loopback())
                || origin.is_among(trusted)
        })
}

/// What the check has compared. `Debug` escapes the client's text, because the note may be logged.
fn compared(request: &HttpRequest) -> String {
    let header = |name| {
        let value = request.headers().get(&name)?;
        Some(format!("{name}: {value:?}"))
    };
    let sent: Vec<_> = [ORIGIN, SEC_FETCH_SITE]
        .into_iter()
        .filter_map(header)
        .collect();
    let host = authority(request).unwrap_or_default();
    format!(
        "a request with {} was sent to the host {host:?}",
        sent.join(" and ")
    )
}

fn passes(request: &HttpRequest, trusted: &[String]) -> bool {
    let headers = request.headers();
    let sent = headers.get(ORIGIN);
    let origin = sent.and_then(|value| WebOrigin::parse(value.to_str().ok()?));
    if origin.is_some_and(|origin| origin.is_among(trusted)) {
        return true;
    }
    if let Some(site) = headers.get(SEC_FETCH_SITE) {
        return site == "same-origin" || site == "none";
    }
    if sent.is_none() {
        return true;
    }
    // A request does not tell its own scheme, so it is taken to be the origin's.
    origin
        .zip(authority(request))
        .is_some_and(|(origin, authority)| {
            WebOrigin::at(origin.scheme, authority).is_some_and(|target| target.is(origin))
        })
}

/// The mistake in what `Api::trust_origin` was given, if there is one.
pub(crate) fn trusted_origin_problem(text: &str) -> Option<String> {
    WebOrigin::parse(text).is_none().then(|| {
        format!("trust_origin takes only a scheme, a host and an optional port, as in \"https://app.example.com\", and not {text:?}")
    })
}

#[derive(Clone, Copy)]
struct WebOrigin<'t> {
    scheme: &'t str,
    host: &'t str,
    /// `None` for the default port of the scheme.
    port: Option<u16>,
}

impl<'t> WebOrigin<'t> {
    fn parse(text: &'t str) -> Option<Self> {
        let (scheme, authority) = text.split_once("://")?;
        let is_scheme = scheme.starts_with(|letter: char| letter.is_ascii_alphabetic())
            && is_made_of(scheme, b"+-.");
        Self::at(scheme, authority).filter(|_| is_scheme)
    }

    fn at(scheme: &'t str, authority: &'t str) -> Option<Self> {
        let (host, port) = match authority.rsplit_once(':') {
            Some((host, port)) if !authority.ends_with(']') => (
                host,
                Some(port.parse().ok().filter(|_| !port.starts_with('+'))?),
            ),
            _ => (authority, None),
        };
        let is_host = match host.strip_prefix('[') {
            Some(address) => is_made_of(address.strip_suffix(']')?, b":."),
            None => is_made_of(host, b"-._"),
        };
        let is_default = |port: &u16| match port {
            80 => scheme.eq_ignore_ascii_case("http"),
            443 => scheme.eq_ignore_ascii_case("https"),
            _ => false,
        };
        let port = port.filter(|port| !is_default(port));
        is_host.then_some(Self { scheme, host, port })
    }

    fn is_among(self, origins: &[String]) -> bool {
        origins
            .iter()
            .filter_map(|text| WebOrigin::parse(text))
            .any(|other| other.is(self))
    }

    fn is(self, other: Self) -> bool {
        self.scheme.eq_ignore_ascii_case(other.scheme)
            && self.host.eq_ignore_ascii_case(other.host)
            && self.port == other.port
    }
}

/// Whether `text` has only letters, digits and these signs, and is not empty.
fn is_made_of(text: &str, signs: &[u8]) -> bool {
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || signs.contains(&byte);
    !text.is_empty() && text.bytes().all(is_allowed)
}
