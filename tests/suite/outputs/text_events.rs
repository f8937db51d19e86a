//! Events that hold text, an ending, and the time to wait before reconnecting.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::time::Duration;

use actix_controller::Events;
use actix_controller::prelude::*;
use eventsource_stream::Eventsource;
use futures_util::{FutureExt, StreamExt, stream};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::value::RawValue;
use serde_json::{Value, json};
use tests::{InProcess, JSON, Request};

use crate::support::client;

type NestedRaw = Vec<BTreeMap<u8, Result<Option<Box<RawValue>>, ()>>>;

struct Feeds;

#[controller]
impl Feeds {
    #[post("/text")]
    fn text(items: Vec<Value>, ending: String) -> Events<Value> {
        Events::new(stream::iter(items))
            .strings_as_text()
            .name(|_| "item")
            .end_with(ending)
    }

    #[get("/raw")]
    fn raw() -> Events<NestedRaw> {
        let raw = RawValue::from_string("[1,\r\n\n2]".into()).ok();
        Events::new(stream::iter([vec![BTreeMap::from([(7, Ok(raw))])]])).id(|_| "é\n\u{7f}")
    }

    #[get("/failing")]
    fn failing() -> Events<&'static str> {
        let items = stream::iter([Ok("a"), Err(ApiError::conflict("Late"))]);
        Events::try_new(items)
            .retry(Duration::from_secs(2))
            .end_with("[DONE]")
    }
}

#[actix_web::test]
async fn only_a_string_is_text_and_only_a_success_has_the_ending() {
    let client = client(Feeds).await;
    let body = json!({"items": ["a\nevent: b", {"c": "d\n"}], "ending": "[DONE]"});
    assert_eq!(
        client.post("/text").json(&body).await.text(),
        "event: item\ndata: a\ndata: event: b\n\nevent: item\ndata: {\"c\":\"d\\n\"}\n\ndata: [DONE]\n\n"
    );
    let reply = client.get("/failing").await;
    assert!(
        reply
            .text()
            .starts_with("retry: 2000\n\ndata: \"a\"\n\nevent: error\n")
    );
    assert!(!reply.text().contains("DONE"));
}

#[actix_web::test]
async fn neither_an_id_nor_nested_raw_json_can_end_its_line() {
    assert_eq!(
        client(Feeds).await.get("/raw").await.text(),
        "id: é%0A%7F\ndata: [{\"7\":{\"Ok\":[1,   2]}}]\n\n"
    );
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn another_parser_reads_the_same_text(
        texts in prop::collection::vec("(\r|\n|\0| |:|data|event: x|id|é|\u{feff}|\u{2028}|\"){0,12}", 1..5),
    ) {
        let (ending, items) = texts.split_last().unwrap();
        let body = json!({"items": items, "ending": ending}).to_string();
        let reply = InProcess::new(Api::new().controller(Feeds)).send(&Request::post("/text", JSON, body));
        let events = stream::iter([Ok::<_, Infallible>(reply.body)]).eventsource().map(Result::unwrap);
        let read = events.map(|event| (event.event, event.id, event.data)).collect::<Vec<_>>();
        let expected = texts.iter().enumerate().map(|(at, text)| {
            let name = if at < items.len() { "item" } else { "message" };
            (name.to_owned(), String::new(), text.replace("\r\n", "\n").replace('\r', "\n"))
        });
        prop_assert_eq!(read.now_or_never(), Some(expected.collect()));
    }
}
