//! Values from a request's head: headers, cookies and facts about the request.

use std::borrow::Cow;

use actix_web::HttpRequest;
use actix_web::http::header::{COOKIE, HOST};
use actix_web::http::uri::Authority;
use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;
use percent_encoding::percent_decode;

use super::{Node, charset};

/// The names that `#[server]` knows. The macro crate repeats them, to refuse others at compile time.
pub(crate) const SERVER_FACTS: [&str; 7] = [
    "request_method",
    "request_uri",
    "request_scheme",
    "query_string",
    "server_name",
    "server_protocol",
    "remote_addr",
];

fn all<'r>(mut nodes: impl Iterator<Item = Node<'r>>, arena: &'r Bump) -> Option<Node<'r>> {
    let first = nodes.next()?;
    let Some(second) = nodes.next() else {
        return Some(first);
    };
    let nodes = ArenaVec::from_iter_in([first, second].into_iter().chain(nodes), arena);
    Some(Node::Many(nodes.into_bump_slice()))
}

pub(crate) fn header<'r>(
    request: &'r HttpRequest,
    name: &str,
    arena: &'r Bump,
) -> Option<Node<'r>> {
    let values = request.headers().get_all(name);
    let text = values.map(|value| charset::keep(charset::header_text(value.as_bytes()), arena));
    all(text.map(Node::Text), arena)
}

/// Other cookies may be malformed: they belong to whatever else runs on the domain.
pub(crate) fn cookie<'r>(
    request: &'r HttpRequest,
    name: &str,
    arena: &'r Bump,
) -> Option<Node<'r>> {
    let pairs = request
        .headers()
        .get_all(COOKIE)
        .flat_map(|line| line.as_bytes().split(|byte| *byte == b';'));
    let values = pairs.filter_map(|pair| {
        let (cookie_name, value) = pair.split_at(memchr::memchr(b'=', pair)?);
        (cookie_name.trim_ascii() == name.as_bytes()).then(|| value[1..].trim_ascii())
    });
    let decode = |value: &'r [u8]| {
        let unquoted = value
            .strip_prefix(b"\"")
            .and_then(|inside| inside.strip_suffix(b"\""));
        let text = percent_decode(unquoted.unwrap_or(value)).decode_utf8();
        text.map_or(Node::Undecodable, |text| {
            Node::Text(charset::keep(text, arena))
        })
    };
    all(values.map(decode), arena)
}

/// The host and the port that a request was sent to. A target in absolute form outranks `Host` (RFC 9112, 3.2.2).
pub(crate) fn authority(request: &HttpRequest) -> Option<&str> {
    match request.uri().authority() {
        Some(authority) => Some(authority.as_str()),
        None => request.headers().get(HOST)?.to_str().ok(),
    }
}

/// `Forwarded` and its kin are never read: any client can send them.
pub(crate) fn server<'r>(
    request: &'r HttpRequest,
    name: &str,
    arena: &'r Bump,
) -> Option<Node<'r>> {
    let text: Cow<'r, str> = match *SERVER_FACTS.iter().find(|fact| is_fact(fact, name))? {
        "request_method" => request.method().as_str().into(),
        "request_uri" => request.uri().path_and_query()?.as_str().into(),
        "request_scheme" => if request.app_config().secure() {
            "https"
        } else {
            "http"
        }
        .into(),
        "query_string" => request.query_string().into(),
        "server_name" => {
            let host = authority(request).and_then(|text| text.parse::<Authority>().ok());
            host.or_else(|| request.app_config().host().parse().ok())?
                .host()
                .to_owned()
                .into()
        }
        "server_protocol" => format!("{:?}", request.version()).into(),
        "remote_addr" => request.peer_addr()?.ip().to_canonical().to_string().into(),
        _ => return None,
    };
    Some(Node::Text(charset::keep(text, arena)))
}

/// `remote_addr` also answers to `REMOTE_ADDR` and `remoteAddr`.
pub(crate) fn is_fact(fact: &str, name: &str) -> bool {
    fact.eq_ignore_ascii_case(name) || crate::describe::names::same(fact, name)
}
