//! What `tools/list` says of a route.

use std::collections::HashMap;

use actix_controller::{Call, prelude::*};
use actix_web::{HttpResponse, web};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{client, tools};
use crate::openapi::keys;

#[derive(Serialize, Deserialize, Validate, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Shelf {
    /// What is written on it.
    #[rule(length = 1..=9)]
    label: String,
    width_cm: Option<u32>,
    extra: Value,
    inner: Vec<Shelf>,
}

#[derive(Deserialize, Validate, JsonSchema)]
#[serde(tag = "kind")]
enum Change {
    Rename { to: String },
    Clear,
}

#[derive(Deserialize)]
struct Paging {
    _page: u8,
}

struct Tenant;

#[extractor]
impl Tenant {
    fn load(
        #[credential(query = "key")] _key: &str,
        #[query] _tenant: u8,
        #[header] _x_trace: Option<u8>,
    ) -> Self {
        Self
    }
}

#[derive(Serialize)]
struct Unknown;

struct BookShelves;

#[controller("/shelves")]
impl BookShelves {
    /// Find shelves.
    ///
    /// The newest come first.
    #[get(tool, require(Tenant))]
    fn find_all(
        /// A part of the label.
        _label: &str,
        #[rule(max = 100)] _limit: Option<u8>,
        #[cookie] _theme: Option<u8>,
        #[bind(hidden)] _debug: Option<bool>,
    ) -> Vec<Shelf> {
        Vec::new()
    }

    #[post(tool = "add-shelf")]
    fn add(shelf: Shelf, _photo: Option<Upload>) -> Shelf {
        shelf
    }

    #[put("/{id}/books", tool)]
    fn replace(_id: u8, #[body(whole)] _books: Vec<u8>, _total: &mut u8) -> f64 {
        0.5
    }

    #[patch("/{id}", tool)]
    fn change(_id: u8, _change: Change) -> Unknown {
        Unknown
    }

    #[post("/counts", tool)]
    fn count(_counts: HashMap<String, u8>) -> Value {
        Value::Null
    }

    #[delete("/{_old}", tool, hidden)]
    fn actix(_paging: web::Query<Paging>, _ids: web::Json<Vec<u8>>) {}

    #[get("/reply", tool)]
    fn reply() -> Reply<u8> {
        Reply::new(1)
    }

    #[get("/cached", tool, intercept = async |_: Call<'_>| Ok(HttpResponse::Ok().finish()))]
    fn cached() -> u8 {
        1
    }

    #[get("/private")]
    fn private() {}
}

#[actix_web::test]
async fn a_tool_has_its_routes_name_text_and_arguments() {
    let tools = tools(&client(BookShelves).await).await;
    assert_eq!(keys(&tools).len(), 8);
    let find = &tools["book_shelves_find_all"];
    assert_eq!(
        find["description"],
        "Find shelves.\n\nThe newest come first."
    );
    let properties = json!({
        "label": { "type": "string", "description": "A part of the label." },
        "limit": { "type": "integer", "minimum": 0, "maximum": 100 },
        "tenant": { "type": "integer", "minimum": 0, "maximum": 255 },
    });
    assert_eq!(
        find["inputSchema"],
        json!({ "type": "object", "properties": properties, "required": ["label", "tenant"], "additionalProperties": false })
    );
    assert_eq!(tools["add-shelf"]["description"], "Add");

    let rows = [
        ("add-shelf", "extra inner label widthCm", json!(null)),
        (
            "book_shelves_replace",
            "books id",
            json!({ "idempotentHint": true }),
        ),
        ("book_shelves_change", "change id", json!(null)),
        ("book_shelves_count", "counts", json!(null)),
        (
            "book_shelves_actix",
            "_old _page ids",
            json!({ "idempotentHint": true }),
        ),
        ("book_shelves_reply", "", json!({ "readOnlyHint": true })),
    ];
    for (name, arguments, annotations) in rows {
        let schema = &tools[name]["inputSchema"];
        assert_eq!(
            (
                &*keys(&schema["properties"]).join(" "),
                &tools[name]["annotations"]
            ),
            (arguments, &annotations),
            "{name}"
        );
        assert_eq!(
            (&schema["type"], &schema["additionalProperties"]),
            (&json!("object"), &json!(false)),
            "{name}"
        );
    }
}

#[actix_web::test]
async fn each_schema_stands_alone() {
    let tools = tools(&client(BookShelves).await).await;
    let (input, output) = (
        &tools["add-shelf"]["inputSchema"],
        &tools["add-shelf"]["outputSchema"],
    );
    for schema in [input, output] {
        assert_eq!(
            schema["properties"]["inner"]["items"],
            json!({ "$ref": "#/$defs/Shelf" })
        );
        assert_eq!(schema["$defs"]["Shelf"]["properties"]["extra"], json!({}));
        assert_eq!(
            (schema.get("$ref"), &schema["type"]),
            (None, &json!("object"))
        );
    }
    assert_eq!(
        input["$defs"]["Shelf"]["properties"]["label"]["maxLength"],
        9
    );
    assert_eq!(
        output["properties"]["label"],
        json!({ "type": "string", "description": "What is written on it." })
    );
    for unwanted in ["#/components", "uint", "$schema"] {
        assert!(!tools.to_string().contains(unwanted), "{unwanted}");
    }
}

#[actix_web::test]
async fn a_result_has_a_schema_only_where_it_is_sure_to_fit() {
    let tools = tools(&client(BookShelves).await).await;
    let output = |name: &str| &tools[format!("book_shelves_{name}")]["outputSchema"];
    assert_eq!(output("find_all")["properties"]["result"]["type"], "array");
    assert_eq!(
        output("count"),
        &json!({ "type": "object", "properties": { "result": {} }, "required": ["result"] })
    );
    assert_eq!(
        output("replace")["properties"],
        json!({ "total": { "type": "integer" }, "data": { "type": ["number", "null"] } })
    );
    for unsure in ["change", "actix", "reply", "cached"] {
        assert_eq!(output(unsure), &Value::Null, "{unsure}");
    }
}
