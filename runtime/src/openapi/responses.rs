//! What a route answers: its success as the layout writes it, beside its failures.

use std::collections::BTreeMap;

use actix_web::http::StatusCode;
use serde_json::{Map, Value, json};

use super::additions::{Additions, written};
use super::media_types::{self, ANY};
use super::schemas::{Schemas, explain, members, object};
use super::{failures, traced};
use crate::describe::{Operation, ReplyType, Schema, SentAs};
use crate::response::media_type::{essence, is_json};
use crate::response::{Member, Tree};
use crate::route::{Output, Route};

pub(super) fn responses(route: &Route, additions: &Additions<'_>, schemas: &mut Schemas) -> Value {
    let (action, layout) = (route.action(), &route.layout);
    let envelope = &layout.envelope;
    let sides = Side::all_of(route, additions);
    let mut successes = BTreeMap::<String, Value>::new();
    for side in &sides {
        let (status, mut success) = success(side, route, schemas);
        add_headers(&mut success, side, route, schemas);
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
            .find(|status| successes.len() == 1 && status.starts_with('2'));
        let success = successes
            .entry(status.cloned().unwrap_or("200".into()))
            .or_insert(json!({}));
        explain(success, "A failure has this status too.");
        add_content(success, media_type, failure);
    } else {
        responses = failures::responses(route, additions, schemas);
    }
    let has_status_output = action
        .outputs
        .iter()
        .any(|output| output.target == Output::Status);
    let chooses_head = additions.all().any(|added| added.chooses_head);
    let is_left_open = has_status_output || (chooses_head && layout.status.is_none());
    if let Some(success) = successes.values().next()
        && is_left_open
        && !(envelope.always_ok && sides.iter().all(Side::is_enveloped))
    {
        responses["2XX"] = success.clone();
        responses["2XX"]["description"] = "Another status that the method chooses".into();
    }
    if sides.iter().any(Side::is_unknown) && route.spec().produces.is_empty() {
        responses["default"]["description"] = "Any other response".into();
        responses["default"]["content"][ANY] = json!({});
    }
    for (status, success) in successes {
        responses[status] = success;
    }
    for (status, doc) in additions.all().flat_map(|added| &added.statuses) {
        let response = &mut responses[status.to_string()];
        explain(response, doc);
        if response.get("description").is_none() {
            response["description"] = "Another reply".into();
        }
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
    for (name, header) in members(&other["headers"]) {
        if response["headers"].get(name).is_none() {
            response["headers"][name] = header.clone();
        }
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
struct Side<'a> {
    sent_as: SentAs,
    ty: &'a ReplyType,
    /// What has been added for this side, and then what has been added for all sides.
    added: Vec<&'a Operation>,
    /// The end of the name of a component that is put together for it.
    name: &'static str,
}

impl<'a> Side<'a> {
    fn all_of(route: &'a Route, additions: &'a Additions<'_>) -> Vec<Self> {
        let sides = route.action().answer.sides.iter().zip(&additions.of_sides);
        let named = sides.zip(["Response", "OtherResponse"]);
        let side = |(((sent_as, ty), added), name): ((&'a (SentAs, ReplyType), _), _)| Self {
            sent_as: *sent_as,
            ty,
            added: [added].into_iter().chain(additions.shared()).collect(),
            name,
        };
        named.map(side).collect()
    }

    fn is_enveloped(&self) -> bool {
        matches!(self.sent_as, SentAs::Data | SentAs::Unit)
    }

    fn any(&self, flag: impl Fn(&Operation) -> bool) -> bool {
        self.added.iter().any(|added| flag(added))
    }

    /// Whether it is a responder about which nobody has said anything.
    fn is_unknown(&self) -> bool {
        self.sent_as == SentAs::Responder
            && self.ty.describe.is_none()
            && !self.any(|added| added.success.is_some() || !added.contents.is_empty())
    }
}

/// The status and the response.
fn success(side: &Side<'_>, route: &Route, schemas: &mut Schemas) -> (String, Value) {
    if let Some((status, response)) = side.added.iter().find_map(|added| added.success.clone()) {
        return (status.into(), response);
    }
    let layout = &route.layout;
    let is_empty =
        side.sent_as == SentAs::NoContent || (side.sent_as == SentAs::Unit && layout.is_bare());
    let mut status = match layout.status {
        _ if side.sent_as == SentAs::NoContent => StatusCode::NO_CONTENT,
        Some(status) => status,
        None if is_empty => StatusCode::NO_CONTENT,
        None => StatusCode::OK,
    };
    if side.is_enveloped() {
        status = layout.envelope.http_status(status);
    }
    let mut success = json!({ "description": status.canonical_reason().unwrap_or("Success") });
    if side.any(|added| added.is_stream) {
        explain(&mut success, "A stream. The schema is that of one item.");
    }
    if !(is_empty || matches!(status.as_u16(), 204 | 205 | 304)) {
        success["content"] = content(side, route, schemas);
    }
    (status.as_str().into(), success)
}

/// The formats of a success that has a body.
fn content(side: &Side<'_>, route: &Route, schemas: &mut Schemas) -> Value {
    let mut content = json!({});
    let added: Vec<_> = side
        .added
        .iter()
        .flat_map(|added| &added.contents)
        .collect();
    if side.is_enveloped() {
        let data = traced::schema(side.ty.data, schemas);
        let body = body(&route.layout.tree, route, &data, schemas);
        let body = json!({ "schema": schemas.name(route.info.operation_id(), side.name, body) });
        for media_type in media_types::of_data(route) {
            content[essence(media_type)] = if is_json(media_type) {
                body.clone()
            } else {
                opaque(media_type)
            };
        }
    } else if added.is_empty() {
        for media_type in media_types::of_unknown(route) {
            content[essence(media_type)] = if media_type == ANY {
                json!({})
            } else {
                opaque(media_type)
            };
        }
    }
    let chooses_head = side.any(|added| added.chooses_head);
    for (described, schema) in added {
        let schema = written(schema, route, schemas);
        let is_binary = schema == written(&Schema::binary(), route, schemas);
        for media_type in media_types::of_described(described, side.ty, chooses_head, route) {
            content[essence(media_type)] = if is_binary {
                opaque(media_type)
            } else {
                json!({ "schema": schema })
            };
        }
    }
    content
}

/// A body of which only the media type is known.
fn opaque(media_type: &str) -> Value {
    if is_json(media_type) {
        json!({})
    } else if media_type.starts_with("text/") {
        json!({ "schema": { "type": "string" } })
    } else {
        json!({ "schema": { "type": "string", "format": "binary" } })
    }
}

pub(super) fn body(tree: &Tree, route: &Route, data: &Value, schemas: &mut Schemas) -> Value {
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

fn add_headers(response: &mut Value, side: &Side<'_>, route: &Route, schemas: &mut Schemas) {
    for (name, doc) in side.added.iter().flat_map(|added| &added.headers) {
        let header = &mut response["headers"][name];
        header["schema"] = json!({ "type": "string" });
        explain(header, doc);
    }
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
