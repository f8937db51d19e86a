//! `field_limit`, `file_limit`, the cap on faults, and indexes.

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use serde_json::json;
use tests::{FORM, JSON, MULTIPART, Multipart, Request};

use super::{Limited, app, assert_accepted};
use crate::outcome::Outcome::Binds;
use crate::outcome::{assert_refused, assert_text, send_as_text};
use crate::support::{client, faults, ok};

#[actix_web::test]
async fn field_limit_is_10_000_unless_set() {
    for (api, limit) in [(Api::new(), 10_000), (Api::new().field_limit(3), 3)] {
        let client = Client::new(api.controller(Limited)).await;
        let pairs = |count: usize| format!("n=5{}", "&a=1".repeat(count - 1));
        for (_, reply) in send_as_text(&client, "/n", &pairs(limit)).await {
            assert_eq!(ok(&reply), 5);
        }
        for (_, reply) in send_as_text(&client, "/n", &pairs(limit + 1)).await {
            assert_refused(&reply, 400, &["field_limit"]);
        }
    }
}

#[test]
fn a_flood_of_keys_is_refused() {
    let request = Request::post("/n", FORM, "a&".repeat(1_000_000));
    app(Api::new())
        .send(&request)
        .assert_refused(400, "field_limit");
}

fn files(count: usize, file_name: &str, content: &str) -> Request {
    let parts = (0..count).fold(Multipart::default(), |parts, _| {
        parts.file("docs", file_name, content)
    });
    Request::post("/files", MULTIPART, parts.finish())
}

#[test]
fn file_limit_is_256_unless_set() {
    for (api, limit) in [(Api::new(), 256), (Api::new().file_limit(2), 2)] {
        let app = app(api);
        assert_eq!(app.send(&files(limit, "a.txt", "x")).json(), limit);
        app.send(&files(limit + 1, "a.txt", "x"))
            .assert_refused(400, "file_limit");
    }
}

#[test]
fn files_and_untouched_file_inputs_count_as_parts() {
    let app = app(Api::new().field_limit(3));
    for (file_name, content) in [("a.txt", "x"), ("", "")] {
        assert_accepted(&app.send(&files(3, file_name, content)));
        app.send(&files(4, file_name, content))
            .assert_refused(400, "field_limit");
    }
}

#[actix_web::test]
async fn at_most_100_faults_are_reported() {
    let client = client(Limited).await;
    for (sent, reported) in [(99, 99), (100, 100), (101, 100), (1000, 100)] {
        for qty in ["0", "x"] {
            let pairs: Vec<_> = (0..sent)
                .map(|index| format!("lines[{index}][qty]={qty}"))
                .collect();
            for (_, reply) in send_as_text(&client, "/order", &pairs.join("&")).await {
                assert_eq!(faults(&reply).len(), reported, "{sent} times {qty}");
            }
            let body = json!({"lines": vec![json!({"qty": qty}); sent]});
            let reply = client.post("/order").json(&body).await;
            assert_eq!(faults(&reply).len(), reported, "{sent} times {qty}");
        }
    }
}

#[test]
fn a_refusal_does_not_repeat_a_huge_value() {
    let body = json!({"ids": vec!["x".repeat(10_000); 100]}).to_string();
    let answer = app(Api::new()).send(&Request::post("/ids", JSON, body));
    assert_eq!(answer.status, 400);
    assert!(!answer.body.contains("xxx"), "{} bytes", answer.body.len());
}

#[actix_web::test]
async fn a_huge_index_only_orders_items() {
    let client = client(Limited).await;
    let rows = [
        ("ids[999999999]=9&ids[5]=4", Binds(json!([4, 9]))),
        (
            "ids[18446744073709551615]=9&ids[4294967296]=4",
            Binds(json!([4, 9])),
        ),
    ];
    assert_text(&client, "/ids", &rows).await;
    assert_text(
        &client,
        "/order",
        &[("lines[999999999][qty]=2", Binds(json!(2)))],
    )
    .await;
}
