//! One route for each shape of signature. Each replies with the `Debug` text of what it bound,
//! which tells apart values that JSON would not.
//!
//! The shapes share their field names, so that one body means something to all of them.

#![allow(dead_code, reason = "fields are read through `Debug`")]

use std::collections::BTreeMap;

use actix_controller::prelude::*;
use serde::Deserialize;
use serde_json::Value;

/// The paths that bind a query or a body, by GET or POST.
pub const SHAPES: [&str; 18] = [
    "/plain",
    "/checked",
    "/strict",
    "/optional",
    "/named",
    "/shared",
    "/owned/5",
    "/scalars/5",
    "/beside/5",
    "/map",
    "/numbers",
    "/value",
    "/ids",
    "/parts",
    "/tagged",
    "/untagged",
    "/external",
    "/flattened",
];

/// The API: the [`SHAPES`], `/files`, and routes under `/head` that read the request's head.
pub fn api() -> Api {
    Api::new().controller(Shapes).controller(Head)
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Colour {
    Red,
    Green,
}

#[derive(Debug, Deserialize, Validate)]
struct Part {
    #[rule(min = 1)]
    qty: u8,
    sku: Option<String>,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Plain {
    id: u32,
    name: String,
    on: bool,
    price: Option<f64>,
    ratio: Option<f32>,
    big: Option<i128>,
    note: Option<Option<String>>,
    colour: Option<Colour>,
    tags: Vec<String>,
    main_part: Option<Part>,
    #[serde(default)]
    parts: Vec<Part>,
    extra: Option<Value>,
}

#[derive(Debug, Deserialize, Validate)]
#[serde(rename_all = "camelCase")]
struct Checked {
    #[rule(max = 1000)]
    id: u32,
    #[rule(trim, length = 1..=8)]
    name: String,
    #[serde(default)]
    on: bool,
    note: Option<Option<String>>,
    #[rule(dedup)]
    tags: Vec<String>,
    main_part: Option<Part>,
    parts: Vec<Part>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Strict {
    id: u32,
    #[serde(alias = "title")]
    name: Option<String>,
}

#[derive(Debug, Deserialize)]
#[serde(tag = "op")]
enum Tagged {
    Move { id: u32, on: Option<bool> },
    Rename { name: String },
    Stop,
}

#[derive(Debug, Deserialize)]
#[serde(untagged)]
enum Untagged {
    Both { id: u32, name: String },
    Tags { tags: Vec<String> },
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
enum External {
    MainPart(Part),
    Id(u32),
    Stop,
}

#[derive(Debug, Deserialize)]
struct Flattened {
    name: String,
    #[serde(flatten)]
    key: Key,
}

#[derive(Debug, Deserialize)]
struct Key {
    id: u32,
    on: Option<bool>,
}

struct Shapes;

#[controller]
impl Shapes {
    #[route("/plain", method = "GET", method = "POST")]
    fn plain(item: Plain) -> String {
        format!("{item:?}")
    }

    #[route("/checked", method = "GET", method = "POST")]
    fn checked(item: Checked) -> String {
        format!("{item:?}")
    }

    #[route("/strict", method = "GET", method = "POST")]
    fn strict(item: Strict) -> String {
        format!("{item:?}")
    }

    #[route("/optional", method = "GET", method = "POST")]
    fn optional(item: Option<Key>) -> String {
        format!("{item:?}")
    }

    #[route("/named", method = "GET", method = "POST")]
    fn named(
        #[bind(default = 7)] id: u32,
        #[bind(alias = "title")] name: &str,
        on: Option<bool>,
        note: Option<Option<String>>,
        #[bind(split)] tags: Vec<String>,
        main_part: Option<Part>,
        colour: Option<Colour>,
    ) -> String {
        format!("{:?}", (id, name, on, note, tags, main_part, colour))
    }

    #[route("/shared", method = "GET", method = "POST")]
    fn shared(on: Option<bool>, item: Strict) -> String {
        format!("{on:?} {item:?}")
    }

    #[route("/owned/{id}", method = "GET", method = "POST")]
    fn owned(item: Plain) -> String {
        format!("{item:?}")
    }

    #[route("/scalars/{id}", method = "GET", method = "POST")]
    fn scalars(
        id: u32,
        name: String,
        #[bind(default = true)] on: bool,
        #[query] price: Option<f64>,
        main_part: Option<u8>,
    ) -> String {
        format!("{:?}", (id, name, on, price, main_part))
    }

    #[route("/beside/{owner}", method = "GET", method = "POST")]
    fn beside(owner: u32, name: Option<String>, item: Key) -> String {
        format!("{:?}", (owner, name, item))
    }

    #[route("/map", method = "GET", method = "POST")]
    fn map(item: BTreeMap<String, Value>) -> String {
        format!("{item:?}")
    }

    #[route("/numbers", method = "GET", method = "POST")]
    fn numbers(item: BTreeMap<String, Option<i64>>) -> String {
        format!("{item:?}")
    }

    #[route("/value", method = "GET", method = "POST")]
    fn value(item: Value) -> String {
        format!("{item:?}")
    }

    #[route("/ids", method = "GET", method = "POST")]
    fn ids(id: Vec<u32>) -> String {
        format!("{id:?}")
    }

    #[route("/parts", method = "GET", method = "POST")]
    fn parts(parts: Vec<Part>) -> String {
        format!("{parts:?}")
    }

    #[route("/tagged", method = "GET", method = "POST")]
    fn tagged(item: Tagged) -> String {
        format!("{item:?}")
    }

    #[route("/untagged", method = "GET", method = "POST")]
    fn untagged(item: Untagged) -> String {
        format!("{item:?}")
    }

    #[route("/external", method = "GET", method = "POST")]
    fn external(item: External) -> String {
        format!("{item:?}")
    }

    #[route("/flattened", method = "GET", method = "POST")]
    fn flattened(item: Flattened) -> String {
        format!("{item:?}")
    }

    /// Replies with the file names, and then with everything else.
    #[post("/files")]
    async fn files(doc: Vec<Upload>, params: Params) -> std::io::Result<(Vec<String>, String)> {
        let mut contents = Vec::new();
        for file in &doc {
            contents.push((file.content_type(), file.bytes().await?));
        }
        let names = doc
            .iter()
            .filter_map(Upload::file_name)
            .map(String::from)
            .collect();
        Ok((names, format!("{contents:?} {}", params.all())))
    }
}

struct Head;

#[controller("/head")]
impl Head {
    #[get("/headers")]
    fn headers(
        #[header] x_text: Option<String>,
        #[header(split)] x_list: Vec<u32>,
        #[cookie] lang: Option<String>,
        #[server] server_name: Option<String>,
        #[out(header = "X-Echo")] header_echo: &mut Option<String>,
        #[out(cookie = "echo")] cookie_echo: &mut Option<String>,
    ) -> String {
        header_echo.clone_from(&lang);
        cookie_echo.clone_from(&x_text);
        format!("{:?}", (x_text, x_list, lang, server_name))
    }

    #[get("/time")]
    fn time(
        #[query(timestamp)] at: i64,
        #[query(name = "at", timestamp = "Europe/Berlin")] local: i64,
    ) -> (i64, i64) {
        (at, local)
    }

    #[get("/keys/{key}/{rest}*")]
    fn keys(key: String, rest: String) -> (String, String) {
        (key, rest)
    }

    #[get("/pairs", tail = "pairs")]
    fn pairs(id: Option<u32>, tags: Vec<String>) -> String {
        format!("{id:?} {tags:?}")
    }

    #[get("/positional", tail = "positional")]
    fn positional(id: u32, name: Option<String>) -> String {
        format!("{id} {name:?}")
    }
}
