//! The document as OpenAPI 3.0.3.

use std::collections::BTreeSet;

use actix_controller::Scopes;
use actix_controller::prelude::*;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::json;

#[derive(Deserialize, JsonSchema)]
struct Inner {}

#[derive(Deserialize, Validate, JsonSchema)]
struct Shapes {
    #[rule(gt = 1)]
    #[bind(example = 2)]
    count: Option<u64>,
    #[rule(min = 10, gt = 3, max = 20, lt = 20)]
    #[bind(example = "12")]
    bounded: u8,
    inner: Option<Inner>,
    /// It has words.
    described: Inner,
    pair: (bool, String),
    #[rule(accepted)]
    terms: bool,
    /// A property may be named like a keyword.
    r#const: serde_json::Value,
}

struct Me;

#[extractor]
impl Me {
    fn signed_in(#[credential(bearer)] _token: &str) -> Self {
        Self
    }
}

impl Scopes for Me {
    fn allows(&self, _: &str) -> bool {
        true
    }
}

struct Routes;

#[controller]
impl Routes {
    #[post(require(Me, "a", "b"))]
    fn run(_shapes: Shapes) {}
}

#[test]
fn each_newer_form_has_its_older_one() {
    let document = Api::new().controller(Routes).openapi_3_0();
    assert_eq!(document["openapi"], "3.0.3");
    let inner = json!([{"$ref": "#/components/schemas/Inner"}]);
    assert_eq!(
        document["components"]["schemas"]["Shapes"]["properties"],
        json!({
            "count": {"type": "integer", "format": "uint64", "nullable": true, "minimum": 1, "exclusiveMinimum": true, "example": 2},
            "bounded": {"type": "integer", "format": "uint8", "minimum": 10, "maximum": 20, "exclusiveMaximum": true, "example": 12},
            "inner": {"type": "object", "nullable": true, "allOf": inner},
            "described": {"description": "It has words.", "allOf": inner},
            "pair": {"type": "array", "items": {"anyOf": [{"type": "boolean"}, {"type": "string"}]}, "minItems": 2, "maxItems": 2},
            "terms": {"type": "boolean", "enum": [true]},
            "const": {"description": "A property may be named like a keyword."},
        })
    );
    let operation = &document["paths"]["/"]["post"];
    assert_eq!(operation["security"], json!([{"Me": []}]));
    assert_eq!(operation["description"], "It needs these scopes: `a`, `b`.");
    let statuses = BTreeSet::from_iter(operation["responses"].as_object().unwrap().keys());
    let all = ["204", "400", "401", "403", "413", "415", "4XX", "5XX"];
    assert_eq!(Vec::from_iter(statuses), all);
    let form = &operation["requestBody"]["content"][tests::FORM]["schema"];
    assert_eq!(*form, json!({"$ref": "#/components/schemas/Shapes"}));
}
