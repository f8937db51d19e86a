//! Body formats of the application's own.

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::HttpRequest;
use serde_json::{Value, json};

use crate::support::{faults, ok};

const LINES: &str = "text/x-lines";

/// Reads one `name: value` a line.
fn lines(bytes: &[u8], _: &HttpRequest) -> Result<Value, ApiError> {
    let text = String::from_utf8_lossy(bytes);
    text.lines()
        .map(|line| {
            line.split_once(": ")
                .ok_or_else(|| ApiError::bad_request("a line needs a colon"))
        })
        .collect()
}

struct Stock;

#[controller]
impl Stock {
    #[post("/stock")]
    fn add(name: String, #[rule(min = 1)] qty: u8, fragile: bool) -> Value {
        json!([name, qty, fragile])
    }

    #[post("/json", consumes = "json")]
    fn json(qty: u8) -> u8 {
        qty
    }
}

async fn stock() -> Client {
    Client::new(
        Api::new()
            .decoder(LINES, lines)
            .envelope(Envelope::code())
            .controller(Stock),
    )
    .await
}

#[actix_web::test]
async fn a_decoded_body_binds_like_any_other() {
    let client = stock().await;
    for content_type in [LINES, "Text/X-Lines; charset=utf-8"] {
        let reply = client
            .post("/stock?name=cup")
            .body(content_type, "name: mug\nqty: 2\nfragile: yes")
            .await;
        assert_eq!(ok(&reply)["data"], json!(["cup", 2, true]));
    }
    let reply = client
        .post("/stock")
        .body(LINES, "qty: 0\nfragile: very")
        .await;
    assert_eq!(
        faults(&reply),
        ["body name missing", "body qty min", "body fragile invalid"]
    );
    let reply = client
        .post("/stock")
        .json(&json!({"name": "mug", "qty": 1, "fragile": false}))
        .await;
    assert_eq!(ok(&reply)["data"], json!(["mug", 1, false]));
}

#[actix_web::test]
async fn an_undecodable_body_gets_400_in_the_envelope() {
    let reply = stock().await.post("/stock").body(LINES, "mug").await;
    assert_eq!(reply.status(), 400);
    assert_eq!(
        reply.json(),
        json!({"code": 400, "message": "a line needs a colon", "error": "Bad Request", "errors": []})
    );
}

#[actix_web::test]
async fn a_415_lists_the_added_type() {
    let reply = stock()
        .await
        .post("/stock")
        .body("text/plain", "qty: 1")
        .await;
    assert_eq!(reply.status(), 415);
    assert!(reply.text().contains(LINES), "{}", reply.text());
}

#[actix_web::test]
async fn consumes_shuts_out_decoded_formats() {
    let client = stock().await;
    assert_eq!(
        client.post("/json").body(LINES, "qty: 1").await.status(),
        415
    );
    assert_eq!(
        client
            .post("/json")
            .body("text/xml", "<r><qty>1</qty></r>")
            .await
            .status(),
        415
    );
}

#[actix_web::test]
async fn a_decoder_sees_the_request_and_may_replace_a_built_in_format() {
    let from_header = |bytes: &[u8], request: &HttpRequest| {
        Ok(
            json!({"name": request.path(), "qty": bytes.len(), "fragile": request.headers().contains_key("x-fragile")}),
        )
    };
    let client = Client::new(
        Api::new()
            .decoder("application/xml", from_header)
            .controller(Stock),
    )
    .await;
    let reply = client
        .post("/stock")
        .header("x-fragile", "1")
        .body("application/xml", "abc")
        .await;
    assert_eq!(ok(&reply), json!(["/stock", 3, true]));
}
