//! Rewrites an OpenAPI 3.1 document as 3.0.3. What 3.0 cannot say is left out, so a schema may
//! allow more than it did, but never less.

use std::cmp::Ordering;

use serde_json::{Map, Value, json};

use super::schemas::{explain, keywords, list};
use super::walk::each_schema;

#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "$ref", "additionalProperties", "allOf", "anyOf", "default", "deprecated", "description",
    "discriminator", "enum", "example", "exclusiveMaximum", "exclusiveMinimum", "externalDocs", "format",
    "items", "maxItems", "maxLength", "maxProperties", "maximum", "minItems", "minLength", "minProperties",
    "minimum", "multipleOf", "not", "nullable", "oneOf", "pattern", "properties", "readOnly", "required",
    "title", "type", "uniqueItems", "writeOnly", "xml",
];

pub(crate) fn downgrade(mut document: Value) -> Value {
    let original = document.clone();
    document["openapi"] = "3.0.3".into();
    each_schema(&mut document, &mut |schema| convert(schema, &original));
    for (pointer, newer) in [
        ("", "webhooks"),
        ("", "jsonSchemaDialect"),
        ("/info", "summary"),
        ("/info/license", "identifier"),
    ] {
        let object = document.pointer_mut(pointer).and_then(Value::as_object_mut);
        object.map(|object| object.remove(newer));
    }
    let paths = document["paths"]
        .as_object_mut()
        .into_iter()
        .flat_map(Map::values_mut);
    for operation in paths
        .filter_map(Value::as_object_mut)
        .flat_map(Map::values_mut)
    {
        put_scopes_in_words(operation, &original["components"]["securitySchemes"]);
        name_failure_ranges(operation);
    }
    document
}

fn convert(schema: &mut Value, original: &Value) {
    let keywords = keywords(schema);
    if let Some(only) = keywords.remove("const") {
        keywords.entry("type").or_insert(type_of(&only).into());
        keywords.insert("enum".into(), json!([only]));
    }
    if let Some(first) = keywords.get("examples").and_then(|all| all.get(0)).cloned() {
        keywords.insert("example".into(), first);
    }
    bounds(keywords);
    containers(keywords);
    types(keywords);
    unions_with_null(keywords, original);
    keywords.retain(|keyword, _| KEYWORDS.contains(&keyword.as_str()) || keyword.starts_with("x-"));
    // 3.0 ignores what stands beside a reference. Its properties only narrow those that it has.
    if keywords.contains_key("$ref") {
        keywords.remove("properties");
        if let Some(reference) = (keywords.len() > 1)
            .then(|| keywords.remove("$ref"))
            .flatten()
        {
            add_to_all_of(keywords, json!({ "$ref": reference }));
        }
    }
}

fn add_to_all_of(schema: &mut Map<String, Value>, part: Value) {
    if let Value::Array(all) = schema.entry("allOf").or_insert(json!([])) {
        all.push(part);
    }
}

fn type_of(value: &Value) -> &'static str {
    match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(number) if number.is_f64() => "number",
        Value::Number(_) => "integer",
        Value::String(_) => "string",
        Value::Array(_) => "array",
        Value::Object(_) => "object",
    }
}

fn bounds(schema: &mut Map<String, Value>) {
    for (bound, exclusive, looser) in [
        ("minimum", "exclusiveMinimum", Ordering::Less),
        ("maximum", "exclusiveMaximum", Ordering::Greater),
    ] {
        let Some(value) = schema
            .get(exclusive)
            .filter(|value| value.is_number())
            .cloned()
        else {
            continue;
        };
        let inclusive = schema.get(bound).and_then(Value::as_f64);
        if inclusive.is_some() && value.as_f64().partial_cmp(&inclusive) == Some(looser) {
            schema.remove(exclusive);
        } else {
            schema.insert(bound.into(), value);
            schema.insert(exclusive.into(), true.into());
        }
    }
    // Readers of 3.0 keep an integer's bounds in an `i64`, and lose the whole type if one does not fit.
    if schema.get("maximum") == Some(&u64::MAX.into()) {
        schema.remove("maximum");
    }
}

