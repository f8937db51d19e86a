//! Turns the MCP request into a route's own request.

use std::borrow::Cow;

use actix_web::dev::{Payload, ServiceRequest};
use actix_web::http::Uri;
use actix_web::http::header::{self, HeaderName};
use actix_web::web::Bytes;
use percent_encoding::{AsciiSet, percent_decode_str};

use super::members::Members;
use super::message::APPLICATION_JSON;
use super::query::{IN_QUERY, push_encoded};
use super::tool::{Tool, query_credentials};
use super::values::Values;
use crate::describe::Source;
use crate::error::{Faults, Message};
use crate::route::{Pattern, Route};
use crate::router::{Entrance, Variables, variable_value};

/// A path has its own slashes and escapes already.
const IN_PATH: &AsciiSet = &IN_QUERY
    .remove(b'/')
    .remove(b'%')
    .remove(b':')
    .remove(b'@')
    .remove(b',')
    .remove(b'=');

/// The headers that are about the MCP message, or would make the route send less than its whole value.
static DROPPED: [HeaderName; 6] = [
    header::ACCEPT_ENCODING,
    header::CONTENT_ENCODING,
    header::CONTENT_LENGTH,
    header::CONTENT_TYPE,
    header::RANGE,
    header::TRANSFER_ENCODING,
];

/// Rewrites the request as a call of the tool's route with these arguments, and gives the route's path variables and the
/// faults of the values that could not be placed. `endpoint` is the pattern at which the request has come in.
pub(super) fn rewrite_as_call(
    request: &mut ServiceRequest,
    tool: &Tool,
    arguments: &Members<'_>,
    endpoint: &Pattern,
    entrance: &Entrance,
) -> (Variables, Faults) {
    let (route, mut values) = (&*tool.route, Values::of(tool, arguments, request));
    let (variables, path) = own_path(tool, &mut values, entrance, request).unzip();
    // A call without a path is refused. Its route's guards and requirements still see the pattern.
    let path = path.as_deref().unwrap_or(route.pattern.shown());
    let mut target = String::with_capacity(256);
    target.push_str(enclosing_scope(request.path(), endpoint));
    push_encoded(&mut target, path, IN_PATH);
    let uri = uri(request, route, target, &values.pairs.query).or_else(|| {
        values.fail_longest();
        uri(request, route, request.path().into(), "")
    });
    rewrite(request, route, uri, values.body());
    (variables.unwrap_or_default(), values.faults)
}

/// Makes the request one of `route` that has no inputs but its credentials.
pub(super) fn strip(request: &mut ServiceRequest, route: &Route) {
    let uri = uri(request, route, request.path().into(), "");
    rewrite(request, route, uri, None);
}

/// What stands before the endpoint's own segments in `path`.
fn enclosing_scope<'p>(path: &'p str, endpoint: &Pattern) -> &'p str {
    let mut scope = path.trim_end_matches('/');
    for _ in &endpoint.segments {
        scope = &scope[..scope.bytes().rposition(|byte| byte == b'/').unwrap_or(0)];
    }
    scope
}

/// The route's own variables, and the path that has them. It is `None` if some value is a fault.
fn own_path<'e>(
    tool: &Tool,
    values: &mut Values<'_>,
    entrance: &'e Entrance,
    request: &ServiceRequest,
) -> Option<(Variables, Cow<'e, str>)> {
    let pattern = &tool.route.pattern;
    let is_own = |name: &str| {
        tool.arguments
            .all
            .iter()
            .any(|argument| argument.source == Source::Path && argument.name == name)
    };
    let mut variables = Variables::new();
    for &name in &pattern.variables {
        let value = match values.path.iter().find(|(given, _)| *given == name) {
            Some((_, text)) => Some(variable_value(text)),
            None if is_own(name) => None,
            None => request
                .match_info()
                .iter()
                .filter(|(outer, _)| *outer == name)
                .last()
                .map(|(_, value)| value.into()),
        };
        match value {
            Some(value) => variables.push((name, value)),
            None if values.faults.names(name) => {}
            None => values.fail(Source::Path, name.into(), Message::new("missing")),
        }
    }
    if variables.len() < pattern.variables.len() {
        return None;
    }
    let path = entrance.path(tool.place, &variables);
    variables.retain(|(name, _)| is_own(name));
    let key = match path {
        // Middleware that goes by the path would take the call for a request of that other route.
        Some(path) if !variables.is_empty() && entrance.is_shadowed(tool.place, &path) => {
            "invalid.other_route"
        }
        Some(path) => return Some((variables, path)),
        None => "invalid.path",
    };
    let has_empty = variables.iter().any(|(_, value)| value.is_empty());
    for (name, _) in variables
        .iter()
        .filter(|(_, value)| value.is_empty() || !has_empty)
    {
        let message = Message::new(key).with("pattern", pattern.shown());
        values.fail(Source::Path, (*name).into(), message);
    }
    None
}

/// The request's URI with this path and this query, and with no pair of its own but the route's credentials.
/// It is `None` if that is too long.
fn uri(request: &ServiceRequest, route: &Route, path: String, query: &str) -> Option<Uri> {
    let is_credential = |pair: &&str| {
        let key = pair.split('=').next().unwrap_or_default().replace('+', " ");
        query_credentials(route).any(|name| percent_decode_str(&key).eq(name.bytes()))
    };
    let (sent, mut target) = (request.uri(), path);
    if target.is_empty() {
        target.push('/');
    }
    let mut separator = '?';
    let mut add = |pairs: &str| {
        target.push(std::mem::replace(&mut separator, '&'));
        target.push_str(pairs);
    };
    if !query.is_empty() {
        add(query);
    }
    if let Some(sent) = sent.query() {
        sent.split('&').filter(is_credential).for_each(add);
    }
    // `Uri` checks the length, which `PathAndQuery` does not.
    let target: Uri = target.try_into().ok()?;
    if sent.authority().is_none() {
        return Some(target);
    }
    let mut parts = sent.clone().into_parts();
    parts.path_and_query = target.into_parts().path_and_query;
    Uri::from_parts(parts).ok()
}

fn rewrite(request: &mut ServiceRequest, route: &Route, uri: Option<Uri>, body: Option<String>) {
    let head = request.head_mut();
    (head.method, head.uri) = (route.method.clone(), uri.unwrap_or_default());
    head.headers
        .retain(|name, _| !(DROPPED.contains(name) || name.as_str().starts_with("if-")));
    if let Some(body) = &body {
        head.headers.insert(header::CONTENT_TYPE, APPLICATION_JSON);
        head.headers
            .insert(header::CONTENT_LENGTH, body.len().into());
    }
    request.set_payload(body.map_or(Payload::None, |body| Bytes::from(body).into()));
}
