//! Types that hide an error, and fields whose rules are skipped.

use actix_controller::prelude::*;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::json;
use tests::JSON;

use crate::both_paths::expect_values;

fn or_zero<'de, D: Deserializer<'de>>(value: D) -> Result<u32, D::Error> {
    Ok(u32::deserialize(value).unwrap_or(0))
}

#[derive(Deserialize, Serialize)]
struct Lenient {
    #[serde(deserialize_with = "or_zero")]
    n: u32,
}

#[derive(Deserialize, Serialize, Validate)]
struct Paging {
    page: u32,
}

#[derive(Deserialize, Serialize, Validate)]
struct Search {
    #[serde(flatten)]
    paging: Option<Paging>,
}

#[derive(Deserialize, Serialize, Validate)]
struct Caller {
    #[bind(header)]
    #[rule(length = 99)]
    x_user: Option<String>,
}

struct Objects;

#[controller]
impl Objects {
    #[post("/lenient")]
    fn lenient(value: Lenient) -> Lenient {
        value
    }

    #[post("/search")]
    fn search(search: Search) -> Search {
        search
    }

    #[post("/skipped")]
    fn skipped(#[rule(skip)] caller: Caller) -> Caller {
        caller
    }
}

#[actix_web::test]
async fn a_fallback_does_not_replace_a_value_that_can_be_read() {
    #[rustfmt::skip]
    let rows = [
        ("/lenient", JSON, r#"{"n":"25"}"#, json!({"n": 25})),
        ("/lenient", JSON, r#"{"n":25.0}"#, json!({"n": 25})),
        ("/search", JSON, r#"{"page":"3"}"#, json!({"page": 3})),
    ];
    expect_values(Objects, &rows).await;
}

#[actix_web::test]
async fn a_field_keeps_its_source_when_its_rules_are_skipped() {
    #[rustfmt::skip]
    let rows = [
        ("/skipped", JSON, r#"{"x_user":"root"}"#, json!({"x_user": null})),
    ];
    expect_values(Objects, &rows).await;
}
