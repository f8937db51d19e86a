//! Refuses a request that a page of another site has made a browser send.

use actix_web::HttpRequest;
use actix_web::http::header::{HeaderName, ORIGIN, UPGRADE};
use actix_web::http::{Method, StatusCode};

use super::spec::Action;
use crate::error::{ApiError, Message};
use crate::request::authority;

const SEC_FETCH_SITE: HeaderName = HeaderName::from_static("sec-fetch-site");

/// The requests of a route that are checked.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum OriginCheck {
    None,
    /// The route only reads, but a WebSocket can do anything.
    Upgrades,
    All,
}

impl OriginCheck {
    /// For one of the routes of `action`, in an `Api` that checks origins.
    pub(super) fn of(method: &Method, action: &Action) -> Self {
        let is_safe = |method: &str| matches!(method, "GET" | "HEAD" | "OPTIONS");
        let mut methods = action.routes.iter().flat_map(|route| route.methods);
        // A method that also serves POST may change something when it is called with GET.
        if method == Method::OPTIONS || methods.all(|method| is_safe(method)) {
            Self::Upgrades
        } else {
            Self::All
        }
    }

    #[inline]
    pub(super) fn apply(self, request: &HttpRequest, trusted: &[String]) -> Result<(), ApiError> {
        let is_checked = match self {
            Self::None => false,
            Self::Upgrades => request.headers().contains_key(UPGRADE),
            Self::All => true,
        };
        if is_checked {
            check(request, trusted)
        } else {
            Ok(())
        }
    }
}

fn check(request: &HttpRequest, trusted: &[String]) -> Result<(), ApiError> {
    if passes(request, trusted) {
        return Ok(());
    }
    let message = Message::new("kind.cross_origin");
    Err(ApiError::of_kind(StatusCode::FORBIDDEN, message).with_note(compared(request)))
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
    let origin = sent.and_then(|value| Origin::parse(value.to_str().ok()?));
    let mut trusted = trusted.iter().filter_map(|text| Origin::parse(text));
    if origin.is_some_and(|origin| trusted.any(|trusted| trusted.is(origin))) {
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
            Origin::at(origin.scheme, authority).is_some_and(|target| target.is(origin))
        })
}

/// The mistake in what `Api::trust_origin` was given, if there is one.
pub(crate) fn trusted_origin_problem(text: &str) -> Option<String> {
    Origin::parse(text).is_none().then(|| {
        format!("trust_origin takes only a scheme, a host and an optional port, as in \"https://app.example.com\", and not {text:?}")
    })
}

#[derive(Clone, Copy)]
struct Origin<'t> {
    scheme: &'t str,
    host: &'t str,
    /// `None` for the default port of the scheme.
    port: Option<u16>,
}

impl<'t> Origin<'t> {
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
