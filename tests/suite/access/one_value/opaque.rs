//! Types and options that the library cannot see into get no value past an extractor.

use std::collections::BTreeMap;

use actix_controller::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Value, json};

use crate::both_paths::clients;
use crate::support::{client, ok};
use crate::table::{expect, send};

struct OwnAccount;

#[extractor]
impl OwnAccount {
    fn check(account: u32) -> Option<Self> {
        (account == 1).then_some(Self)
    }
}

struct Language;

#[extractor]
impl Language {
    fn read(#[query] _lang: Option<String>) -> Self {
        Self
    }
}

struct Seen(Value);

#[extractor]
impl Seen {
    fn read(all: BTreeMap<String, Value>) -> Self {
        Self(json!(all))
    }
}

#[derive(Deserialize, Serialize)]
struct Doc(Value);

#[derive(Deserialize, Serialize, Validate)]
struct Owned {
    account: u32,
}

#[derive(Deserialize, Serialize)]
struct Flattened {
    #[serde(flatten)]
    owned: Owned,
}

#[derive(Deserialize, Serialize)]
#[serde(tag = "op")]
enum Tagged {
    Close { account: u32 },
}

#[derive(Deserialize, Serialize)]
#[serde(untagged)]
enum Untagged {
    Close { account: u32 },
}

#[derive(Deserialize, Serialize, Validate)]
#[serde(from = "Value")]
struct Converted {
    other: Value,
}

impl From<Value> for Converted {
    fn from(other: Value) -> Self {
        Self { other }
    }
}

#[derive(Deserialize, Serialize, Validate)]
struct AroundOpaque {
    #[serde(flatten)]
    inner: Flattened,
}

macro_rules! accounts {
    ($($path:literal $method:ident $type:ty;)*) => {
        const PATHS: &[&str] = &[$($path),*];

        struct Accounts;

        #[controller("/{account}", require(OwnAccount))]
        impl Accounts {$(
            #[post($path)]
            fn $method(#[body] doc: $type) -> Value {
                json!(doc)
            }
        )*}
    };
}

accounts! {
    "/newtype" newtype Doc;
    "/raw" raw Box<RawValue>;
    "/flattened" flattened Flattened;
    "/tagged" tagged Tagged;
    "/untagged" untagged Untagged;
    "/converted" converted Converted;
    "/around" around AroundOpaque;
}

#[actix_web::test]
async fn a_type_whose_fields_are_unknown_is_compared_by_the_keys_that_it_is_given() {
    for client in clients(Api::new().controller(Accounts)).await {
        for path in PATHS {
            let line = |members| format!("POST /1{path} {members}");
            for members in [
                r#"{"op":"Close","account":8}"#,
                r#"{"doc":{"op":"Close","account":8}}"#,
            ] {
                expect(&client, &[(&line(members), "400 body account duplicate")]).await;
            }
            let reply = send(&client, &line(r#"{"op":"Close","account":1}"#)).await;
            assert!(ok(&reply).to_string().contains(r#""account":1"#), "{path}");
        }
    }
}

struct Documents;

#[controller]
impl Documents {
    #[post("/translated", require(Language))]
    fn translated(#[body] _doc: Value) {}

    #[post("/maps")]
    fn maps(seen: Seen, #[body] doc: BTreeMap<String, Value>) -> [usize; 2] {
        [
            seen.0.as_object().map_or(0, serde_json::Map::len),
            doc.len(),
        ]
    }

    #[post("/wide/{account}", require(OwnAccount))]
    fn wide(#[body] doc: BTreeMap<String, Value>) -> usize {
        doc.len()
    }
}

#[actix_web::test]
async fn a_value_that_the_extractor_could_not_see_is_refused_in_true_words() {
    let reply = send(
        &client(Documents).await,
        r#"POST /translated {"lang":"fr"}"#,
    )
    .await;
    let message =
        "lang is also read as lang from the query, and must be sent there with the same value";
    let fault = json!({"in": "body", "name": "lang", "code": "duplicate", "message": message});
    assert_eq!(reply.json()["errors"], json!([fault]));
}

#[actix_web::test]
async fn a_very_wide_object_is_compared_too() {
    let filler: String = (0..3000).map(|key| format!(r#""k{key}":0,"#)).collect();
    let rows = [
        ("/wide/1", r#""account":1"#, "3001"),
        ("/wide/1", r#""account":8"#, "400 body account duplicate"),
        (
            "/wide/1",
            r#""\u0061ccount":8"#,
            "400 body account duplicate",
        ),
        ("/maps", r#""a":1"#, "[3001,3001]"),
        ("/maps?a=1", r#""a":1"#, "[3001,3001]"),
        ("/maps?a=2", r#""a":1"#, "400 body a duplicate"),
        ("/maps", r#""doc":{"k7":0}"#, "[3001,1]"),
        ("/maps", r#""doc":{"k7":1}"#, "400 body k7 duplicate"),
        ("/maps", r#""all":{"k7":1}"#, "400 body k7 duplicate"),
    ];
    for client in clients(Api::new().controller(Documents)).await {
        for (uri, last, expected) in rows {
            let reply = send(&client, &format!("POST {uri} {{{filler}{last}}}")).await;
            assert_eq!(crate::table::summary(&reply), expected, "{uri} {last}");
        }
    }
}

struct NotTrash;

#[extractor]
impl NotTrash {
    fn check(folder: &str) -> Option<Self> {
        (folder != "trash").then_some(Self)
    }
}

struct NotTrashInAnyCase;

#[extractor]
impl NotTrashInAnyCase {
    fn check(#[bind(parse = to_lower)] folder: String) -> Option<Self> {
        (folder != "trash").then_some(Self)
    }
}

#[expect(
    clippy::unnecessary_wraps,
    reason = "`parse` takes a function that can fail"
)]
fn to_lower(text: &str) -> Result<String, String> {
    Ok(text.to_lowercase())
}

struct Folders;

#[controller]
impl Folders {
    #[get("/parsed", require(NotTrash))]
    fn parsed(#[bind(parse = to_lower)] _folder: String) {}

    #[get("/each", require(NotTrash))]
    fn each(#[bind(parse = to_lower)] _folder: Vec<String>) {}

    #[get("/raw", require(NotTrash))]
    fn raw(#[bind(raw)] _folder: String) {}

    #[get("/same", require(NotTrashInAnyCase))]
    fn fine_with_the_same_function(#[bind(parse = to_lower)] _folder: Option<String>) {}

    #[get("/own", require(NotTrash))]
    fn fine_into_its_own_type(
        #[bind(parse = str::parse::<std::path::PathBuf>)] _folder: std::path::PathBuf,
    ) {
    }
}

#[test]
fn parse_into_the_same_type_and_raw_text_are_mount_errors() {
    let lacks = |option, method| {
        format!("would check `folder` without the `{option}` that `Folders::{method}` applies")
    };
    let api = Api::new().controller(Folders);
    let plain = api.check().unwrap_err().to_string();
    let escaping = api.escape_html().check().unwrap_err().to_string();
    assert!(
        plain.contains(&lacks("parse", "parsed")) && plain.contains(&lacks("parse", "each")),
        "{plain}"
    );
    assert!(
        !plain.contains("`raw`") && escaping.contains(&lacks("raw", "raw")),
        "{escaping}"
    );
    assert!(!escaping.contains("fine"), "{escaping}");
}
