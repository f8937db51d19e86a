//! What is known of a route's success.

use schemars::generate::Contract;
use serde_json::{Value, json};

use super::root::with_definitions;
use crate::describe::{Described, SentAs};
use crate::openapi::additions::Additions;
use crate::openapi::components::RESPONSES;
use crate::openapi::responses::{body, complete};
use crate::openapi::schemas::{Schemas, keywords, list, without_null};
use crate::openapi::traced;
use crate::response::media_type::is_json;
use crate::response::{Member, Tree};
use crate::route::{Output as Destination, Route};

/// The keywords that follow from a type's structure. Nothing holds a reply to any other, such as a pattern.
#[rustfmt::skip]
const STRUCTURAL: &[&str] = &[
    "$ref", "additionalProperties", "allOf", "anyOf", "const", "description", "enum", "items", "prefixItems",
    "properties", "required", "title", "type",
];

pub(crate) struct Output {
    pub is_stream: bool,
    /// Every success is JSON that the library has written.
    pub is_always_json: bool,
    /// The return type is known, and has values that are no objects.
    pub is_not_always_object: bool,
    /// The schema of an object, if every success is sure to fit it.
    pub schema: Option<Value>,
}

impl Output {
    /// `tree` is the JSON of a success. A value that is not always an object stands under the key `wrapper`.
    pub fn of(route: &Route, tree: &Tree, wrapper: &str) -> Self {
        let mut output = Self {
            is_stream: Additions::of(route).all().any(|added| added.is_stream),
            is_always_json: false,
            is_not_always_object: false,
            schema: None,
        };
        let [(sent_as @ (SentAs::Data | SentAs::Unit), returned)] = route.action().answer.sides[..]
        else {
            return output;
        };
        output.is_always_json = sent_as == SentAs::Data && has_one_kind_of_success(route);
        let is_value_alone = *tree == Tree::Member(Member::Data);
        if is_value_alone
            && (sent_as == SentAs::Unit || matches!(returned.data, Described::Unknown))
        {
            return output;
        }
        let mut schemas = Schemas::new(RESPONSES, Contract::Serialize);
        let data = traced::schema(returned.data, &mut schemas);
        let schema = body(tree, route, &data, &mut schemas);
        output.is_not_always_object = !is_always_object(&schema, &schemas);
        if is_sure(route, returned.data) {
            let mut root = if output.is_not_always_object {
                complete([(wrapper, schema)])
            } else {
                schemas.resolved(&schema)
            };
            root["type"] = "object".into();
            output.schema = Some(with_definitions(root, &schemas, &mut loosen));
        }
        output
    }
}

fn is_always_object(schema: &Value, schemas: &Schemas) -> bool {
    // A type may be made of nothing but itself, so only so many references are followed.
    let mut chain = std::iter::successors(Some(schema), |schema| schemas.target(schema)).take(16);
    schemas.kind(schema) == "object" && chain.all(|schema| without_null(schema.clone()) == *schema)
}

/// Whether every success is JSON of the route's own types, each of which has said how it is written.
fn is_sure(route: &Route, data: Described) -> bool {
    let is_written = |described| matches!(described, Described::Schema(_));
    let mut outputs = route.action().outputs.iter();
    has_one_kind_of_success(route)
        && is_written(data)
        && outputs.all(|output| {
            !matches!(output.target, Destination::Body(_)) || is_written(output.described)
        })
}

/// Whether every success has a body of JSON, which only the return value and the body outputs make. A status such as 204
/// would leave the body out.
fn has_one_kind_of_success(route: &Route) -> bool {
    let (action, spec) = (route.action(), route.spec());
    let are_outputs_sure = action.outputs.iter().all(|output| match output.target {
        Destination::Header(name) => !name.eq_ignore_ascii_case("Content-Type"),
        Destination::Body(_) | Destination::Cookie(_) => true,
        Destination::Status => false,
    });
    // Each of these may answer in the method's place, or change its status.
    let has_other_answers = !(route.interceptors.is_empty()
        && spec.options.wraps.is_empty()
        && route.controller.options.wraps.is_empty()
        && action.answer.layers.is_empty());
    are_outputs_sure
        && !has_other_answers
        && spec.produces.iter().all(|media_type| is_json(media_type))
        && spec
            .status
            .is_none_or(|status| (200..204).contains(&status))
}

/// Keeps only what the type itself guarantees.
fn loosen(schema: &mut Value) {
    // serde_json writes a float that is not finite as `null`.
    if schema["type"] == "number" {
        schema["type"] = json!(["number", "null"]);
    }
    let is_tuple = !list(&schema["prefixItems"]).is_empty();
    let keywords = keywords(schema);
    // A value may fit several variants of an untagged enum.
    if let Some(variants) = keywords.remove("oneOf") {
        keywords.entry("anyOf").or_insert(variants);
    }
    // Older validators do not know `prefixItems`, and would hold every item to `items`.
    keywords.retain(|keyword, value| {
        STRUCTURAL.contains(&keyword.as_str())
            && !(keyword == "items" && is_tuple)
            && !(keyword == "additionalProperties" && value.is_boolean())
    });
}
