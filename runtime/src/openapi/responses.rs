//! What a route answers: its success as the layout writes it, beside its failures.

use std::collections::BTreeMap;

use actix_web::http::StatusCode;
use serde_json::{Map, Value, json};

use super::media_types::{ANY, media_types};
use super::schemas::{Schemas, explain, members, object};
use super::{failures, traced};
use crate::describe::{Described, ReturnKind};
use crate::response::media_type::{essence, is_json};
use crate::response::{Member, Tree};
use crate::route::{Output, Route};

pub(super) fn responses(route: &Route, id: &str, schemas: &mut Schemas) -> Value {
    let (action, layout) = (route.action(), &route.layout);
    let (answer, envelope) = (&action.answer, &layout.envelope);
    let mut successes = BTreeMap::<String, Value>::new();
    let (mut is_any_untouched, mut are_all_enveloped) = (false, true);
    for (place, &(sent, data)) in answer.sides.iter().enumerate() {
        // In an `Either`, a side that is a `Responder` is sent as that.
        let (sent, is_enveloped) = match (sent, answer.sides.len()) {
            (ReturnKind::Text, 1) | (ReturnKind::Data, _) => (ReturnKind::Data, true),
            (ReturnKind::Text, _) => (ReturnKind::Untouched, false),
            (sent, count) => (sent, sent == ReturnKind::Nothing && count == 1),
        };
        is_any_untouched |= sent == ReturnKind::Untouched;
        are_all_enveloped &= is_enveloped;
        let name = if place == 0 {
            "Response"
        } else {
            "OtherResponse"
        };
        let side = Side {
            sent,
            data,
            is_enveloped,
            name,
        };
        let (status, mut success) = success(&side, route, id, schemas);
        add_headers(&mut success, route, schemas);
        match successes.get_mut(&status) {
            Some(first) => merge(first, &success),
            None => _ = successes.insert(status, success),
        }
    }

    let mut responses = json!({});
    if envelope.always_ok {
        let (media_type, failure) = failures::body(envelope, schemas);
        let status = successes
            .keys()
            .find(|status| successes.len() == 1 && *status != "3XX");
        let success = successes
            .entry(status.cloned().unwrap_or("200".into()))
            .or_insert(json!({}));
        explain(success, "A failure has this status too.");
        add_content(success, media_type, failure);
    } else {
        responses = failures::responses(route, id, schemas);
    }
    let has_status_output = action
        .outputs
        .iter()
        .any(|output| output.target == Output::Status);
    let is_left_open = has_status_output || (answer.may_set_status && layout.status.is_none());
    if let Some(success) = successes.values().next()
        && is_left_open
        && !(envelope.always_ok && are_all_enveloped)
    {
        responses["2XX"] = success.clone();
        responses["2XX"]["description"] = "Another status that the method chooses".into();
    }
    if is_any_untouched && route.spec().produces.is_empty() {
        responses["default"]["description"] = "Any other response".into();
        responses["default"]["content"][ANY] = json!({});
    }
    for (status, success) in successes {
        responses[status] = success;
    }
    responses
}

/// Widens a response, so that it also describes `other`, which has the same status.
pub(super) fn merge(response: &mut Value, other: &Value) {
    let description = other["description"].as_str().unwrap_or_default();
    explain(
        response,
        description.split_once("\n\n").map_or("", |(_, more)| more),
    );
    for (media_type, content) in members(&other["content"]) {
        add_content(response, media_type, content["schema"].clone());
    }
}

/// Adds one more body that a response may have. `schema` is `null` for any content.
fn add_content(response: &mut Value, media_type: &str, schema: Value) {
    let content = &mut response["content"][media_type];
    *content = match (content["schema"].take(), schema) {
        (Value::Null, Value::Null) => json!({}),
        (Value::Null, only) | (only, Value::Null) => json!({ "schema": only }),
        (one, other) if one == other => json!({ "schema": one }),
        (one, other) => json!({ "schema": { "anyOf": [one, other] } }),
    };
}

/// A return type, or one side of an `Either`.
struct Side {
    sent: ReturnKind,
    data: Described,
    is_enveloped: bool,
    /// The end of the name of a component that is put together for it.
    name: &'static str,
}

