//! What client generators and linters need: names, examples, and no wrong description.

use std::collections::HashMap;
use std::fmt;

use actix_controller::prelude::*;
use actix_web::web;
use serde::de::{Error, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::json;

use super::{document, json_body, keys, parameter, places};

#[derive(Deserialize, Validate)]
struct Note {
    #[bind(example = "Hello")]
    text: String,
}

#[derive(Deserialize)]
struct Paging {
    page: u32,
    size: Option<u64>,
}

struct Notes;

/// Short texts.
#[controller(tag = "Texts", consumes = "json")]
impl Notes {
    #[get("/{id}", operation_id = "GetNote", tag = "Reading", tag = "Texts")]
    fn show(
        #[path(example = 7)] id: i32,
        #[header] _authorization: &str,
        #[header] _accept: &str,
    ) -> i32 {
        id
    }

    #[post]
    fn add_note(note: Note) -> String {
        note.text
    }
}

struct Pasted;

#[controller]
impl Pasted {
    #[post("/{shelf}/{slug}")]
    fn json(
        _path: web::Path<(u8, String)>,
        paging: web::Query<Paging>,
        _note: web::Json<Note>,
    ) -> u64 {
        paging.size.unwrap_or(paging.page.into())
    }

    #[put("/{id}")]
    fn form(
        _id: web::Path<bool>,
        _note: Option<web::Form<Note>>,
        _rest: web::Query<HashMap<String, String>>,
    ) {
    }
}

#[test]
fn ids_tags_and_examples_are_the_apps_own() {
    let document = document(Notes);
    let (show, add) = (
        &document["paths"]["/{id}"]["get"],
        &document["paths"]["/"]["post"],
    );
    assert_eq!(
        (&show["operationId"], &show["tags"]),
        (&json!("GetNote"), &json!(["Reading", "Texts"]))
    );
    assert_eq!(
        (&add["summary"], &add["tags"]),
        (&json!("Add Note"), &json!(["Texts"]))
    );
    assert_eq!(
        document["tags"],
        json!([{"name": "Reading"}, {"name": "Texts", "description": "Short texts."}])
    );
    assert_eq!(parameter(show, "id")["example"], 7);
    assert_eq!(parameter(show, "id")["schema"]["maximum"], i32::MAX);
    assert_eq!(
        json_body(add)["properties"]["text"]["examples"],
        json!(["Hello"])
    );
    assert_eq!(places(show), ["path id!"]);
    assert_eq!(show["security"], json!([{"Authorization": []}]));
    assert_eq!(keys(&show["responses"]), ["200", "400", "default"]);
}

struct Twins;

#[controller]
impl Twins {
    #[get("/a", operation_id = "Twins.b")]
    fn a() {}

    #[get("/b")]
    fn b() {}
}

#[test]
fn two_equal_ids_are_a_mount_error() {
    let problems = Api::new()
        .controller(Twins)
        .check()
        .unwrap_err()
        .to_string();
    assert!(problems.contains("Twins::a and Twins::b both have the operation id `Twins.b`"));
}

#[test]
fn actixs_own_extractors_are_shown() {
    let paths = &document(Pasted)["paths"];
    let (json, form) = (&paths["/{shelf}/{slug}"]["post"], &paths["/{id}"]["put"]);
    assert_eq!(
        places(json),
        ["path shelf!", "path slug!", "query page!", "query size"]
    );
    assert_eq!(parameter(json, "shelf")["schema"]["maximum"], 255);
    assert_eq!(
        parameter(json, "size")["schema"],
        json!({"type": "integer", "format": "uint64", "minimum": 0, "maximum": u64::MAX})
    );
    assert_eq!(keys(&json["requestBody"]["content"]), [tests::JSON]);
    assert_eq!(json_body(json)["required"], json!(["text"]));
    assert_eq!(
        keys(&json["responses"]),
        ["200", "400", "404", "413", "415", "default"]
    );
    assert_eq!(parameter(form, "id")["schema"]["type"], "boolean");
    assert_eq!(parameter(form, "rest")["style"], "form");
    assert_eq!(keys(&form["requestBody"]["content"]), [tests::FORM]);
    assert_eq!(form["requestBody"]["required"], false);
}

struct Users;

#[controller]
impl Users {
    #[post]
    fn sign_in(_email: String, _remember: Option<bool>, _visits: &mut u8) -> Reply<u8> {
        Reply::new(1)
    }
}

#[test]
fn one_body_or_reply_is_one_component() {
    let document = Api::new().controller(Users).openapi();
    let operation = &document["paths"]["/"]["post"];
    let formats = operation["requestBody"]["content"].as_object().unwrap();
    assert_eq!(formats.len(), 4);
    for media in formats.values() {
        assert_eq!(
            media["schema"]["$ref"],
            "#/components/schemas/UsersSignInBody"
        );
    }
    for status in ["200", "2XX"] {
        assert_eq!(
            super::json_reply(operation, status)["$ref"],
            "#/components/schemas/UsersSignInResponse"
        );
    }
}

fn day<'de, D: Deserializer<'de>>(value: D) -> Result<String, D::Error> {
    struct Day;

    impl Visitor<'_> for Day {
        type Value = String;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a date")
        }

        fn visit_str<E: Error>(self, text: &str) -> Result<String, E> {
            text.parse::<jiff::civil::Date>()
                .map(|_| text.into())
                .map_err(E::custom)
        }
    }
    value.deserialize_str(Day)
}

