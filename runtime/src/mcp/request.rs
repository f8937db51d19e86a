//! Turns the MCP request into a route's own request, and sends it in.

use actix_web::Error;
use actix_web::dev::{Payload, ServiceRequest, ServiceResponse};
use actix_web::http::Uri;
use actix_web::http::header::{self, HeaderName};
use actix_web::web::Bytes;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use super::message::APPLICATION_JSON;
use super::tool::{Tool, query_credentials};
use super::values::Values;
use crate::describe::Source;
use crate::error::{ApiError, Message};
use crate::response::failure;
use crate::route::{Dispatched, Pattern, Route};
use crate::router::{Entrance, Variables, variable_value};

const IN_QUERY: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'_')
    .remove(b'.')
    .remove(b'~');
/// A path has its own slashes and escapes already.
const IN_PATH: &AsciiSet = &IN_QUERY
    .remove(b'/')
    .remove(b'%')
    .remove(b':')
    .remove(b'@')
    .remove(b',')
    .remove(b'=');

/// The headers that are about the MCP message, or would make the route send less than its whole value.
const DROPPED: [HeaderName; 6] = [
    header::ACCEPT_ENCODING,
    header::CONTENT_ENCODING,
    header::CONTENT_LENGTH,
    header::CONTENT_TYPE,
    header::RANGE,
    header::TRANSFER_ENCODING,
];

/// Calls a tool's route. `endpoint` is the pattern at which the request has come in.
pub(super) async fn call(
    tool: &Tool,
    mut values: Values<'_>,
    endpoint: &Pattern,
    entrance: &Entrance,
    mut request: ServiceRequest,
) -> Result<ServiceResponse, Error> {
    let route = &*tool.route;
    let (variables, path) = own_path(tool, &mut values, entrance, &request).unzip();
    // A call without a path is refused. Its route's guards and requirements still see the pattern.
    let path = path.as_deref().unwrap_or(route.pattern.shown());
    let scope = request
        .path()
        .trim_end_matches('/')
        .rsplitn(endpoint.segments.len() + 1, '/')
        .last()
        .unwrap_or_default();
    let path = String::from_iter(
        [scope]
            .into_iter()
            .chain(utf8_percent_encode(path, IN_PATH)),
    );
    let uri = uri(&request, route, &path, &values.query.all).or_else(|| {
        let longest = values
            .path
            .iter()
            .map(|(name, text)| (Source::Path, (*name).to_owned(), text.len()));
        let longest = longest.chain(
            values
                .query
                .all
                .iter()
                .map(|(key, text)| (Source::Query, key.clone(), text.len())),
        );
        let (source, name, _) =
            longest
                .max_by_key(|(.., length)| *length)
                .unwrap_or((Source::Query, String::new(), 0));
        values.fail(source, name, Message::new("invalid.url_length"));
        uri(&request, route, request.path(), &[])
    });
    rewrite(&mut request, route, uri, values.body());

    if !entrance.takes(tool.place, &request) {
        let (envelope, catalogs) = (&route.layout.envelope, &route.settings.catalogs);
        let response = failure(
            ApiError::nothing_found().into(),
            request.request(),
            envelope,
            catalogs,
            &Vec::new,
        );
        // `into_response` would drop the error, which has the true status.
        return Ok(ServiceResponse::new(request.into_parts().0, response));
    }
    let dispatched = (!values.faults.is_empty()).then(|| Dispatched {
        refusal: Some(values.faults.into()),
        ..Dispatched::default()
    });
    entrance
        .enter(
            tool.place,
            request,
            variables.unwrap_or_default(),
            dispatched,
        )
        .await
}

/// Makes the request one of `route` that has no inputs but its credentials.
pub(super) fn strip(request: &mut ServiceRequest, route: &Route) {
    let uri = uri(request, route, request.path(), &[]);
    rewrite(request, route, uri, None);
}

/// The route's own variables, and the path that has them. It is `None` if some value is a fault.
fn own_path(
    tool: &Tool,
    values: &mut Values<'_>,
    entrance: &Entrance,
    request: &ServiceRequest,
) -> Option<(Variables, String)> {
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

/// The request's URI with this path and these pairs, and with no pair of its own but the route's credentials.
/// It is `None` if that is too long.
fn uri(
    request: &ServiceRequest,
    route: &Route,
    path: &str,
    pairs: &[(String, String)],
) -> Option<Uri> {
    let is_credential = |pair: &&str| {
        let key = pair.split('=').next().unwrap_or_default().replace('+', " ");
        query_credentials(route).any(|name| percent_decode_str(&key).eq(name.bytes()))
    };
    let mut target = String::with_capacity(path.len() + 128);
    target.push_str(if path.is_empty() { "/" } else { path });
    let mut separator = '?';
    for (key, text) in pairs {
        target.push(std::mem::replace(&mut separator, '&'));
        target.extend(utf8_percent_encode(key, IN_QUERY));
        target.push('=');
        target.extend(utf8_percent_encode(text, IN_QUERY));
    }
    let sent = request
        .uri()
        .query()
        .into_iter()
        .flat_map(|query| query.split('&'));
    for credential in sent.filter(is_credential) {
        target.push(std::mem::replace(&mut separator, '&'));
        target.push_str(credential);
    }
    // `Uri` checks the length, which `PathAndQuery` does not.
    let target: Uri = target.try_into().ok()?;
    let mut parts = request.uri().clone().into_parts();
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
