//! Finds the schemas in a document, and nothing that only looks like one, such as an example.

use serde_json::Value;

use super::schemas::UNIONS;

/// The member of an operation that holds the schemas of a socket's messages.
pub(super) const MESSAGES: &str = "x-messages";

/// Visits every schema, each after those inside it.
pub(super) fn each_schema(document: &mut Value, visit: &mut dyn FnMut(&mut Value)) {
    let Value::Object(members) = document else {
        let items = document.as_array_mut().into_iter().flatten();
        return items.for_each(|item| each_schema(item, visit));
    };
    for (key, member) in members {
        match key.as_str() {
            "schema" => within(member, visit),
            "schemas" | MESSAGES => children(member).for_each(|schema| within(schema, visit)),
            "example" | "examples" => {}
            _ => each_schema(member, visit),
        }
    }
}

fn within(schema: &mut Value, visit: &mut dyn FnMut(&mut Value)) {
    for (keyword, value) in schema.as_object_mut().into_iter().flatten() {
        match keyword.as_str() {
            "additionalProperties" if value.is_boolean() => {}
            "items" | "additionalProperties" | "not" | "contains" => within(value, visit),
            other
                if UNIONS.contains(&other)
                    || matches!(other, "properties" | "patternProperties" | "prefixItems") =>
            {
                children(value).for_each(|inner| within(inner, visit));
            }
            _ => {}
        }
    }
    visit(schema);
}

fn children(container: &mut Value) -> Box<dyn Iterator<Item = &mut Value> + '_> {
    match container {
        Value::Object(members) => Box::new(members.values_mut()),
        Value::Array(items) => Box::new(items.iter_mut()),
        _ => Box::new(std::iter::empty()),
    }
}

/// Visits the text of every `$ref`.
pub(super) fn each_reference(value: &mut Value, visit: &mut dyn FnMut(&mut String)) {
    match value {
        Value::Array(items) => items
            .iter_mut()
            .for_each(|item| each_reference(item, visit)),
        Value::Object(members) => {
            for (key, member) in members {
                match member {
                    Value::String(reference) if key == "$ref" => visit(reference),
                    _ => each_reference(member, visit),
                }
            }
        }
        _ => {}
    }
}
