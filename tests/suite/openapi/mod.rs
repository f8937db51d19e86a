//! The OpenAPI document and its page.

mod bodies;
mod enforced;
mod generators;
mod media_types;
mod operations;
mod optional;
mod page;
mod parameters;
mod responses;
mod rules;
mod types;
mod version_3_0;

use actix_controller::{Api, Controller};
use serde_json::Value;

/// The document of one controller, with every reference replaced by what it points to.
pub fn document(controller: impl Controller) -> Value {
    inlined(&Api::new().controller(controller))
}

pub fn inlined(api: &Api) -> Value {
    fn inline(value: &Value, document: &Value) -> Value {
        match value {
            Value::Array(items) => items.iter().map(|item| inline(item, document)).collect(),
            Value::Object(members) => {
                let mut members = members.clone();
                if let Some(Value::String(reference)) = members.remove("$ref") {
                    let target = document.pointer(&reference[1..]).expect("a component");
                    let mut target = target.as_object().expect("a schema").clone();
                    target.extend(members);
                    members = target;
                }
                let inline = |(key, member)| (key, inline(&member, document));
                Value::Object(members.into_iter().map(inline).collect())
            }
            other => other.clone(),
        }
    }
    api.check().expect("a sound API");
    let document = api.openapi();
    let mut inlined = inline(&document, &document);
    inlined.sort_all_objects();
    inlined
}

pub fn keys(object: &Value) -> Vec<&str> {
    let members = object.as_object().into_iter().flatten();
    // serde_json's `preserve_order` may be on.
    let mut keys: Vec<_> = members.map(|(key, _)| key.as_str()).collect();
    keys.sort_unstable();
    keys
}

/// An operation's parameters, each as `"in name"`, with `!` after a required one.
pub fn places(operation: &Value) -> Vec<String> {
    let place = |parameter: &Value| {
        let [source, name] = ["in", "name"].map(|key| parameter[key].as_str().expect("text"));
        let mark = if parameter["required"] == true {
            "!"
        } else {
            ""
        };
        format!("{source} {name}{mark}")
    };
    let parameters = operation["parameters"].as_array().into_iter().flatten();
    parameters.map(place).collect()
}

#[track_caller]
fn parameter<'o>(operation: &'o Value, name: &str) -> &'o Value {
    let mut parameters = operation["parameters"].as_array().into_iter().flatten();
    let found = parameters.find(|parameter| parameter["name"] == name);
    found.expect("a parameter of that name")
}

pub fn json_body(operation: &Value) -> &Value {
    &operation["requestBody"]["content"]["application/json"]["schema"]
}

fn json_reply<'o>(operation: &'o Value, status: &str) -> &'o Value {
    &operation["responses"][status]["content"]["application/json"]["schema"]
}
