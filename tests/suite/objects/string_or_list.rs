//! The faults inside an `untagged` enum, and an object that stands in place of a list.

use actix_controller::prelude::*;
use serde::Deserialize;
use serde_json::json;

use crate::support::client;
use crate::table::expect;

#[derive(Deserialize, Validate)]
struct Part {
    #[rule(not_blank)]
    text: String,
}

#[derive(Deserialize, Validate)]
#[serde(untagged)]
enum Content {
    Text(String),
    Parts(Vec<Part>),
    Link { url: String, depth: u8 },
}

#[derive(Deserialize, Validate)]
#[serde(untagged)]
enum Ambiguous {
    Part(Part),
    Link { url: String },
}

#[derive(Deserialize)]
struct Line {
    note: Option<String>,
}

struct Messages;

#[controller]
impl Messages {
    #[post("/content")]
    fn content(#[bind(name = "content")] _content: Content) {}

    #[post("/ambiguous")]
    fn ambiguous(#[bind(name = "content")] _content: Ambiguous) {}

    #[post("/lines")]
    fn lines(lines: Vec<Line>) -> Vec<Option<String>> {
        lines.into_iter().map(|line| line.note).collect()
    }
}

#[actix_web::test]
async fn the_only_variant_of_the_kind_that_was_sent_names_the_faults() {
    let client = client(Messages).await;
    #[rustfmt::skip]
    expect(&client, &[
        (r#"POST /content {"content":"a"}"#, "204"),
        (r#"POST /content {"content":[{"text":" "},{}]}"#, "400 body content[0].text not_blank, body content[1].text missing"),
        (r#"POST /content {"content":{"depth":300}}"#, "400 body content.url missing, body content.depth invalid"),
        ("POST /content content[0][other]=a", "400 body content[0].text missing"),
        (r#"POST /ambiguous {"content":{}}"#, "400 body content invalid"),
    ])
    .await;
    let reply = client
        .post("/content")
        .json(&json!({"content": [{}]}))
        .await;
    assert_eq!(reply.json()["detail"], "content[0].text is required");
}

#[actix_web::test]
async fn items_under_keys_that_are_no_indexes_are_refused() {
    #[rustfmt::skip]
    expect(&client(Messages).await, &[
        ("POST /lines lines[new_a].note=x&lines[new_b].note=y", "400 body lines[0].new_a invalid"),
        (r#"POST /lines {"lines":{"new_a":{"note":"x"}}}"#, "400 body lines[0].new_a invalid"),
        ("POST /lines lines[note]=x&lines[other]=y", r#"["x"]"#),
        (r#"POST /lines {"lines":[{"other":1}]}"#, "[null]"),
    ])
    .await;
}
