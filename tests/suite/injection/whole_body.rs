//! An extractor that takes the body, beside values that are bound by name.

use actix_controller::prelude::*;
use actix_web::web;
use serde::Deserialize;
use serde_json::json;
use tests::JSON;

use crate::both_paths::{clients, expect_values};
use crate::support::{faults, ok};

struct Bodies;

#[controller]
impl Bodies {
    #[post("/bytes")]
    fn bytes(name: Option<String>, body: web::Bytes) -> (Option<String>, usize) {
        (name, body.len())
    }

    #[post("/created", status = 201)]
    fn created(body: web::Json<Vec<u8>>) -> web::Json<Vec<u8>> {
        body
    }
}

#[actix_web::test]
async fn a_body_is_bound_only_if_it_has_names() {
    #[rustfmt::skip]
    let rows = [
        ("/bytes?name=a", "application/octet-stream", "abc", json!(["a", 3])),
        ("/bytes", JSON, "[1,2]", json!([null, 5])),
        ("/bytes", JSON, r#"{"name":"b"}"#, json!(["b", 12])),
    ];
    expect_values(Bodies, &rows).await;
}

#[derive(Deserialize, Validate)]
struct Token {
    token: String,
}

#[actix_web::test]
async fn common_parameters_leave_a_body_without_names_to_its_extractor() {
    for client in clients(Api::new().common::<Token>().controller(Bodies)).await {
        let list = client.post("/created?token=t").body(JSON, "[1,2]").await;
        assert_eq!((list.status().as_u16(), list.text()), (201, "[1,2]"));
        let csv = client.post("/bytes?token=t").body("text/csv", "a,b").await;
        assert_eq!(ok(&csv), json!([null, 3]));
        let without = client.post("/bytes").body("text/csv", "a,b").await;
        assert_eq!(faults(&without), ["body token missing"]);
    }
}
