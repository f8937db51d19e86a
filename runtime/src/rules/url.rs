//! The rule `url`. The parser mends much that is wrong, but the value would stay as it was sent.

use std::cell::Cell;

use url::{Host, SyntaxViolation, Url};

/// The rule `url`.
#[must_use]
pub fn url(text: &str) -> bool {
    let is_forbidden = |letter: char| {
        letter.is_whitespace()
            || letter.is_control()
            || "\"<>\\^`{|}".contains(letter)
            // Invisible, and dropped from a host.
            || matches!(letter, '\u{ad}' | '\u{200b}' | '\u{2060}' | '\u{feff}')
    };
    if text.contains(is_forbidden) || text.matches('#').count() > 1 {
        return false;
    }
    let was_mended = Cell::new(false);
    let note = |violation| match violation {
        // A user name is allowed, and of the odd characters only brackets are left, as in `?a[]=1`.
        SyntaxViolation::EmbeddedCredentials | SyntaxViolation::NonUrlCodePoint => {}
        _ => was_mended.set(true),
    };
    let Ok(url) = Url::options()
        .syntax_violation_callback(Some(&note))
        .parse(text)
    else {
        return false;
    };
    // `http://0x7f.1` is read as 127.0.0.1.
    let is_host_as_sent = match url.host() {
        Some(Host::Ipv4(address)) => sent_host(text) == Some(&address.to_string()),
        _ => true,
    };
    matches!(url.scheme(), "http" | "https") && is_host_as_sent && !was_mended.get()
}

fn sent_host(url: &str) -> Option<&str> {
    let authority = url.split_once("://")?.1.split(['/', '?', '#']).next()?;
    authority.rsplit('@').next()?.split(':').next()
}