/// The status and the response.
fn success(side: &Side, route: &Route, id: &str, schemas: &mut Schemas) -> (String, Value) {
    let layout = &route.layout;
    let is_empty = side.sent == ReturnKind::Nothing && (layout.is_bare() || !side.is_enveloped);
    let status = match layout.status {
        _ if layout.envelope.always_ok && side.is_enveloped => StatusCode::OK,
        _ if is_empty && !side.is_enveloped => StatusCode::NO_CONTENT,
        Some(status) => status,
        None if is_empty => StatusCode::NO_CONTENT,
        None => StatusCode::OK,
    };
    let mut success = json!({ "description": status.canonical_reason().unwrap_or("Success") });
    let data = traced::schema(side.data, schemas);
    let is_stream = matches!(side.sent, ReturnKind::Events | ReturnKind::JsonLines);
    let schema = match side.sent {
        ReturnKind::Redirect => {
            let location = json!({ "required": true, "schema": { "type": "string" } });
            return (
                "3XX".into(),
                json!({ "description": "A redirect", "headers": { "Location": location } }),
            );
        }
        ReturnKind::Untouched | ReturnKind::Bytes => None,
        ReturnKind::PlainJson => Some(data),
        ReturnKind::Events | ReturnKind::JsonLines => {
            explain(&mut success, "A stream. The schema is that of one item.");
            Some(data)
        }
        _ if is_empty => None,
        ReturnKind::Data | ReturnKind::Text | ReturnKind::Nothing => {
            let body = body(&layout.tree, route, &data, schemas);
            Some(schemas.name(id, side.name, body))
        }
    };
    let has_body = !(is_empty || matches!(status.as_u16(), 204 | 205 | 304));
    for media_type in media_types(side.sent, route)
        .into_iter()
        .filter(|_| has_body)
    {
        let is_any = media_type == ANY && side.sent == ReturnKind::Untouched;
        success["content"][essence(media_type)] = match &schema {
            Some(schema) if is_stream || is_json(media_type) => json!({ "schema": schema }),
            _ if is_any || is_json(media_type) => json!({}),
            _ if media_type.starts_with("text/") => json!({ "schema": { "type": "string" } }),
            _ => json!({ "schema": { "type": "string", "format": "binary" } }),
        };
    }
    (status.as_str().into(), success)
}

fn body(tree: &Tree, route: &Route, data: &Value, schemas: &mut Schemas) -> Value {
    match tree {
        Tree::Member(leaf) => member(leaf, data, schemas),
        Tree::Output(place) => {
            let outputs = route.action().outputs.iter();
            let mut outputs = outputs.filter(|output| matches!(output.target, Output::Body(_)));
            outputs.nth(*place).map_or(json!({}), |output| {
                let mut schema = traced::schema(output.described, schemas);
                explain(&mut schema, output.doc);
                schema
            })
        }
        Tree::Object(members) => complete(
            (members.iter()).map(|(key, tree)| (key.as_str(), body(tree, route, data, schemas))),
        ),
    }
}

/// An object that always has all of its members.
pub(super) fn complete<'k>(members: impl IntoIterator<Item = (&'k str, Value)>) -> Value {
    let (mut properties, mut required) = (Map::new(), Vec::new());
    for (key, schema) in members {
        properties.insert(key.into(), schema);
        required.push(key.into());
    }
    object(properties, required)
}

pub(super) fn member(member: &Member, data: &Value, schemas: &mut Schemas) -> Value {
    match member {
        Member::Data => data.clone(),
        Member::Status => described("integer", "The HTTP status."),
        Member::Code => described("integer", "A business code, or else the HTTP status."),
        Member::Kind => {
            json!({ "type": ["string", "null"], "description": "A stable name of the failure." })
        }
        Member::Message => json!({ "type": "string" }),
        Member::Reason => described("string", "The name of the HTTP status."),
        Member::Errors => json!({ "type": "array", "items": fault(schemas) }),
        Member::Value(value) => json!({ "const": value }),
    }
}

pub(super) fn described(kind: &str, description: &str) -> Value {
    json!({ "type": kind, "description": description })
}

fn fault(schemas: &mut Schemas) -> Value {
    schemas.define("a fault", "Fault", |_| {
        complete([
            (
                "in",
                described("string", "The value's source, such as `query` or `body`."),
            ),
            (
                "name",
                described(
                    "string",
                    "Its name as it was sent, such as `items[2].price`.",
                ),
            ),
            (
                "code",
                described(
                    "string",
                    "`missing`, `invalid`, `duplicate`, `unknown_field` or a rule's name.",
                ),
            ),
            ("message", described("string", "What was expected.")),
        ])
    })
}

fn add_headers(response: &mut Value, route: &Route, schemas: &mut Schemas) {
    for output in &route.action().outputs {
        let (name, kind, text) = match output.target {
            // A header is written with `Display`, which agrees with the schema only for these.
            Output::Header(name) => {
                let schema = traced::schema(output.described, schemas);
                let kinds = ["integer", "number", "boolean"];
                let is_primitive = schema.get("$ref").is_none() && schema.get("anyOf").is_none();
                let kind = kinds
                    .into_iter()
                    .find(|kind| is_primitive && schemas.kind(&schema) == *kind);
                (name, kind.unwrap_or("string"), output.doc.to_owned())
            }
            Output::Cookie(name) => {
                let text = format!("Sets the cookie `{name}`. {}", output.doc);
                ("Set-Cookie", "string", text)
            }
            Output::Body(_) | Output::Status => continue,
        };
        let header = &mut response["headers"][name];
        header["schema"] = json!({ "type": kind });
        explain(header, text.trim_end());
    }
}
