//! Replays `recorded.json`: the same few values, as each client encoded them.
//!
//! `record/record.mjs` made the file with Chromium 156 (forms and fetch), jQuery 3.8, curl 7.88,
//! Node 20's fetch, axios 1.22, qs 6.17, openapi-fetch 0.17, requests 2.34 and httpx 0.29.

use actix_controller::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tests::{InProcess, Request};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Recording {
    client: String,
    method: String,
    uri: String,
    content_type: Option<String>,
    body: String,
}

#[derive(Deserialize, Serialize, Validate)]
struct Flat {
    title: String,
    count: u32,
    gift: bool,
    tags: Vec<String>,
}

#[derive(Deserialize, Serialize, Validate)]
struct Nested {
    title: String,
    address: Address,
    lines: Vec<Line>,
}

#[derive(Deserialize, Serialize, Validate)]
struct Address {
    city: String,
}

#[derive(Deserialize, Serialize, Validate)]
struct Line {
    sku: String,
    qty: u32,
}

#[derive(Deserialize)]
struct Attached {
    title: String,
    doc: Option<Upload>,
}

struct Arguments;

#[controller]
impl Arguments {
    #[route("/flat", method = "GET", method = "POST")]
    fn flat(title: String, count: u32, gift: bool, tags: Vec<String>) -> Flat {
        Flat {
            title,
            count,
            gift,
            tags,
        }
    }

    #[route("/nested", method = "GET", method = "POST")]
    fn nested(title: String, address: Address, lines: Vec<Line>) -> Nested {
        Nested {
            title,
            address,
            lines,
        }
    }

    #[post("/file")]
    #[post("/no-file")]
    async fn file(title: String, doc: Option<Upload>) -> std::io::Result<Value> {
        let Some(doc) = doc else {
            return Ok(json!([title]));
        };
        Ok(json!([
            title,
            doc.file_name(),
            String::from_utf8_lossy(&doc.bytes().await?)
        ]))
    }
}

struct Structs;

#[controller]
impl Structs {
    #[route("/flat", method = "GET", method = "POST")]
    fn flat(order: Flat) -> Flat {
        order
    }

    #[route("/nested", method = "GET", method = "POST")]
    fn nested(order: Nested) -> Nested {
        order
    }

    #[post("/file")]
    #[post("/no-file")]
    async fn file(order: Attached) -> std::io::Result<Value> {
        Arguments::file(order.title, order.doc).await
    }
}

fn meant(path: &str) -> Value {
    let title = "Salt & Sea + 1% é 北";
    let lines = json!([{"sku": "x", "qty": 1}, {"sku": "y", "qty": 2}]);
    match path {
        "/flat" => json!({"title": title, "count": 3, "gift": true, "tags": ["a,b", "c"]}),
        "/nested" => json!({"title": title, "address": {"city": "Köln"}, "lines": lines}),
        "/file" => json!([title, "menü \"1\"; 50%.txt", "one\r\n--two\n"]),
        "/no-file" => json!([title]),
        _ => panic!("no values are known for {path}"),
    }
}

fn replay(controller: impl Controller) {
    let recordings: Vec<Recording> = serde_json::from_str(include_str!("recorded.json")).unwrap();
    assert!(!recordings.is_empty());
    let app = InProcess::new(Api::new().controller(controller));
    let mut wrong = Vec::new();
    for Recording {
        client,
        method,
        uri,
        content_type,
        body,
    } in recordings
    {
        let mut request = Request::new(&method, &uri);
        if let Some(content_type) = content_type {
            request = request.with_body(content_type, body.as_str());
        }
        let answer = app.send(&request);
        if answer.json() != meant(uri.split('?').next().unwrap()) {
            wrong.push(format!("{client} {method} {uri} {body:?}: {}", answer.body));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn every_recording_binds_to_arguments() {
    replay(Arguments);
}

#[test]
fn every_recording_binds_to_a_struct() {
    replay(Structs);
}
