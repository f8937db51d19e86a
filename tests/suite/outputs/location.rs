//! The headers of a reply.

use actix_controller::prelude::*;
use actix_controller::testing::Client;

use crate::support::client;

struct Replies;

#[controller]
impl Replies {
    #[post("/created")]
    fn created() -> Reply<u8> {
        Reply::new(1).header("location", "/bücher?q=%20é")
    }

    #[post("/taken")]
    fn taken() -> Result<(), ApiError> {
        Err(ApiError::conflict("It exists").with_header("location", "/bücher?q=%20é"))
    }

    #[post("/count")]
    fn count(count: u8) -> u8 {
        count
    }
}

#[actix_web::test]
async fn a_location_is_percent_encoded() {
    for uri in ["/created", "/taken"] {
        let reply = client(Replies).await.post(uri).await;
        assert_eq!(reply.header("location"), Some("/b%C3%BCcher?q=%20%C3%A9"));
    }
}

#[actix_web::test]
async fn a_translated_failure_says_that_it_varies() {
    let api = Api::new().messages("zh-Hant", [("missing", "{name} 為必填")]);
    let client = Client::new(api.controller(Replies)).await;
    let reply = client
        .post("/count")
        .header("accept-language", "zh-Hant-TW");
    let reply = reply.await;
    assert_eq!(reply.json()["detail"], "count 為必填");
    assert_eq!(reply.header("vary"), Some("accept-language"));
    let english = client.post("/count").await;
    assert_eq!(english.header("vary"), Some("accept-language"));
    assert_eq!(client.post("/count?count=1").await.header("vary"), None);
}

#[actix_web::test]
async fn an_unknown_coding_gets_the_known_ones() {
    let client = client(Replies).await;
    let request = client.post("/count").header("content-encoding", "lzma");
    let reply = request.json(&1).await;
    assert_eq!(reply.status(), 415);
    assert_eq!(
        reply.header("accept-encoding"),
        Some("gzip, deflate, br, zstd, identity")
    );
}
