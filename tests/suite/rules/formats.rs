//! Sends one JSON object in each body format.

use actix_controller::testing::{Client, Response};
use serde_json::Value;

use crate::support::faults;

/// A body format that every method takes.
#[derive(Clone, Copy, Debug)]
pub enum Format {
    Json,
    Form,
    Multipart,
}

pub const FORMATS: [Format; 3] = [Format::Json, Format::Form, Format::Multipart];

impl Format {
    /// Posts `object`, nested with brackets where the format is flat.
    pub async fn post(self, client: &Client, uri: &str, object: &Value) -> Response {
        let request = client.post(uri);
        match self {
            Self::Json => request.json(object).await,
            Self::Form => {
                request
                    .body("application/x-www-form-urlencoded", urlencoded(object))
                    .await
            }
            Self::Multipart => {
                let parts = pairs(object);
                parts
                    .iter()
                    .fold(request, |request, (name, text)| request.text(name, text))
                    .await
            }
        }
    }
}

/// `object` as a query string or a form.
pub fn urlencoded(object: &Value) -> String {
    let join = |(name, text): &(String, String)| format!("{}={}", escape(name), escape(text));
    pairs(object).iter().map(join).collect::<Vec<_>>().join("&")
}

/// Percent-encodes all but letters and digits.
pub fn escape(text: &str) -> String {
    let escape_byte = |byte: u8| match byte.is_ascii_alphanumeric() {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    text.bytes().map(escape_byte).collect()
}

fn pairs(object: &Value) -> Vec<(String, String)> {
    let members = object.as_object().expect("a form is an object");
    members
        .iter()
        .flat_map(|(name, value)| leaves(name.clone(), value))
        .collect()
}

fn leaves(name: String, value: &Value) -> Vec<(String, String)> {
    let below = |key: &dyn std::fmt::Display, value| leaves(format!("{name}[{key}]"), value);
    match value {
        Value::Object(members) => members
            .iter()
            .flat_map(|(key, member)| below(key, member))
            .collect(),
        Value::Array(items) => items
            .iter()
            .enumerate()
            .flat_map(|(index, item)| below(&index, item))
            .collect(),
        Value::String(text) => vec![(name, text.clone())],
        other => vec![(name, other.to_string())],
    }
}

/// Asserts that each format gets exactly the `expected` faults, in any order.
pub async fn refuses(client: &Client, uri: &str, object: Value, expected: &[&str]) {
    let mut expected = expected.to_vec();
    expected.sort_unstable();
    for format in FORMATS {
        let reply = format.post(client, uri, &object).await;
        assert_eq!(
            reply.status(),
            400,
            "{uri} {format:?} {object}: {}",
            reply.text()
        );
        let mut found = faults(&reply);
        found.sort_unstable();
        assert_eq!(found, expected, "{uri} {format:?} {object}");
    }
}

/// Asserts that each format gets a 200 whose body is `expected`.
pub async fn answers(client: &Client, uri: &str, object: Value, expected: Value) {
    for format in FORMATS {
        let reply = format.post(client, uri, &object).await;
        assert_eq!(
            reply.status(),
            200,
            "{uri} {format:?} {object}: {}",
            reply.text()
        );
        assert_eq!(reply.json(), expected, "{uri} {format:?} {object}");
    }
}

/// Asserts that a method which echoes its input gets `object` unchanged from each format.
pub async fn echoes(client: &Client, uri: &str, object: Value) {
    answers(client, uri, object.clone(), object).await;
}
