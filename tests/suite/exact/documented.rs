//! What both versions of the OpenAPI document show of these options.

use actix_controller::prelude::*;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Value, json};

use super::whole;
use crate::openapi::{json_body, keys, places};

#[derive(Deserialize, Validate, JsonSchema)]
struct Team {
    #[rule(required)]
    owners: Vec<u8>,
    #[rule(required)]
    parent: Option<u8>,
    #[rule(length = ..=9)]
    members: Vec<u8>,
}

#[derive(Deserialize)]
#[expect(dead_code, reason = "only its schema matters")]
struct Traced {
    id: u8,
    tags: Vec<u8>,
    #[serde(default)]
    notes: Vec<u8>,
}

struct Teams;

#[controller(consumes = "json")]
impl Teams {
    #[post("/lenient")]
    #[post("/strict", strict)]
    fn team(
        _team: Team,
        #[query] _ids: Vec<u8>,
        #[query]
        #[rule(required)]
        _since: Option<u8>,
    ) {
    }

    #[post("/traced", strict)]
    fn traced(_traced: Traced) {}

    #[post("/separate/{id}")]
    fn separate(#[path] _id: u8, #[bind(separate)] _traced: Traced) {}

    #[post("/packed", consumes = "text/csv")]
    fn packed(_id: u8) {}
}

fn resolved<'d>(schema: &'d Value, document: &'d Value) -> &'d Value {
    schema["$ref"]
        .as_str()
        .map_or(schema, |to| document.pointer(&to[1..]).unwrap())
}

#[test]
fn required_values_and_the_lists_of_a_strict_route() {
    let api = Api::new()
        .decoder("text/csv", |_, _| Ok(Value::Null))
        .controller(Teams);
    for document in [api.openapi(), api.openapi_3_0()] {
        let operation = |path: &str| &document["paths"][path]["post"];
        let required = |path| {
            let required = &resolved(json_body(operation(path)), &document)["required"];
            let mut names: Vec<String> = serde_json::from_value(required.clone()).unwrap();
            names.sort();
            names
        };
        assert_eq!(required("/lenient"), ["owners", "parent"]);
        assert_eq!(required("/strict"), ["members", "owners", "parent"]);
        assert_eq!(required("/traced"), ["id", "tags"]);
        assert_eq!(required("/separate/{id}"), ["id"]);
        assert_eq!(places(operation("/lenient")), ["query ids", "query since!"]);
        assert_eq!(places(operation("/strict")), ["query ids!", "query since!"]);
        let packed = &operation("/packed")["requestBody"]["content"];
        assert_eq!(keys(packed), ["text/csv"]);
        assert_eq!(
            resolved(&packed["text/csv"]["schema"], &document)["required"],
            json!(["id"])
        );
    }
}

#[test]
fn a_whole_body_is_the_type_itself() {
    for document in [whole::api().openapi(), whole::api().openapi_3_0()] {
        let operation = |path: &str| &document["paths"][path]["put"];
        let list = json_body(operation("/lines"));
        assert_eq!(
            (&list["type"], &list["maxItems"]),
            (&json!("array"), &json!(2))
        );
        assert_eq!(
            resolved(&list["items"], &document)["properties"]["qty"]["minimum"],
            1
        );
        assert_eq!(
            keys(&operation("/lines")["requestBody"]["content"]),
            ["application/json", "text/csv"]
        );
        let line = operation("/lines/{id}");
        assert_eq!(places(line), ["path id!", "query qty"]);
        assert_eq!(
            keys(&resolved(json_body(line), &document)["properties"]),
            ["id", "qty"]
        );
        for (path, is_required) in [
            ("/lines", true),
            ("/labels", true),
            ("/optional", false),
            ("/defaulted", false),
        ] {
            assert_eq!(
                operation(path)["requestBody"]["required"],
                is_required,
                "{path}"
            );
        }
    }
}