#[derive(Deserialize)]
#[serde(try_from = "u8")]
struct Even;

impl TryFrom<u8> for Even {
    type Error = &'static str;

    fn try_from(number: u8) -> Result<Self, Self::Error> {
        number.is_multiple_of(2).then_some(Self).ok_or("odd")
    }
}

#[derive(Deserialize)]
#[expect(dead_code, reason = "it is only traced")]
struct Booking {
    #[serde(deserialize_with = "day")]
    day: String,
    name: String,
    at: jiff::civil::DateTime,
    seats: Even,
    #[serde(default)]
    note: String,
}

struct Bookings;

#[controller]
impl Bookings {
    #[post]
    fn book(_booking: Booking) {}
}

#[test]
fn tracing_says_less_where_it_is_not_sure() {
    let document = document(Bookings);
    let booking = json_body(&document["paths"]["/"]["post"]);
    assert_eq!(booking["properties"]["day"]["format"], "date");
    for field in ["name", "at"] {
        assert_eq!(booking["properties"][field], json!({"type": "string"}));
    }
    assert_eq!(booking["required"], json!(["day", "name", "at", "seats"]));
}

struct Samples;

#[controller]
impl Samples {
    #[get]
    fn show(
        #[query(split, example = "1,2")] _ids: Vec<u8>,
        #[query(example = 7)] _code: String,
        #[query(default = "yes")] _on: bool,
    ) {
    }
}

#[test]
fn an_example_or_a_default_has_its_parameters_type() {
    let document = Api::new().controller(Samples).openapi();
    let show = &document["paths"]["/"]["get"];
    assert_eq!(parameter(show, "ids")["example"], json!([1, 2]));
    assert_eq!(parameter(show, "code")["example"], "7");
    assert_eq!(parameter(show, "on")["schema"]["default"], true);
}

#[derive(Deserialize, serde::Serialize, schemars::JsonSchema)]
struct Change {
    extra: serde_json::Value,
    history: Vec<serde_json::Value>,
    #[serde(default)]
    title: Option<String>,
    #[serde(default)]
    #[expect(clippy::option_option, reason = "a PATCH can clear it")]
    year: Option<Option<bool>>,
    #[serde(default)]
    lent: bool,
}

struct Changes;

#[controller]
impl Changes {
    #[patch]
    fn change(change: Change) -> Change {
        change
    }
}

#[test]
fn no_schema_is_a_boolean_and_no_default_is_null() {
    let document = document(Changes);
    let operation = &document["paths"]["/"]["patch"];
    for schema in [json_body(operation), super::json_reply(operation, "200")] {
        assert_eq!(
            schema["properties"],
            json!({
                "extra": {},
                "history": {"type": "array", "items": {}},
                "title": {"type": ["string", "null"]},
                "year": {"type": ["boolean", "null"]},
                "lent": {"type": "boolean", "default": false},
            })
        );
    }
}
