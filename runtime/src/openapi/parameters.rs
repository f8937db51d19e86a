//! The inputs outside the body, each in the style in which the binder reads it.

use serde_json::{Value, json};

use super::schemas::{Schemas, UNIONS, explain, keywords, without_null};
use super::shown_input::ShownInput;
use crate::describe::Source;

/// Objects in a query string are looked into this deep, as their types may be recursive.
const DEEPEST_OBJECT: usize = 4;

pub(super) fn parameter(input: &ShownInput, schemas: &Schemas) -> Value {
    let mut schema = without_null(input.schema.clone());
    let mut parameter = json!({ "name": input.name, "in": input.source.name() });
    if let Some(description) = keywords(&mut schema).remove("description") {
        parameter["description"] = description;
    }
    if input.source == Source::Path || (input.required && !input.is_flat) {
        parameter["required"] = true.into();
    }
    if let (Some(example), false) = (schema["examples"].get(0), input.reading.json) {
        parameter["example"] = example.clone();
    }
    if input.reading.json {
        parameter["content"] = json!({ "application/json": { "schema": schema } });
        return parameter;
    }
    if input.source == Source::Query {
        schema = in_query(&schema, schemas, DEEPEST_OBJECT);
    }
    let name = &input.name;
    let mut style = |style: &str, explode: bool| {
        parameter["style"] = style.into();
        parameter["explode"] = explode.into();
    };
    match (
        schemas.kind(&schema).as_str(),
        input.source,
        input.reading.split,
    ) {
        (_, Source::Query, _) if input.is_flat => style("form", true),
        (_, Source::Query, _) if schemas.may_be_object(&schema) => style("deepObject", true),
        ("array", Source::Query, _) if schemas.item_kind(&schema) == "object" => {
            style("deepObject", true);
            explain(
                &mut parameter,
                &format!("Number the items: `{name}[0][field]=value`."),
            );
        }
        ("array", Source::Query | Source::Cookie, Some(",")) => style("form", false),
        ("array", Source::Query, Some("|")) => style("pipeDelimited", false),
        ("array", Source::Query, Some(" ")) => style("spaceDelimited", false),
        ("array", Source::Query, _) => style("form", true),
        ("array", _, Some(",")) => style("simple", false),
        // OpenAPI knows no other way to put a list in these places.
        ("array", _, Some(separator)) => {
            schema = json!({ "type": "string" });
            explain(
                &mut parameter,
                &format!("A list, separated by `{separator}`."),
            );
        }
        ("array", source, None) => {
            schema = schemas
                .resolved(&schema)
                .get("items")
                .cloned()
                .unwrap_or(json!({}));
            if source != Source::Path {
                explain(&mut parameter, "It may be sent more than once.");
            }
        }
        _ => {}
    }
    parameter["schema"] = schema;
    parameter
}

/// What a query string can spell of a value: no `null` at any depth, and no key that is empty or reads
/// as nesting. A reference stays one if nothing inside its schema has to change.
fn in_query(schema: &Value, schemas: &Schemas, levels: usize) -> Value {
    let whole = schemas.resolved(schema);
    let mut narrowed = whole.clone();
    for (keyword, value) in keywords(&mut narrowed) {
        let inner: Vec<&mut Value> = match (keyword.as_str(), value) {
            ("properties", Value::Object(fields)) => fields.values_mut().collect(),
            ("items" | "additionalProperties", value @ Value::Object(_)) => vec![value],
            (union, Value::Array(branches)) if UNIONS.contains(&union) => {
                branches.iter_mut().collect()
            }
            _ => continue,
        };
        if let Some(levels) = levels.checked_sub(1) {
            for inner in inner {
                *inner = in_query(inner, schemas, levels);
            }
        }
    }
    if narrowed == whole {
        narrowed = without_null(schema.clone());
    }
    let takes_any_key = whole["type"] == "object" && whole["additionalProperties"] != false;
    if takes_any_key && whole.get("propertyNames").is_none() && !has_nesting_field(&whole) {
        narrowed["propertyNames"] = json!({ "pattern": r"^[^.\[\]]+$" });
    }
    narrowed
}

/// Whether a field has been renamed to a name such as `event.id`, which the object must then allow.
fn has_nesting_field(object: &Value) -> bool {
    let mut names = object["properties"].as_object().into_iter().flatten();
    names.any(|(name, _)| name.contains(['.', '[', ']']))
}
