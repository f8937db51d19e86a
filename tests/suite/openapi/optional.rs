//! The document allows no request that the server refuses or ignores.

use actix_controller::prelude::*;
use serde::Deserialize;
use serde_json::json;

use super::{inlined, keys};

#[derive(Deserialize)]
#[expect(dead_code, reason = "it is only described")]
struct Gift {
    to: String,
}

#[derive(Deserialize, schemars::JsonSchema)]
#[serde(untagged)]
#[expect(dead_code, reason = "it is only described")]
enum Price {
    Exact(u32),
    Range { gte: u32 },
}

struct User;

#[extractor(security = "session")]
impl User {
    fn current() -> Option<Self> {
        None
    }
}

struct Orders;

#[controller]
impl Orders {
    #[post("/")]
    fn place(_gift: Option<Gift>) {}

    #[get("/")]
    fn list(_price: Price, _user: Option<User>) {}
}

#[test]
fn an_optional_object_a_number_or_object_and_an_optional_scheme() {
    let scheme = json!({"type": "apiKey", "in": "cookie", "name": "id"});
    let document = inlined(
        &Api::new()
            .security_scheme("session", scheme)
            .controller(Orders),
    );
    let (place, list) = (
        &document["paths"]["/"]["post"],
        &document["paths"]["/"]["get"],
    );
    let body = &place["requestBody"]["content"]["application/json"]["schema"];
    assert_eq!(
        (keys(&body["properties"]), body.get("required")),
        (vec!["gift"], None)
    );
    assert_eq!(list["parameters"][0]["style"], "deepObject");
    assert_eq!(list["security"], json!([{"session": []}, {}]));
}

#[derive(Deserialize)]
#[expect(dead_code, reason = "it is only described")]
struct Address {
    floor: Option<bool>,
}

struct Search;

#[controller]
impl Search {
    #[get("/")]
    fn find(
        #[query(name = "at")] _at: Address,
        #[query(name = "counts")] _counts: std::collections::BTreeMap<String, bool>,
    ) {
    }
}

#[test]
fn an_object_in_a_query_string_has_no_null_and_no_key_that_cannot_be_spelled() {
    let document = inlined(&Api::new().controller(Search));
    let parameters = &document["paths"]["/"]["get"]["parameters"];
    assert_eq!(
        parameters[0]["schema"]["properties"]["floor"],
        json!({"type": "boolean"})
    );
    for parameter in [&parameters[0], &parameters[1]] {
        assert_eq!(
            parameter["schema"]["propertyNames"],
            json!({"pattern": r"^[^.\[\]]+$"})
        );
    }
}
