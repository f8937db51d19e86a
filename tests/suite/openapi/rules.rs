//! Rules as constraints.

use std::collections::BTreeMap;

use actix_controller::prelude::*;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::json;

use super::{document, json_body, parameter};

/// Each rule is checked on an argument, on a field of a type with `JsonSchema`, and on one without.
macro_rules! constraints {
    ($($name:ident: $type:ty, ($($rule:tt)*) => $expected:tt;)*) => {$(
        #[test]
        fn $name() {
            #[derive(Deserialize, Validate, JsonSchema)]
            struct With {
                #[rule($($rule)*)]
                with: $type,
            }

            #[derive(Deserialize, Validate)]
            struct Without {
                #[rule($($rule)*)]
                without: $type,
            }

            struct Judged;

            #[controller]
            impl Judged {
                #[post]
                fn take(#[rule($($rule)*)] _argument: $type, _one: With, _other: Without) {}
            }

            let document = document(Judged);
            let properties = &json_body(&document["paths"]["/"]["post"])["properties"];
            for name in ["argument", "with", "without"] {
                assert_eq!(properties[name], json!($expected), "{name}");
            }
        }
    )*};
}

constraints! {
    bounds: i64, (min = -1, lt = 9, not_between = 2..=3) => {
        "type": "integer", "format": "int64", "minimum": -1, "exclusiveMaximum": 9,
        "not": {"type": "number", "minimum": 2, "maximum": 3}
    };
    the_tighter_bound_wins: u8, (min = 1, max = 100) => {
        "type": "integer", "format": "uint8", "minimum": 1, "maximum": 100
    };
    text: String, (trim, length = 1..=5, regex = "^a", alpha) => {
        "type": "string", "minLength": 1, "maxLength": 5, "pattern": "^a",
        "allOf": [{"pattern": "^[A-Za-z]*$"}]
    };
    choices: Option<String>, (one_of("a", "b"), none_of("c")) => {
        "type": ["string", "null"], "enum": ["a", "b", null], "not": {"enum": ["c"]}
    };
    lists: Vec<String>, (length = 2, unique, each(email)) => {
        "type": "array", "minItems": 2, "maxItems": 2, "uniqueItems": true,
        "items": {"type": "string", "format": "email"}
    };
    consent: bool, (accepted) => {"type": "boolean", "const": true};
    rules_without_a_keyword_are_told_in_words: String, (credit_card, regex = "(?i)x") => {
        "type": "string",
        "description": "It must be a card number.\n\nIt must match the pattern (?i)x."
    };
}

#[derive(Deserialize, Validate, JsonSchema)]
struct Isbn(#[rule(length = 13)] String);

#[derive(Deserialize, Validate, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Line {
    #[rule(min = 0.01)]
    unit_price: f64,
    isbn: Option<Isbn>,
}

#[derive(Deserialize, Validate, JsonSchema)]
struct Paging {
    #[rule(max = 50)]
    size: i32,
}

#[derive(Deserialize, Validate, JsonSchema)]
#[serde(tag = "by")]
enum Payment {
    Card {
        #[rule(length = 16)]
        number: String,
    },
    Bank {
        #[rule(length = 8)]
        number: String,
    },
    Voucher(Voucher),
}

#[derive(Deserialize, Validate, JsonSchema)]
struct Voucher {
    #[serde(default)]
    #[rule(length = 6)]
    code: String,
}

#[derive(Deserialize, Validate, JsonSchema)]
struct Order {
    #[rule(length = 1..)]
    lines: Vec<Line>,
    notes: Vec<String>,
    gifts: BTreeMap<String, Line>,
    payment: Payment,
    #[serde(flatten)]
    paging: Paging,
}

struct Orders;

#[controller]
impl Orders {
    #[post]
    fn place(_order: Order) {}

    #[get]
    fn find(_isbn: Isbn) {}
}

#[test]
fn rules_are_shown_at_any_depth() {
    let path = &document(Orders)["paths"]["/"];
    let order = json_body(&path["post"]);
    for (pointer, expected) in [
        ("/lines/items/properties/unitPrice/minimum", json!(0.01)),
        ("/lines/items/properties/isbn/maxLength", json!(13)),
        (
            "/gifts/additionalProperties/properties/unitPrice/minimum",
            json!(0.01),
        ),
        ("/payment/oneOf/0/properties/number/minLength", json!(16)),
        ("/payment/oneOf/1/properties/number/minLength", json!(8)),
        ("/size/maximum", json!(50)),
    ] {
        assert_eq!(
            order["properties"].pointer(pointer),
            Some(&expected),
            "{pointer}"
        );
    }
    assert_eq!(parameter(&path["get"], "isbn")["schema"]["minLength"], 13);
}

#[test]
fn a_variant_that_holds_a_struct_has_its_rules_and_no_default_that_they_refuse() {
    let document = Api::new().controller(Orders).openapi();
    assert_eq!(
        document["components"]["schemas"]["Voucher"],
        json!({
            "type": "object",
            "properties": {"code": {"type": "string", "minLength": 6, "maxLength": 6}},
            "required": ["code"],
        })
    );
}

#[test]
fn a_list_is_required_only_if_a_rule_refuses_an_empty_one() {
    let document = document(Orders);
    let required = &json_body(&document["paths"]["/"]["post"])["required"];
    assert_eq!(*required, json!(["gifts", "payment", "size", "lines"]));
}
