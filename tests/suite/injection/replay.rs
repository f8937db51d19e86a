//! One body, read by binding and by every extractor that wants it.

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_multipart::Multipart;
use actix_web::web;
use futures_util::StreamExt;
use serde::Deserialize;
use serde_json::json;
use tests::{FORM, Request, Server};

use crate::support::{client, ok};
use crate::table::expect;

#[derive(Deserialize)]
struct Count {
    n: u32,
}

async fn drain(mut payload: web::Payload) -> usize {
    let mut length = 0;
    while let Some(chunk) = payload.next().await {
        length += chunk.unwrap().len();
    }
    length
}

struct Replay;

#[controller]
impl Replay {
    #[post("/json")]
    fn json(before: web::Bytes, n: u32, after: web::Json<Count>) -> (usize, u32, u32) {
        (before.len(), n, after.n)
    }

    #[post("/form")]
    fn form(form: web::Form<Count>, query: web::Query<Count>, #[body] n: u32) -> (u32, u32, u32) {
        (form.n, query.n, n)
    }

    #[post("/extractors")]
    fn extractors(first: web::Json<Count>, second: web::Bytes) -> (u32, usize) {
        (first.n, second.len())
    }

    #[post("/stream")]
    async fn stream(payload: web::Payload, n: u32) -> (usize, u32) {
        (drain(payload).await, n)
    }

    #[post("/raw")]
    async fn raw(payload: web::Payload, #[query] n: u32) -> (usize, u32) {
        (drain(payload).await, n)
    }

    #[post("/multipart")]
    async fn multipart(mut parts: Multipart) -> Vec<String> {
        let mut names = Vec::new();
        while let Some(part) = parts.next().await {
            names.extend(part.unwrap().name().map(str::to_owned));
        }
        names
    }

    #[post("/signed")]
    fn signed(raw: web::Bytes, n: u32) -> (bool, u32) {
        (raw.starts_with(b"--"), n)
    }
}

#[actix_web::test]
async fn the_body_is_replayed_to_every_extractor_that_wants_it() {
    let rows = [
        (r#"POST /json {"n":5}"#, "[7,5,5]"),
        ("POST /form?n=4 n=5", "[5,4,5]"),
        (r#"POST /extractors {"n":5}"#, "[5,7]"),
        (r#"POST /stream {"n":5}"#, "[7,5]"),
    ];
    expect(&client(Replay).await, &rows).await;
}

#[actix_web::test]
async fn a_multipart_body_is_replayed_too() {
    let reply = client(Replay).await.post("/signed").text("n", "5").await;
    assert_eq!(ok(&reply), json!([true, 5]));
}

#[actix_web::test]
async fn a_body_that_no_argument_binds_reaches_its_extractor_in_any_format() {
    let client = client(Replay).await;
    let reply = client.post("/raw?n=1").body("text/csv", "a,b").await;
    assert_eq!(ok(&reply), json!([3, 1]));
    let reply = client
        .post("/multipart")
        .text("a", "1")
        .text("b", "2")
        .await;
    assert_eq!(ok(&reply), json!(["a", "b"]));
}

#[actix_web::test]
async fn a_filter_that_reads_the_body_leaves_it_for_extractors() {
    let api = Api::new()
        .controller(Replay)
        .filter(|params: Params| async move {
            match params.body() {
                br#"{"n":5}"# => Ok(()),
                _ => Err(ApiError::forbidden("not signed")),
            }
        });
    let rows = [
        (r#"POST /extractors {"n":5}"#, "[5,7]"),
        (r#"POST /extractors {"n":6}"#, "403"),
    ];
    expect(&Client::new(api).await, &rows).await;
}

struct Large;

#[controller(body_limit = 8 << 20)]
impl Large {
    #[post("/twice")]
    async fn twice(first: web::Payload, second: web::Payload) -> [usize; 2] {
        [drain(first).await, drain(second).await]
    }

    #[post("/after")]
    async fn after(first: web::Payload, second: web::Bytes) -> [usize; 2] {
        [drain(first).await, second.len()]
    }

    #[post("/bound")]
    async fn bound(payload: web::Payload, text: &str) -> [usize; 2] {
        [drain(payload).await, text.len() + 5]
    }
}

#[test]
fn a_large_body_is_kept_for_a_second_reader() {
    let api = Api::new().controller(Large);
    let form = format!("text={}", "x".repeat((5 << 20) - 5));
    for api in [api.clone(), api.filter(async |_| Ok(()))] {
        let server = Server::start(api);
        for uri in ["/twice", "/after", "/bound"] {
            let answer = server
                .connect()
                .send(&Request::post(uri, FORM, form.clone()));
            assert_eq!(answer.body, "[5242880,5242880]", "{uri}");
        }
    }
}
