//! The cookies that a client keeps.

use std::cell::RefCell;
use std::time::{Duration, SystemTime};

use actix_web::http::header::{HeaderMap, HeaderValue, HttpDate, SET_COOKIE};

/// There is one host and no TLS, so `Domain`, `Secure` and `SameSite` are ignored.
#[derive(Default)]
pub(super) struct CookieJar(RefCell<Vec<Cookie>>);

struct Cookie {
    name: String,
    value: String,
    /// Without a slash at its end.
    path: String,
    expires: Option<SystemTime>,
}

impl Cookie {
    fn parse(header: &HeaderValue) -> Option<Self> {
        let parts = str::from_utf8(header.as_bytes()).ok()?.split(';');
        let pairs = parts.filter_map(|part| part.split_once('='));
        let pairs: Vec<_> = pairs
            .map(|(key, value)| (key.trim(), value.trim()))
            .collect();
        let ((name, value), attributes) = pairs.split_first()?;
        let attribute = |wanted: &str| {
            let found = attributes
                .iter()
                .rfind(|(key, _)| key.eq_ignore_ascii_case(wanted));
            found.map(|(_, value)| *value)
        };
        let expires = match attribute("Max-Age").and_then(|seconds| seconds.parse::<i64>().ok()) {
            Some(..=0) => Some(SystemTime::UNIX_EPOCH),
            Some(seconds) => {
                SystemTime::now().checked_add(Duration::from_secs(seconds.unsigned_abs()))
            }
            None => {
                attribute("Expires").and_then(|date| Some(date.parse::<HttpDate>().ok()?.into()))
            }
        };
        Some(Self {
            name: (*name).into(),
            value: (*value).into(),
            path: attribute("Path")
                .unwrap_or_default()
                .trim_end_matches('/')
                .into(),
            expires,
        })
    }

    fn is_sent_to(&self, path: &str) -> bool {
        let rest = path.strip_prefix(&self.path);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
            && self
                .expires
                .is_none_or(|expires| SystemTime::now() < expires)
    }
}

impl CookieJar {
    pub fn take_from(&self, headers: &HeaderMap) {
        let mut kept = self.0.borrow_mut();
        for cookie in headers.get_all(SET_COOKIE).filter_map(Cookie::parse) {
            kept.retain(|old| old.name != cookie.name || old.path != cookie.path);
            kept.push(cookie);
        }
        // Browsers send the cookie with the longer path first.
        kept.sort_by_key(|cookie| std::cmp::Reverse(cookie.path.len()));
    }

    pub fn header_for(&self, path: &str) -> Option<HeaderValue> {
        let kept = self.0.borrow();
        let sent = kept.iter().filter(|cookie| cookie.is_sent_to(path));
        let pairs: Vec<_> = sent
            .map(|cookie| format!("{}={}", cookie.name, cookie.value))
            .collect();
        pairs
            .join("; ")
            .try_into()
            .ok()
            .filter(|_| !pairs.is_empty())
    }
}
