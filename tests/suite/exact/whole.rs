//! `#[body(whole)]`.

use std::collections::BTreeMap;

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::web::Bytes;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::expect_on_both_paths;
use crate::support::{faults, ok};

#[derive(Deserialize, Serialize, Validate)]
pub struct Line {
    id: u32,
    #[rule(min = 1)]
    qty: u32,
}

#[derive(Deserialize, Serialize)]
struct Note {
    text: Option<String>,
}

pub struct Orders;

#[controller]
impl Orders {
    #[put("/lines")]
    #[put("/strict", strict)]
    fn lines(
        #[body(whole)]
        #[rule(length = ..=2)]
        lines: Vec<Line>,
    ) -> Vec<Line> {
        lines
    }

    #[put("/lines/{id}")]
    fn line(id: u32, qty: Option<u32>, #[body(whole)] line: Line) -> Value {
        json!([id, qty, line])
    }

    #[put("/notes")]
    fn notes(#[body(whole)] notes: Vec<Note>) -> Vec<Note> {
        notes
    }

    #[put("/labels")]
    fn labels(#[body(whole)] labels: BTreeMap<String, Value>) -> Value {
        json!(labels)
    }

    #[put("/count")]
    fn count(
        #[body(whole)]
        #[rule(max = 9)]
        count: u8,
    ) -> u8 {
        count
    }

    #[put("/optional")]
    fn optional(#[body(whole)] ids: Option<Vec<u8>>) -> Value {
        json!(ids)
    }

    #[put("/defaulted")]
    fn defaulted(#[body(whole, default = 5)] count: u8) -> u8 {
        count
    }

    #[put("/signed")]
    fn signed(raw: Bytes, #[body(whole)] any: Value) -> Value {
        json!([raw.len(), any])
    }

    #[put("/packed", consumes = "text/csv")]
    fn packed(#[body(whole)] ids: Vec<u8>) -> Value {
        json!(ids)
    }
}

pub fn api() -> Api {
    let cells = |bytes: &[u8], _: &_| {
        Ok(json!(
            String::from_utf8_lossy(bytes)
                .split(',')
                .collect::<Vec<_>>()
        ))
    };
    Api::new().decoder("text/csv", cells).controller(Orders)
}

#[actix_web::test]
async fn the_argument_is_the_body_and_its_name_means_nothing() {
    #[rustfmt::skip]
    expect_on_both_paths(api(), &[
        (r#"PUT /lines [{"id":1,"qty":2}]"#, r#"[{"id":1,"qty":2}]"#),
        ("PUT /lines?lines[0][id]=1 []", "[]"),
        (r#"PUT /lines/7 {"id":8,"qty":"2"}"#, r#"[7,null,{"id":8,"qty":2}]"#),
        (r#"PUT /lines/7?qty=3 {"id":8}"#, "400 body qty missing"),
        (r#"PUT /lines/7 {"line":{"id":8,"qty":1}}"#, "400 body id missing, body qty missing"),
        (r#"PUT /labels?a=1 {"labels":{"b":2}}"#, r#"{"labels":{"b":2}}"#),
        ("PUT /count 7", "7"),
        ("PUT /signed [1]", "[3,[1]]"),
    ])
    .await;
}

#[actix_web::test]
async fn faults_are_named_from_the_root() {
    #[rustfmt::skip]
    expect_on_both_paths(api(), &[
        (r#"PUT /lines [{"id":1,"qty":1},{"id":"x","qty":0}]"#, "400 body [1].id invalid, body [1].qty min"),
        (r#"PUT /lines [{"id":1,"qty":1},{"id":1,"qty":1},{"id":1,"qty":1}]"#, "400 body  length"),
        ("PUT /count 10", "400 body  max"),
        ("PUT /lines/7 [8,1]", "400 body  invalid"),
        ("PUT /lines [", "400: not valid JSON"),
    ])
    .await;
}

#[actix_web::test]
async fn nothing_and_null_are_missing_unless_it_is_optional() {
    #[rustfmt::skip]
    expect_on_both_paths(api(), &[
        ("PUT /lines", "400 body  missing"),
        ("PUT /lines null", "400 body  missing"),
        ("PUT /labels", "400 body  missing"),
        ("PUT /optional", "null"),
        ("PUT /optional null", "null"),
        ("PUT /optional []", "[]"),
        ("PUT /defaulted", "5"),
        ("PUT /defaulted null", "5"),
    ])
    .await;
}

#[actix_web::test]
async fn one_object_is_the_only_item_and_never_an_empty_list() {
    #[rustfmt::skip]
    expect_on_both_paths(api(), &[
        (r#"PUT /lines {"id":1,"qty":2}"#, r#"[{"id":1,"qty":2}]"#),
        ("PUT /lines {}", "400 body [0].id missing, body [0].qty missing"),
        (r#"PUT /lines {"lines":[]}"#, "400 body [0].id missing, body [0].qty missing"),
        (r#"PUT /notes {"other":1}"#, r#"[{"text":null}]"#),
        (r#"PUT /strict {"id":1,"qty":2}"#, "400 body  invalid"),
        (r#"PUT /strict [{"id":1,"qty":"2","x":0}]"#, "400 body [0].qty invalid, body [0].x unknown_field"),
    ])
    .await;
}

#[actix_web::test]
async fn only_json_and_the_formats_of_decoders_are_read() {
    let client = Client::new(api()).await;
    for content_type in [
        "application/x-www-form-urlencoded",
        "application/xml",
        "text/plain",
    ] {
        let reply = client.put("/optional").body(content_type, "1").await;
        let detail = "The body's content type must be one of: application/json, text/csv";
        assert_eq!(
            (reply.status().as_u16(), &reply.json()["detail"]),
            (415, &json!(detail))
        );
    }
    for uri in ["/optional", "/packed"] {
        assert_eq!(
            ok(&client.put(uri).body("text/csv", "1,2").await),
            json!([1, 2])
        );
        assert_eq!(
            faults(&client.put(uri).body("text/csv", "1,x").await),
            ["body [1] invalid"]
        );
    }
    assert_eq!(client.put("/packed").json(&[1]).await.status(), 415);
}
