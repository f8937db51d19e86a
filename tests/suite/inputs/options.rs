//! The options that every source attribute takes.

use actix_controller::prelude::*;
use actix_web::web::Json;
use serde::{Deserialize, Serialize};

use crate::support::{client, ok};
use crate::table::{echo_controller, expect, expect_from_all_text};

#[derive(Default, Deserialize, Serialize)]
struct Range {
    from: u32,
    to: u32,
}

const PAGE: u32 = 20;

echo_controller!(Options {
    "/zero" => zero(#[bind(default)] u32),
    "/expression" => expression(#[bind(default = PAGE * 2)] u32),
    "/text" => text(#[bind(default = "guest")] String),
    "/parsed" => parsed(#[bind(default = "yes")] bool),
    "/list" => list(#[bind(split, default = "4,5,6")] Vec<u32>),
    "/object" => object(#[bind(name = "v", default)] Range),
    "/json" => json_object(#[bind(json)] Range),
    "/json-list" => json_list(#[bind(json)] Vec<u32>),
    "/timestamp" => timestamp(#[bind(timestamp)] i64),
    "/hidden" => hidden(#[bind(hidden, raw)] String),
});

#[actix_web::test]
async fn a_default_is_the_types_own_an_expression_or_text() {
    let rows = [
        ("/zero?w=1", "0"),
        ("/expression?w=1", "40"),
        ("/text?w=1", r#""guest""#),
        ("/text?v=", r#""""#),
        ("/parsed?w=1", "true"),
        ("/parsed?v=no", "false"),
        ("/list?w=1", "[4,5,6]"),
        ("/list?v=1", "[1]"),
        ("/object?w=1", r#"{"from":0,"to":0}"#),
    ];
    expect_from_all_text(&client(Options).await, &rows).await;
}

#[actix_web::test]
async fn json_reads_the_text_as_json() {
    let client = client(Options).await;
    let rows = [
        (
            "/json?v=%7B%22from%22:1,%22to%22:2%7D",
            r#"{"from":1,"to":2}"#,
        ),
        ("/json?v=%7B%22from%22:1%7D", "400 query v.to missing"),
        ("/json?v=%7B", "400 query v invalid"),
        ("/json-list?v=[1,2]", "[1,2]"),
    ];
    expect_from_all_text(&client, &rows).await;
    let rows = [
        (r#"POST /json-list {"v":"[1,2]"}"#, "[1,2]"),
        (r#"POST /json-list {"v":[1,2]}"#, "[1,2]"),
    ];
    expect(&client, &rows).await;
}

#[actix_web::test]
async fn timestamp_hidden_and_raw_arguments_bind() {
    let rows = [
        ("/timestamp?v=1970-01-02T00:00:00Z", "86400"),
        ("/hidden?v=%3Cb%3E", r#""<b>""#),
    ];
    expect_from_all_text(&client(Options).await, &rows).await;
}

/// Has no `Deserialize`.
struct Colour(u32);

fn colour(text: &str) -> Result<Colour, &'static str> {
    u32::from_str_radix(text, 16)
        .map(Colour)
        .map_err(|_| "must be hexadecimal")
}

struct Custom;

#[controller]
impl Custom {
    #[post("/user/{id}")]
    fn merged(#[bind(merge, split)] id: Vec<u32>) -> Json<Vec<u32>> {
        Json(id)
    }

    #[route("/colour", method = "GET", method = "POST")]
    fn parsed(#[bind(parse = colour)] v: Colour) -> u32 {
        v.0
    }

    #[get("/closure")]
    fn closure(
        #[header(parse = |text: &str| u32::from_str_radix(text, 2), default = "11")] x_bits: u32,
    ) -> u32 {
        x_bits
    }

    #[get("/optional")]
    fn optional(#[query(parse = colour)] v: Option<Colour>) -> Json<Option<u32>> {
        Json(v.map(|colour| colour.0))
    }
}

#[actix_web::test]
async fn merge_gathers_a_list_from_all_its_sources_in_order() {
    let rows = [
        ("POST /user/1", "[1]"),
        ("POST /user/1?id=2,3", "[1,2,3]"),
        ("POST /user/1,2?id=3 id=4&id=5", "[1,2,3,4,5]"),
        (r#"POST /user/1?id=2 {"id":[3,4]}"#, "[1,2,3,4]"),
    ];
    expect(&client(Custom).await, &rows).await;
}

#[actix_web::test]
async fn parse_takes_the_place_of_deserialize() {
    let client = client(Custom).await;
    let rows = [
        ("/colour?v=ff", "255"),
        ("/colour?v=red", "400 query v invalid"),
        ("/colour?w=1", "400 query v missing"),
    ];
    expect_from_all_text(&client, &rows).await;
    let rows = [
        (r#"POST /colour {"v":"ff"}"#, "255"),
        ("GET /closure", "3"),
        ("GET /optional", "null"),
        ("GET /optional?v=10", "16"),
        ("GET /optional?v=red", "400 query v invalid"),
    ];
    expect(&client, &rows).await;
    assert_eq!(ok(&client.get("/closure").header("x-bits", "101").await), 5);

    let reply = client.get("/colour?v=red").await.json();
    let message = reply["errors"][0]["message"].as_str().unwrap();
    assert!(message.ends_with("must be hexadecimal"), "{message}");
}
