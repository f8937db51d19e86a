//! Defaults and examples, as values of their schema.

use serde_json::{Value, json};

use super::schemas::{Schemas, explain, keywords, list};
use crate::decode;
use crate::describe::{Example, Reading};

/// Rules do not judge a default, but tools do. So one that breaks them is given in words.
pub(super) fn add_default(schema: &mut Value, default: Value, schemas: &Schemas) {
    if refuses(schema, &default, schemas) {
        explain(schema, &format!("The default is `{default}`."));
    } else {
        keywords(schema).insert("default".into(), default);
    }
}

/// An example is shown as the value that it would bind as, as `"7"` is 7 for an integer.
pub(super) fn add_example(
    schema: &mut Value,
    example: Option<Example>,
    reading: &Reading,
    schemas: &Schemas,
) {
    let example = match example.map(|make| make()) {
        None | Some(Value::Null) => return,
        Some(Value::String(text)) => {
            sent_text(&text, schema, reading, schemas).unwrap_or(text.into())
        }
        Some(scalar @ (Value::Number(_) | Value::Bool(_))) => {
            sent_text(&scalar.to_string(), schema, reading, schemas)
                .filter(|_| matches!(schemas.kind(schema).as_str(), "string" | "array"))
                .unwrap_or(scalar)
        }
        Some(other) => other,
    };
    keywords(schema).insert("examples".into(), json!([example]));
}

/// Whether a default plainly breaks the schema.
pub(super) fn refuses(schema: &Value, default: &Value, schemas: &Schemas) -> bool {
    if default.is_null() {
        return schema.get("const").is_some();
    }
    let whole = schemas.resolved(schema);
    let measure = match default {
        Value::String(text) => Some(text.chars().count() as f64),
        Value::Array(items) => Some(items.len() as f64),
        other => other.as_f64(),
    };
    let breaks = |names: &[&str], breaks: fn(f64, f64) -> bool| {
        let bounds = names.iter().filter_map(|name| whole[name].as_f64());
        measure.is_some_and(|measure| bounds.into_iter().any(|bound| breaks(measure, bound)))
    };
    breaks(&["minimum", "minLength", "minItems"], |measure, min| {
        measure < min
    }) || breaks(&["maximum", "maxLength", "maxItems"], |measure, max| {
        measure > max
    }) || breaks(&["exclusiveMinimum"], |measure, bound| measure <= bound)
        || breaks(&["exclusiveMaximum"], |measure, bound| measure >= bound)
        || (whole["enum"].is_array() && !list(&whole["enum"]).contains(default))
        || whole.get("const").is_some_and(|only| only != default)
        || (default == "" && (whole["pattern"].is_string() || whole["format"].is_string()))
}

/// The JSON that text stands for, where that is plain.
pub(super) fn sent_text(
    text: &str,
    schema: &Value,
    reading: &Reading,
    schemas: &Schemas,
) -> Option<Value> {
    match schemas.kind(schema).as_str() {
        _ if reading.json => serde_json::from_str(text).ok(),
        "array" => {
            let item = &schemas.resolved(schema)["items"];
            let parts = reading
                .split
                .map_or(vec![text], |at| text.split(at).collect());
            let parts = parts.into_iter().filter(|_| !text.is_empty());
            parts
                .map(|part| sent_text(part, item, &Reading::PLAIN, schemas))
                .collect()
        }
        "integer" | "number" => serde_json::from_str(text).ok(),
        "boolean" => decode::boolean(text).map(Value::Bool),
        _ => Some(text.into()),
    }
}
