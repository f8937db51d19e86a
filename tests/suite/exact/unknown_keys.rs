//! `strict`: keys that nothing takes.

use std::collections::BTreeMap;

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::web::{Bytes, Json};
use serde::Deserialize;
use serde_json::Value;

use super::expect_on_both_paths;
use crate::support::faults;

#[derive(Deserialize, Validate)]
struct Line {
    qty: u8,
    extra: Option<Value>,
}

#[derive(Deserialize, Validate)]
struct Order {
    #[serde(alias = "remark")]
    note: String,
    #[serde(default)]
    lines: Vec<Line>,
    first: Option<Line>,
}

#[derive(Deserialize, Validate)]
struct Version {
    version: Option<u8>,
}

struct Me;

#[extractor]
impl Me {
    fn signed_in(#[credential(query = "token")] _token: &str, _team_id: Option<u8>) -> Self {
        Self
    }
}

struct Shop;

#[controller]
impl Shop {
    #[post("/orders")]
    fn order(_order: Order) {}

    #[route("/list", method = "GET", method = "POST")]
    fn list(_per_page: Option<u8>, #[query] _sort: Option<String>, _ids: Option<Vec<u8>>) {}

    #[get("/mine", require(Me))]
    fn mine() {}

    #[post("/ping/{id}")]
    fn ping(#[path] _id: u8) {}

    #[post("/labels")]
    fn labels(#[body] _labels: BTreeMap<String, Value>) {}

    #[post("/hook")]
    fn hook(_body: Bytes) {}

    #[post("/by-hand")]
    fn by_hand(_body: Json<Value>) {}

    #[post("/upload")]
    fn upload(_file: Upload) {}
}

fn api() -> Api {
    Api::new().strict().controller(Shop)
}

#[actix_web::test]
async fn each_is_a_fault_with_its_full_name() {
    #[rustfmt::skip]
    expect_on_both_paths(api(), &[
        (r#"POST /orders {"remark":"a","lines":[{"qty":1,"extra":{"any":1}}]}"#, "204"),
        (r#"POST /orders {"note":"a","lnies":[]}"#, "400 body lnies unknown_field"),
        (r#"POST /orders {"nte":"a"}"#, "400 body note missing, body nte unknown_field"),
        (
            r#"POST /orders {"note":"a","lines":[{"qty":1},{"qty":1,"a":0}],"first":{"qty":1,"b":0}}"#,
            "400 body lines[1].a unknown_field, body first.b unknown_field",
        ),
        (r#"POST /orders {"order":{"note":"a","x":0}}"#, "400 body order.x unknown_field"),
        (r#"POST /orders {"order":{"note":"a"},"note":"b"}"#, "400 body note unknown_field"),
        ("POST /orders note=a&lines[0][qty]=1&lines[0][x]=1", "400 body lines[0].x unknown_field"),
        ("POST /orders note=a&first.qty=1&first.qty.max=2", "400 body first.qty.max unknown_field"),
        (r#"POST /orders?utm=1 {"note":"a"}"#, "400 query utm unknown_field"),
        ("GET /list?per_page.max=1", "400 query per_page.max unknown_field"),
        (r#"POST /list {"sort":"a"}"#, "400 body sort unknown_field"),
        (r#"POST /ping/1?a=1 {"id":1}"#, "400 query a unknown_field, body id unknown_field"),
        (r#"POST /labels?a=1 {"b":1}"#, "400 query a unknown_field"),
        (r#"POST /labels {"labels":{"a":1},"b":1}"#, "400 body b unknown_field"),
        (r#"POST /by-hand {"a":1}"#, "400 body a unknown_field"),
    ])
    .await;
}

#[actix_web::test]
async fn a_key_is_known_if_anything_takes_it() {
    #[rustfmt::skip]
    expect_on_both_paths(api().common::<Version>().service_endpoint("/"), &[
        ("GET /list?perPage=1&sort=a&ids[]=1&ids[]=2&version=1", "204"),
        (r#"POST /list?per_page=1 {"per_page":2,"version":1}"#, "204"),
        ("POST /list _charset_=utf-8&ids[0]=1", "204"),
        ("GET /mine?token=t&teamId=1", "204"),
        ("GET /mine?token=t&team=1", "400 query team unknown_field"),
        (r#"POST /labels {"a":1,"b":{"c":2}}"#, "204"),
        (r#"POST /hook {"a":1}"#, "204"),
        (r#"POST /?s=Shop.ping {"id":1}"#, "204"),
        (r#"POST / {"service":"Shop.order","note":"a"}"#, "204"),
        ("GET /list?s=Shop.list", "400 query s unknown_field"),
    ])
    .await;
}

#[actix_web::test]
async fn parts_and_elements_are_keys_too() {
    let client = Client::new(api()).await;
    let upload = || {
        client
            .post("/upload")
            .file("file", "a.txt", "text/plain", "a")
    };
    assert_eq!(upload().await.status(), 204);
    assert_eq!(
        faults(&upload().text("x", "1").await),
        ["body x unknown_field"]
    );
    let xml = client
        .post("/orders")
        .body("application/xml", "<r><note>a</note><x>1</x></r>");
    assert_eq!(faults(&xml.await), ["body x unknown_field"]);
}
