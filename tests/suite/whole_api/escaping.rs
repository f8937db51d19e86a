//! `Api::escape_html` and `raw`.

use std::collections::BTreeMap;

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::rules::formats::{answers, echoes};
use crate::support::{client, ok};

#[derive(Deserialize, Serialize, Validate)]
struct Post {
    #[rule(length = ..=3)]
    title: String,
    #[bind(raw)]
    html: String,
    tags: Vec<String>,
    author: Author,
}

#[derive(Deserialize, Serialize)]
struct Author {
    name: String,
}

#[derive(Deserialize, Serialize, Validate)]
#[serde(tag = "kind")]
enum Entry {
    Post {
        #[serde(flatten)]
        post: Post,
    },
}

#[derive(Deserialize, Serialize, Validate)]
#[serde(untagged)]
enum Either {
    Count(u32),
    Note { text: String },
}

struct Blog;

#[controller]
impl Blog {
    #[post("/posts")]
    fn post(post: Post) -> Post {
        post
    }

    #[post("/tagged")]
    fn tagged(entry: Entry) -> Post {
        let Entry::Post { post } = entry;
        post
    }

    #[post("/untagged")]
    fn untagged(either: Either) -> Either {
        either
    }

    #[post("/arguments")]
    fn arguments(
        #[rule(length = 3)] text: String,
        borrowed: &str,
        #[bind(raw)] html: String,
        #[rule(escape_html)] once: String,
    ) -> Value {
        json!([text, borrowed, html, once])
    }

    #[post("/untyped")]
    fn untyped(
        author: Author,
        #[body(name = "map")] map: BTreeMap<String, String>,
        any: Value,
    ) -> Value {
        json!([author, map, any])
    }

    #[get("/sources/{path}")]
    fn sources(
        path: String,
        query: Option<String>,
        #[header] x_note: String,
        #[cookie] note: String,
    ) -> Value {
        json!([path, query, x_note, note])
    }
}

const SENT: &str = "<b>";
const ESCAPED: &str = "&lt;b&gt;";

async fn escaping() -> Client {
    Client::new(Api::new().escape_html().controller(Blog)).await
}

fn post(text: &str) -> Value {
    json!({"title": text, "html": SENT, "tags": [text], "author": {"name": text}})
}

#[actix_web::test]
async fn it_is_off_by_default() {
    echoes(&client(Blog).await, "/posts", post(SENT)).await;
}

#[actix_web::test]
async fn arguments_are_escaped_once_after_their_rules_unless_raw() {
    let sent = json!({"text": SENT, "borrowed": SENT, "html": SENT, "once": SENT});
    answers(
        &escaping().await,
        "/arguments",
        sent,
        json!([ESCAPED, ESCAPED, SENT, ESCAPED]),
    )
    .await;
}

#[actix_web::test]
async fn fields_are_escaped_at_any_depth_unless_raw() {
    answers(&escaping().await, "/posts", post(SENT), post(ESCAPED)).await;
}

#[actix_web::test]
async fn values_that_serde_buffers_are_escaped_once_after_their_rules() {
    let mut sent = post(SENT);
    sent["kind"] = json!("Post");
    answers(&escaping().await, "/tagged", sent, post(ESCAPED)).await;
}

#[actix_web::test]
async fn an_untagged_enum_is_escaped_once_as_it_is_read() {
    let (sent, escaped) = (json!({"text": SENT}), json!({"text": ESCAPED}));
    answers(&escaping().await, "/untagged", sent, escaped).await;
}

#[actix_web::test]
async fn text_in_types_without_validate_is_escaped() {
    let shape = |text| {
        [
            json!({"name": text}),
            json!({"k": text}),
            json!({"k": [text]}),
        ]
    };
    let [author, map, any] = shape(SENT);
    answers(
        &escaping().await,
        "/untyped",
        json!({"author": author, "map": map, "any": any}),
        json!(shape(ESCAPED)),
    )
    .await;
}

#[actix_web::test]
async fn every_source_is_escaped() {
    let client = escaping().await;
    let reply = client
        .get("/sources/%3Cb%3E?query=%3Cb%3E")
        .header("x-note", SENT)
        .cookie("note", SENT)
        .await;
    assert_eq!(ok(&reply), json!([ESCAPED, ESCAPED, ESCAPED, ESCAPED]));
}

#[derive(Deserialize, Serialize)]
struct Plain {
    a: String,
}

#[derive(Deserialize, Serialize, Validate)]
struct Ruled {
    #[rule(length = 1)]
    b: String,
}

#[derive(Deserialize, Serialize, Validate)]
struct Both {
    #[serde(flatten)]
    plain: Plain,
    #[serde(flatten)]
    ruled: Ruled,
}

struct Flattened;

#[controller]
impl Flattened {
    #[post]
    fn both(both: Both) -> Both {
        both
    }
}

#[actix_web::test]
async fn flattened_structs_with_and_without_rules_are_each_escaped_once() {
    let client = Client::new(Api::new().escape_html().controller(Flattened)).await;
    let reply = client.post("/").json(&json!({"a": "<", "b": "<"})).await;
    assert_eq!(ok(&reply), json!({"a": "&lt;", "b": "&lt;"}));
}
