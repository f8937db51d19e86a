//! Streams, and replies that are not JSON.

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_controller::{Events, JsonLines};
use actix_web::Either;
use actix_web::http::StatusCode;
use actix_web::web::Redirect;
use futures_util::stream;
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::json;
use serde_json::value::RawValue;

#[derive(Serialize, JsonSchema)]
struct Note {
    text: String,
}

struct Replies;

#[controller]
impl Replies {
    #[get("/events")]
    fn events(
        text: String,
        #[out(header = "X-Count")] count: &mut u8,
    ) -> Option<Reply<Events<Note>>> {
        *count = 1;
        let events = Events::new(stream::iter([Note { text }]));
        let events = events
            .name(|note| note.text.clone())
            .id(|note| note.text.len());
        Some(Reply::new(events).status(StatusCode::ACCEPTED))
    }

    #[get("/lines")]
    fn lines() -> JsonLines<Box<RawValue>> {
        JsonLines::new(stream::iter([
            RawValue::from_string("[1,\r\n2]".into()).unwrap()
        ]))
    }

    #[get("/csv", produces = "text/csv; charset=utf-8")]
    fn csv(rows: u8) -> String {
        "a,b\n".repeat(rows.into())
    }

    #[get("/pdf", produces = "application/pdf", status = 201)]
    fn pdf() -> Vec<u8> {
        b"%PDF".into()
    }

    #[get("/boxed", produces = "text/plain")]
    fn boxed() -> Box<str> {
        "a".into()
    }

    #[get("/page", produces = "text/html")]
    fn page() -> Either<String, Redirect> {
        Either::Left("é".into())
    }

    #[get("/ndjson", produces = "application/x-ndjson")]
    fn ndjson() -> JsonLines<u8> {
        JsonLines::new(stream::iter([1]))
    }

    #[get("/gif", produces = "image/gif")]
    fn gif() -> &'static [u8] {
        b"GIF"
    }

    #[get("/picture", produces = "image/*", envelope = Envelope::bare())]
    fn picture() -> Reply<&'static str> {
        Reply::new("<svg/>").header("content-type", "image/svg+xml")
    }

    #[get("/wrapped")]
    fn wrapped() -> Reply<&'static str> {
        Reply::new("a").header("content-type", "text/plain")
    }

    #[get("/hal", produces = "application/hal+json", envelope = Envelope::bare())]
    fn hal() -> &'static str {
        "a"
    }
}

fn api() -> Api {
    Api::new().envelope(Envelope::ret()).controller(Replies)
}

#[actix_web::test]
async fn each_is_sent_in_its_own_type() {
    let client = Client::new(api()).await;
    let rows = [
        (
            "/events?text=a%0D%0Adata:b",
            202,
            "text/event-stream",
            "event: a%0D%0Adata:b\nid: 9\ndata: {\"text\":\"a\\r\\ndata:b\"}\n\n",
        ),
        ("/lines", 200, "application/jsonl", "[1,  2]\n"),
        ("/csv?rows=2", 200, "text/csv; charset=utf-8", "a,b\na,b\n"),
        ("/pdf", 201, "application/pdf", "%PDF"),
        ("/boxed", 200, "text/plain; charset=utf-8", "a"),
        ("/page", 200, "text/html; charset=utf-8", "é"),
        ("/ndjson", 200, "application/x-ndjson", "1\n"),
        ("/gif", 200, "image/gif", "GIF"),
        ("/picture", 200, "image/svg+xml", "<svg/>"),
        (
            "/wrapped",
            200,
            "text/plain",
            r#"{"ret":200,"data":"a","msg":""}"#,
        ),
        ("/hal", 200, "application/hal+json", r#""a""#),
    ];
    for (uri, status, content_type, body) in rows {
        let reply = client.get(uri).await;
        let got = (
            reply.status().as_u16(),
            reply.header("content-type"),
            reply.text(),
        );
        assert_eq!(got, (status, Some(content_type), body));
    }
    assert_eq!(
        client.get("/events?text=").await.header("x-count"),
        Some("1")
    );
    for uri in ["/events", "/csv"] {
        assert_eq!(client.get(uri).await.json()["ret"], 400);
    }
}

#[test]
fn the_document_says_the_same() {
    let document = api().openapi();
    let binary = json!({"schema": {"type": "string", "format": "binary"}});
    let rows = [
        (
            "/events",
            "200",
            json!({"text/event-stream": {"schema": {"$ref": "#/components/schemas/Note"}}}),
        ),
        (
            "/csv",
            "200",
            json!({"text/csv": {"schema": {"type": "string"}}}),
        ),
        ("/pdf", "201", json!({"application/pdf": binary})),
        ("/picture", "200", json!({"image/*": binary})),
        (
            "/hal",
            "200",
            json!({"application/hal+json": {"schema": {"type": "string"}}}),
        ),
    ];
    for (path, status, content) in rows {
        assert_eq!(
            document["paths"][path]["get"]["responses"][status]["content"],
            content
        );
    }
}

#[actix_web::test]
async fn a_stream_tells_proxies_not_to_hold_it_back() {
    let client = Client::new(api()).await;
    for (uri, coding) in [("/events?text=a", Some("identity")), ("/lines", None)] {
        let reply = client.get(uri).await;
        assert_eq!(reply.header("x-accel-buffering"), Some("no"), "{uri}");
        assert_eq!(reply.header("content-encoding"), coding, "{uri}");
    }
}
