//! Bytes and streams are shown under the media type that is sent.

use actix_controller::JsonLines;
use actix_controller::prelude::*;
use actix_web::{Either, web};
use futures_util::stream;
use serde_json::{Value, json};

use super::document;
use crate::support::client;

fn content<'d>(document: &'d Value, path: &str) -> &'d Value {
    &document["paths"][path]["get"]["responses"]["200"]["content"]
}

struct Files;

#[controller]
impl Files {
    #[get("/vec")]
    #[get("/png", produces = "image/png")]
    fn vec() -> Option<Vec<u8>> {
        Some(vec![1])
    }

    #[get("/slice")]
    fn slice() -> &'static [u8] {
        &[1]
    }

    #[get("/bytes")]
    fn bytes() -> web::Bytes {
        web::Bytes::from_static(&[1])
    }

    #[get("/labelled")]
    #[get("/image", produces = "image/*")]
    fn labelled() -> Reply<Vec<u8>> {
        Reply::new(vec![1]).header("content-type", "image/gif")
    }
}

#[actix_web::test]
async fn bytes_are_binary() {
    const UNKNOWN: &str = "application/octet-stream";
    let (document, client) = (document(Files), client(Files).await);
    let binary = json!({"schema": {"type": "string", "format": "binary"}});
    for (path, shown, sent) in [
        ("/vec", json!({UNKNOWN: binary}), UNKNOWN),
        ("/slice", json!({UNKNOWN: binary}), UNKNOWN),
        ("/bytes", json!({UNKNOWN: binary}), UNKNOWN),
        ("/png", json!({"image/png": binary}), "image/png"),
        (
            "/labelled",
            json!({UNKNOWN: binary, "*/*": binary}),
            "image/gif",
        ),
        ("/image", json!({"image/*": binary}), "image/gif"),
    ] {
        assert_eq!(*content(&document, path), shown, "{path}");
        assert_eq!(client.get(path).await.header("content-type"), Some(sent));
    }
}

struct Exports;

#[controller]
impl Exports {
    #[get("/usual")]
    #[get("/ndjson", produces = "application/x-ndjson")]
    #[get(
        "/second",
        produces = "text/csv",
        produces = "application/jsonlines; charset=utf-8"
    )]
    #[get("/own", produces = "application/vnd.rows")]
    #[get("/json", produces = "application/json")]
    fn lines() -> JsonLines<bool> {
        JsonLines::new(stream::iter([true]))
    }

    #[get(
        "/either",
        produces = "application/json",
        produces = "application/x-ndjson"
    )]
    fn either() -> Either<Vec<bool>, JsonLines<bool>> {
        Either::Left(vec![true])
    }
}

#[test]
fn json_lines_have_their_items_schema_under_the_type_that_is_sent() {
    let (document, item) = (document(Exports), json!({"schema": {"type": "boolean"}}));
    for (path, sent) in [
        ("/usual", "application/jsonl"),
        ("/ndjson", "application/x-ndjson"),
        ("/second", "application/jsonlines"),
        ("/own", "application/vnd.rows"),
        ("/json", "application/jsonl"),
    ] {
        assert_eq!(*content(&document, path), json!({sent: item}), "{path}");
    }
    let list = json!({"schema": {"type": "array", "items": {"type": "boolean"}}});
    assert_eq!(
        *content(&document, "/either"),
        json!({"application/json": list, "application/x-ndjson": item})
    );
}
