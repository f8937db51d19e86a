//! What a route answers: its success as the layout writes it, beside its failures.

use actix_web::http::StatusCode;
use serde_json::{Map, Value, json};

use super::schemas::{Schemas, explain, object};
use super::{failures, traced};
use crate::describe::ReturnKind;
use crate::response::media_type::{essence, is_json};
use crate::response::{Member, Tree};
use crate::route::{Output, Route};

pub(super) const JSON: &str = "application/json";

pub(super) fn responses(route: &Route, id: &str, schemas: &mut Schemas) -> Value {
    let (action, layout) = (route.action(), &route.layout);
    let (answer, envelope) = (&action.answer, &layout.envelope);
    let is_enveloped = matches!(answer.sent, ReturnKind::Data | ReturnKind::Nothing);
    let is_empty = answer.sent == ReturnKind::Nothing && layout.is_bare();
    let status = match layout.status {
        _ if envelope.always_ok && is_enveloped => StatusCode::OK,
        Some(status) => status,
        None if is_empty => StatusCode::NO_CONTENT,
        None => StatusCode::OK,
    };
    let mut success = json!({ "description": status.canonical_reason().unwrap_or("Success") });
    let data = traced::schema(answer.data, schemas);
    let produces = &route.spec().produces;
    let (usual_type, schema) = match answer.sent {
        ReturnKind::Untouched => ("*/*", None),
        ReturnKind::PlainJson => (JSON, Some(data)),
        ReturnKind::Stream(media_type) => {
            explain(&mut success, "A stream. The schema is that of one item.");
            (media_type, Some(data))
        }
        ReturnKind::Data | ReturnKind::Nothing => {
            let body = body(&layout.tree, route, &data, schemas);
            (JSON, Some(schemas.name(id, "Response", body)))
        }
    };
    let media_types = if produces.is_empty() {
        &[usual_type][..]
    } else {
        produces
    };
    for media_type in media_types
        .iter()
        .filter(|_| !(is_empty || matches!(status.as_u16(), 204 | 205 | 304)))
    {
        let is_usual =
            essence(media_type) == usual_type || (usual_type == JSON && is_json(media_type));
        success["content"][essence(media_type)] = match &schema {
            Some(schema) if is_usual => json!({ "schema": schema }),
            _ if is_usual || is_json(media_type) => json!({}),
            _ if media_type.starts_with("text/") => json!({ "schema": { "type": "string" } }),
            _ => json!({ "schema": { "type": "string", "format": "binary" } }),
        };
    }
    add_headers(&mut success, route, schemas);

    let mut responses = json!({});
    if envelope.always_ok {
        let (media_type, failure) = failures::body(envelope, schemas);
        explain(&mut success, "A failure has this status too.");
        let schema = &mut success["content"][media_type]["schema"];
        *schema = match schema.take() {
            Value::Null => failure,
            own => json!({ "anyOf": [own, failure] }),
        };
    } else {
        responses = failures::responses(route, id, schemas);
    }
    let has_status_output = action
        .outputs
        .iter()
        .any(|own| own.target == Output::Status);
    let is_left_open = has_status_output || (answer.may_set_status && layout.status.is_none());
    if is_left_open && !(envelope.always_ok && is_enveloped) {
        responses["2XX"] = success.clone();
        responses["2XX"]["description"] = "Another status that the method chooses".into();
    }
    if answer.sent == ReturnKind::Untouched && produces.is_empty() {
        responses["default"]["description"] = "Any other response".into();
        responses["default"]["content"]["*/*"] = json!({});
    }
    responses[status.as_str()] = success;
    responses
}

fn body(tree: &Tree, route: &Route, data: &Value, schemas: &mut Schemas) -> Value {
    match tree {
        Tree::Member(own) => member(own, data, schemas),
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