/// Tuples, and maps whose keys have a pattern, allow any of their parts' schemas everywhere.
fn containers(schema: &mut Map<String, Value>) {
    for (each, rest) in [
        ("prefixItems", "items"),
        ("patternProperties", "additionalProperties"),
    ] {
        let parts = match schema.remove(each) {
            Some(Value::Array(items)) => items,
            Some(Value::Object(members)) => members.into_values().collect(),
            _ => continue,
        };
        let mut choices = Vec::new();
        for part in parts
            .into_iter()
            .chain(schema.remove(rest).filter(Value::is_object))
        {
            if !choices.contains(&part) {
                choices.push(part);
            }
        }
        let any = if choices.len() > 1 {
            Some(json!({ "anyOf": choices }))
        } else {
            choices.pop()
        };
        schema.insert(rest.into(), any.unwrap_or(json!({})));
    }
}

fn types(schema: &mut Map<String, Value>) {
    let mut kinds = match schema.remove("type") {
        Some(Value::Array(kinds)) => kinds,
        kind => kind.into_iter().collect(),
    };
    let is_nullable = kinds.extract_if(.., |kind| kind == "null").count() > 0;
    let typed = |kind: &Value| {
        let mut typed = Map::from_iter([("type".into(), kind.clone())]);
        typed.extend(is_nullable.then(|| ("nullable".into(), true.into())));
        typed.extend(
            (kind == "array" && !schema.contains_key("items")).then(|| ("items".into(), json!({}))),
        );
        typed
    };
    match &kinds[..] {
        [] if is_nullable => schema.append(keywords(&mut only_null())),
        [] => {}
        [only] => schema.extend(typed(only)),
        several => {
            let any = json!({ "anyOf": several.iter().map(typed).collect::<Vec<_>>() });
            add_to_all_of(schema, any);
        }
    }
}

/// `nullable` counts only beside a type.
fn only_null() -> Value {
    json!({ "type": "string", "nullable": true, "enum": [null] })
}

/// An `Option` of a component, in the form that generators know.
fn unions_with_null(schema: &mut Map<String, Value>, original: &Value) {
    let Some([inner, null]) = schema.get("anyOf").map(list) else {
        return;
    };
    let target = inner["$ref"]
        .as_str()
        .and_then(|to| original.pointer(to.strip_prefix('#')?));
    if let Some(kind) = target
        .map(|target| &target["type"])
        .filter(|kind| kind.is_string() && *kind != "array")
        && *null == only_null()
    {
        let inner = inner.clone();
        schema.remove("anyOf");
        schema.extend([
            ("type".into(), kind.clone()),
            ("nullable".into(), true.into()),
        ]);
        add_to_all_of(schema, inner);
    }
}

/// progenitor counts `default` among the successes, unless the operation has `2XX`.
fn name_failure_ranges(operation: &mut Value) {
    if let Some(Value::Object(responses)) = operation.get_mut("responses")
        && !responses.contains_key("2XX")
        && let Some(failure) = responses.remove("default")
    {
        for range in ["4XX", "5XX"] {
            responses.entry(range).or_insert_with(|| failure.clone());
        }
    }
}

/// In 3.0 only OAuth2 and OpenID schemes can list scopes.
fn put_scopes_in_words(operation: &mut Value, schemes: &Value) {
    let mut notes = Vec::new();
    let choices = operation.get_mut("security").and_then(Value::as_array_mut);
    for (name, scopes) in choices
        .into_iter()
        .flatten()
        .filter_map(Value::as_object_mut)
        .flatten()
    {
        let has_scopes = matches!(
            schemes[name]["type"].as_str(),
            Some("oauth2" | "openIdConnect")
        );
        if !has_scopes && !list(scopes).is_empty() {
            let all: Vec<_> = list(scopes).iter().filter_map(Value::as_str).collect();
            notes.push(format!("It needs these scopes: `{}`.", all.join("`, `")));
            *scopes = json!([]);
        }
    }
    notes.iter().for_each(|note| explain(operation, note));
}
