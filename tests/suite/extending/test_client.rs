//! The test client's queries, cookies and streams.

use std::sync::Arc;

use actix_controller::testing::Client;
use actix_controller::{Events, JsonLines, prelude::*};
use futures_util::{StreamExt, stream};
use serde_json::json;

use crate::support::client;

struct Echo;

#[controller]
impl Echo {
    #[get("/query")]
    fn query(
        a: String,
        b: Vec<String>,
        #[header] authorization: String,
    ) -> (String, Vec<String>, String) {
        (a, b, authorization)
    }

    #[post("/set")]
    fn set(cookie: &str) -> Reply<()> {
        Reply::new(()).cookie(cookie)
    }

    #[get("/get")]
    #[get("/inner/get")]
    fn get(#[cookie] sid: Option<String>) -> String {
        sid.unwrap_or_default()
    }
}

#[actix_web::test]
async fn a_query_is_encoded_and_added_to_the_uri() {
    let client = client(Echo).await;
    let request = client
        .get(format!("/query?b={}", 1))
        .query(&[("a", "x&y=+ é#")])
        .query(&[("b", "2")]);
    assert_eq!(
        request.bearer("t0ken").await.json(),
        json!(["x&y=+ é#", ["1", "2"], "Bearer t0ken"])
    );
}

#[actix_web::test]
async fn cookies_are_kept_until_a_reply_removes_them() {
    let keeping = Client::new(Api::new().controller(Echo))
        .await
        .keep_cookies();
    let rows = [
        ("sid=a%20b; Path=/; HttpOnly", "a b", "a b"),
        ("sid=c; Path=/inner; Max-Age=60", "a b", "c"),
        ("sid=; Path=/inner; Max-Age=0", "a b", "a b"),
        (
            "sid=d; Path=/; Expires=Wed, 01 Jan 2200 00:00:00 GMT",
            "d",
            "d",
        ),
        (
            "sid=d; path=/; expires=Thu, 01 Jan 1970 00:00:00 GMT",
            "",
            "",
        ),
        ("sid=e", "e", "e"),
    ];
    for (cookie, outer, inner) in rows {
        keeping.post("/set").form(&[("cookie", cookie)]).await;
        assert_eq!(keeping.get("/get").await.json(), outer, "{cookie}");
        assert_eq!(keeping.get("/inner/get").await.json(), inner, "{cookie}");
    }
    assert_eq!(
        keeping.get("/get").cookie("sid", "mine").await.json(),
        "mine"
    );

    let forgetful = client(Echo).await;
    forgetful.post("/set").form(&[("cookie", "sid=a")]).await;
    assert_eq!(forgetful.get("/get").await.json(), "");
}

struct Feeds(Arc<()>);

#[controller]
impl Feeds {
    #[get("/endless")]
    fn endless(&self) -> JsonLines<u8> {
        let held = Arc::clone(&self.0);
        JsonLines::new(
            stream::iter([1, 2])
                .chain(stream::pending())
                .inspect(move |_| _ = &held),
        )
    }

    #[get("/events")]
    fn events() -> Events<&'static str> {
        let events = Events::new(stream::iter(["a\n\n b"]))
            .strings_as_text()
            .name(|_| "note")
            .id(|text| text.len());
        events
            .retry(std::time::Duration::from_secs(1))
            .end_with("done")
    }
}

#[actix_web::test]
async fn a_stream_is_read_as_it_comes_and_dropped_with_its_reader() {
    let held = Arc::new(());
    let client = client(Feeds(Arc::clone(&held))).await;
    let mut lines = client.get("/endless").stream().await;
    assert_eq!(
        (lines.status().as_u16(), lines.header("content-type")),
        (200, Some("application/jsonl"))
    );
    assert_eq!(
        [lines.line().await.unwrap(), lines.line().await.unwrap()],
        ["1", "2"]
    );
    assert_eq!(Arc::strong_count(&held), 3);
    drop(lines);
    assert_eq!(Arc::strong_count(&held), 2);

    let mut events = client.get("/events").stream().await;
    let (first, last) = (events.event().await.unwrap(), events.event().await.unwrap());
    assert_eq!(
        (first.name(), first.id(), first.data()),
        (Some("note"), Some("5"), "a\n\n b")
    );
    assert_eq!((last.name(), last.id(), last.data()), (None, None, "done"));
    assert_eq!((events.event().await, events.line().await), (None, None));
}
