//! Finds a credential in a request. Nothing here verifies, logs or repeats one.

use actix_web::HttpRequest;
use actix_web::http::header::{AUTHORIZATION, HeaderValue};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use bumpalo::Bump;

use super::format::urlencoded::Encoded;
use super::{Node, charset, head};
use crate::describe::{Credential, Limits};

/// It was sent, but is empty, repeated or not in its scheme's form.
pub(crate) struct Malformed;

/// Its text, or for `Basic` a list of two. `None` if it was not sent.
pub(crate) fn read<'r>(
    credential: Credential,
    request: &'r HttpRequest,
    limits: &Limits,
    arena: &'r Bump,
) -> Result<Option<Node<'r>>, Malformed> {
    let sent = match credential {
        Credential::Scheme(scheme) => return Ok(authorization(request, scheme)?.map(Node::Text)),
        Credential::Basic => {
            let encoded = authorization(request, "Basic")?;
            return encoded.map(|encoded| login(encoded, arena)).transpose();
        }
        Credential::Header(name) => head::header(request, name, arena),
        // A browser sends one for each path that has set it, the most specific first.
        Credential::Cookie(name) => match head::cookie(request, name, arena) {
            Some(Node::Many([first, ..])) => Some(*first),
            cookie => cookie,
        },
        Credential::Query(name) => {
            let pairs = Encoded::query(request.query_string()).pairs(arena, limits.fields);
            let pairs = pairs.map_err(|_| Malformed)?;
            only(pairs.iter().filter(|pair| pair.key == name))?.map(|pair| pair.node)
        }
    };
    match sent {
        Some(Node::Text(text)) if !text.trim_ascii().is_empty() => Ok(sent),
        Some(_) => Err(Malformed),
        None => Ok(None),
    }
}

fn only<T>(mut all: impl Iterator<Item = T>) -> Result<Option<T>, Malformed> {
    match (all.next(), all.next()) {
        (first, None) => Ok(first),
        _ => Err(Malformed),
    }
}

/// What follows `scheme`. With a second `Authorization`, nothing tells which one a proxy has read.
fn authorization<'r>(request: &'r HttpRequest, scheme: &str) -> Result<Option<&'r str>, Malformed> {
    let after_scheme = |line: &'r HeaderValue| {
        let (sent_scheme, rest) = line.as_bytes().split_at_checked(scheme.len())?;
        let is_whole_word = rest.first().is_none_or(u8::is_ascii_whitespace);
        // Most clients spell the scheme as we do, and that is quicker to compare.
        let is_scheme =
            sent_scheme == scheme.as_bytes() || sent_scheme.eq_ignore_ascii_case(scheme.as_bytes());
        (is_whole_word && is_scheme).then(|| rest.trim_ascii())
    };
    let mut lines = request.headers().get_all(AUTHORIZATION);
    let is_repeated = lines.len() > 1;
    let Some(value) = lines.find_map(after_scheme) else {
        return Ok(None);
    };
    // Other schemes may have parameters, as in `Token token="x", nonce="y"`.
    if is_repeated
        || value.is_empty()
        || (!value.iter().all(u8::is_ascii_graphic) && scheme.eq_ignore_ascii_case("Bearer"))
    {
        return Err(Malformed);
    }
    str::from_utf8(value).map(Some).map_err(|_| Malformed)
}

fn login<'r>(encoded: &str, arena: &'r Bump) -> Result<Node<'r>, Malformed> {
    let bytes = BASE64_STANDARD.decode(encoded).map_err(|_| Malformed)?;
    let text = &*arena.alloc_str(&charset::header_text(&bytes));
    let (user, password) = text
        .split_once(':')
        // RFC 7617, section 2, allows no control character in either.
        .filter(|_| text != ":" && !text.contains(|letter: char| letter.is_ascii_control()))
        .ok_or(Malformed)?;
    Ok(Node::List(
        arena.alloc([Node::Text(user), Node::Text(password)]),
    ))
}
