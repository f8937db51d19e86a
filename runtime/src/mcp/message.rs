//! JSON-RPC: a client's message, and the replies to one.

use std::borrow::Cow;

use actix_web::HttpResponse;
use actix_web::body::BoxBody;
use actix_web::http::StatusCode;
use actix_web::http::header::{CONTENT_TYPE, HeaderName, HeaderValue};
use actix_web::web::Bytes;
use serde_json::{Value, json};

use super::fields::Fields;
use super::members::{Members, checked};
use crate::request::json;

pub(super) const PARSE_ERROR: i32 = -32700;
pub(super) const INVALID_REQUEST: i32 = -32600;
pub(super) const METHOD_NOT_FOUND: i32 = -32601;
pub(super) const INVALID_PARAMS: i32 = -32602;

pub(super) const APPLICATION_JSON: HeaderValue = HeaderValue::from_static("application/json");

/// A message that needs an answer.
pub(super) struct RpcRequest<'t> {
    /// The id as JSON.
    pub id: &'t str,
    pub method: Cow<'t, str>,
    /// The `name` of `params`, if that is a string.
    pub name: Option<Cow<'t, str>>,
    pub fields: &'t Fields<'t>,
}

impl<'t> RpcRequest<'t> {
    /// `None` for a notification, and for a client's response. An error comes with the message's id, if one could be read.
    pub fn of(fields: &'t Fields<'t>) -> Result<Option<Self>, (RpcError, Option<&'t str>)> {
        let id = fields.id.filter(|id| is_id(id));
        let invalid = |text: &str| Err((RpcError::bad_request(INVALID_REQUEST, text), id));
        if fields.jsonrpc.and_then(json::string).as_deref() != Some("2.0") {
            return invalid("`jsonrpc` must be \"2.0\"");
        }
        if fields.result.or(fields.error).is_some() && fields.method.is_none() {
            return Ok(None);
        }
        if id.is_none() && fields.id.is_some() {
            return invalid("`id` must be a string or an integer");
        }
        let Some(method) = fields.method.and_then(json::string) else {
            return invalid("`method` must be a string");
        };
        if is_filled(fields.params) && !is_object(fields.params) {
            return invalid("`params` must be an object");
        }
        // A proxy that reads the other of two members would judge another call than the one that runs.
        if fields.has_repeated_key {
            return invalid("The message has a member twice");
        }
        Ok(id.map(|id| Self {
            id,
            method,
            name: fields.name.and_then(json::string),
            fields,
        }))
    }

    /// The `arguments` of `params`, or `None` if they are no object.
    pub fn arguments(&self) -> Option<&Members<'t>> {
        let sent = self.fields.arguments;
        (is_object(sent) || !is_filled(sent)).then_some(&self.fields.argument_members)
    }
}

/// Why a body has no [`Fields`].
pub(super) fn unreadable(text: &str) -> RpcError {
    match checked(text) {
        Ok(json) if json.starts_with('{') => {
            RpcError::bad_request(INVALID_REQUEST, "A key has half a surrogate pair")
        }
        Ok(_) => RpcError::bad_request(
            INVALID_REQUEST,
            "The body must be one JSON-RPC message, and not a batch",
        ),
        Err(error) => {
            RpcError::bad_request(PARSE_ERROR, format!("The body is not valid JSON: {error}"))
        }
    }
}

/// Whether a member is there, and is not `null`.
pub(super) fn is_filled(json: Option<&str>) -> bool {
    json.is_some_and(|json| json != "null")
}

pub(super) fn is_object(json: Option<&str>) -> bool {
    json.is_some_and(|json| json.starts_with('{'))
}

fn is_id(json: &str) -> bool {
    json.starts_with('"')
        || json
            .trim_start_matches('-')
            .bytes()
            .all(|byte| byte.is_ascii_digit())
}

/// The reply to a request that has succeeded. Each member of the result is JSON, under a key that needs no escape.
pub(super) fn success<'m>(
    id: &str,
    members: impl Iterator<Item = (&'m str, &'m str)>,
) -> HttpResponse {
    let mut body = start(Some(id), r#","result":{"#);
    for (place, (key, json)) in members.enumerate() {
        body.push_str(if place == 0 { "\"" } else { ",\"" });
        body.push_str(key);
        body.push_str("\":");
        body.push_str(json);
    }
    reply(StatusCode::OK, body + "}}")
}

/// A reply's text up to its id, and then `next`.
fn start(id: Option<&str>, next: &str) -> String {
    let mut body = String::with_capacity(1024);
    body.push_str(r#"{"jsonrpc":"2.0""#);
    if let Some(id) = id {
        body.push_str(r#","id":"#);
        body.push_str(id);
    }
    body + next
}

fn reply(status: StatusCode, body: String) -> HttpResponse {
    let mut response = HttpResponse::with_body(status, BoxBody::new(Bytes::from(body)));
    response
        .headers_mut()
        .insert(CONTENT_TYPE, APPLICATION_JSON);
    response
}

/// A JSON-RPC error with its HTTP status and headers. It is boxed, so that every result that may hold one stays small.
pub(super) struct RpcError(Box<ErrorParts>);

struct ErrorParts {
    status: StatusCode,
    error: Value,
    headers: Vec<(HeaderName, HeaderValue)>,
}

impl RpcError {
    #[cold]
    pub fn new(status: StatusCode, code: i32, message: impl Into<String>) -> Self {
        Self(Box::new(ErrorParts {
            status,
            error: json!({ "code": code, "message": message.into() }),
            headers: Vec::new(),
        }))
    }

    pub fn bad_request(code: i32, message: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, code, message)
    }

    /// A known method whose `params` are wrong, which is a 200.
    pub fn invalid_params(message: impl Into<String>) -> Self {
        Self::new(StatusCode::OK, INVALID_PARAMS, message)
    }

    pub fn with_data(mut self, data: Value) -> Self {
        self.0.error["data"] = data;
        self
    }

    pub fn with_header(mut self, name: HeaderName, value: HeaderValue) -> Self {
        self.0.headers.push((name, value));
        self
    }

    pub fn response(self, id: Option<&str>) -> HttpResponse {
        let ErrorParts {
            status,
            error,
            headers,
        } = *self.0;
        let mut response = reply(status, start(id, r#","error":"#) + &error.to_string() + "}");
        for (name, value) in headers {
            response.headers_mut().append(name, value);
        }
        response
    }
}
