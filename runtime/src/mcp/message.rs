//! JSON-RPC: a client's message, and the replies to one.

use std::borrow::Cow;

use actix_web::HttpResponse;
use actix_web::http::StatusCode;
use actix_web::http::header::{CONTENT_TYPE, HeaderName, HeaderValue};
use serde::de::IgnoredAny;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::members::Members;
use super::objects::{Message, Sent};

pub(super) const PARSE_ERROR: i32 = -32700;
pub(super) const INVALID_REQUEST: i32 = -32600;
pub(super) const METHOD_NOT_FOUND: i32 = -32601;
pub(super) const INVALID_PARAMS: i32 = -32602;

pub(super) const APPLICATION_JSON: HeaderValue = HeaderValue::from_static("application/json");

/// A message that needs an answer.
pub(super) struct RpcRequest<'t> {
    pub id: &'t RawValue,
    pub method: Cow<'t, str>,
    pub params: Members<'t>,
    /// The `arguments` of `params`, or `None` if they are no object.
    pub arguments: Option<Members<'t>>,
    /// The `_meta` of `params`.
    pub meta: Members<'t>,
}

impl<'t> RpcRequest<'t> {
    /// `None` for a notification, and for a client's response. An error comes with the message's id, if one could be read.
    pub fn parse(text: &'t str) -> Result<Option<Self>, (RpcError, Option<&'t RawValue>)> {
        let Ok(Sent::Object(Message {
            members: message,
            params,
        })) = serde_json::from_str(text)
        else {
            let error = match serde_json::from_str::<IgnoredAny>(text) {
                Ok(_) => RpcError::bad_request(
                    INVALID_REQUEST,
                    "The body must be one JSON-RPC message, and not a batch",
                ),
                Err(error) => RpcError::bad_request(
                    PARSE_ERROR,
                    format!("The body is not valid JSON: {error}"),
                ),
            };
            return Err((error, None));
        };
        let id = message.get("id").filter(|id| is_id(id.get()));
        let invalid = |text: &str| Err((RpcError::bad_request(INVALID_REQUEST, text), id));
        let is_response = message.get("result").or(message.get("error")).is_some();
        if message.text("jsonrpc").as_deref() != Some("2.0") {
            return invalid("`jsonrpc` must be \"2.0\"");
        }
        if is_response && message.get("method").is_none() {
            return Ok(None);
        }
        if id.is_none() && message.get("id").is_some() {
            return invalid("`id` must be a string or an integer");
        }
        let Some(method) = message.text("method") else {
            return invalid("`method` must be a string");
        };
        let Some(params) = params.or_empty() else {
            return invalid("`params` must be an object");
        };
        // A proxy that reads the other of two members would judge another call than the one that runs.
        let mut keys = ["id", "method", "params", "name", "arguments", "_meta"].into_iter();
        if keys.any(|key| message.repeats(key) || params.members.repeats(key)) {
            return invalid("The message has a member twice");
        }
        Ok(id.map(|id| Self {
            id,
            method,
            params: params.members,
            arguments: params.arguments.or_empty(),
            meta: params.meta.or_empty().unwrap_or_default(),
        }))
    }
}

fn is_id(json: &str) -> bool {
    json.starts_with('"')
        || json
            .trim_start_matches('-')
            .bytes()
            .all(|byte| byte.is_ascii_digit())
}

/// The reply to a request that has succeeded. `result` is JSON.
pub(super) fn success(id: &RawValue, result: &str) -> HttpResponse {
    reply(StatusCode::OK, Some(id), "result", result)
}

fn reply(status: StatusCode, id: Option<&RawValue>, key: &str, json: &str) -> HttpResponse {
    let (id_key, id) = id.map_or(("", ""), |id| (r#","id":"#, id.get()));
    let body = [
        r#"{"jsonrpc":"2.0""#,
        id_key,
        id,
        ",\"",
        key,
        "\":",
        json,
        "}",
    ]
    .concat();
    let mut response = HttpResponse::with_body(status, body).map_into_boxed_body();
    response
        .headers_mut()
        .insert(CONTENT_TYPE, APPLICATION_JSON);
    response
}

pub(super) struct RpcError {
    status: StatusCode,
    error: Value,
    headers: Vec<(HeaderName, HeaderValue)>,
}

impl RpcError {
    pub fn new(status: StatusCode, code: i32, message: impl Into<String>) -> Self {
        Self {
            status,
            error: json!({ "code": code, "message": message.into() }),
            headers: Vec::new(),
        }
    }

    pub fn bad_request(code: i32, message: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, code, message)
    }

    /// A known method whose `params` are wrong, which is a 200.
    pub fn invalid_params(message: impl Into<String>) -> Self {
        Self::new(StatusCode::OK, INVALID_PARAMS, message)
    }

    pub fn with_data(mut self, data: Value) -> Self {
        self.error["data"] = data;
        self
    }

    pub fn with_header(mut self, name: HeaderName, value: HeaderValue) -> Self {
        self.headers.push((name, value));
        self
    }

    pub fn response(self, id: Option<&RawValue>) -> HttpResponse {
        let mut response = reply(self.status, id, "error", &self.error.to_string());
        for (name, value) in self.headers {
            response.headers_mut().append(name, value);
        }
        response
    }
}
