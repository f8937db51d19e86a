//! A key with dots or brackets means the same to an argument, a field and `Params`.

use std::collections::BTreeMap;

use actix_controller::Params;
use actix_controller::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::support::client;
use crate::table::{echo_controller, expect, expect_from_all_text};

#[derive(Deserialize, Serialize, Validate)]
struct Event {
    #[serde(rename = "event.id")]
    id: Option<u64>,
    #[serde(rename = "page[size]")]
    size: Option<u8>,
}

#[derive(Deserialize, Serialize)]
struct Hook {
    #[serde(flatten)]
    event: Event,
}

#[derive(Deserialize, Serialize, Validate)]
struct CheckedHook {
    #[serde(flatten)]
    event: Event,
}

#[derive(Deserialize, Serialize)]
struct WithRest {
    id: u8,
    #[serde(flatten)]
    rest: BTreeMap<String, String>,
}

#[derive(Deserialize, Serialize)]
struct Sizes {
    size: Option<u32>,
    #[serde(rename = "size.max")]
    max: Option<u32>,
}

#[derive(Deserialize, Serialize)]
struct FlatSizes {
    #[serde(flatten)]
    sizes: Sizes,
}

#[derive(Deserialize, Serialize)]
struct Point {
    x: u32,
    y: u32,
}

echo_controller!(Objects {
    "/hook" => hook(Hook),
    "/checked" => checked(CheckedHook),
    "/rest" => rest(WithRest),
    "/sizes" => sizes(Sizes),
    "/flat-sizes" => flat_sizes(FlatSizes),
    "/texts" => texts(Vec<String>),
    "/numbers" => numbers(Vec<u8>),
});

struct Arguments;

#[controller]
impl Arguments {
    #[route("/size", method = "GET", method = "POST")]
    fn size(size: Option<u32>, #[bind(name = "size.max")] max: Option<u32>) -> Value {
        json!([size, max])
    }

    #[route("/button", method = "GET", method = "POST")]
    fn button(go: Option<String>, #[bind(name = "go.x")] x: u32) -> Value {
        json!([go, x])
    }

    #[route("/point", method = "GET", method = "POST")]
    fn point(go: Point) -> Point {
        go
    }

    #[route("/token", method = "GET", method = "POST")]
    fn token(params: Params) -> Value {
        json!([params.get("verify.token"), params.get("verify")])
    }

    #[route("/all", method = "GET", method = "POST")]
    fn all(params: Params) -> Value {
        params.all()
    }
}

#[actix_web::test]
async fn a_flattened_field_or_map_gets_a_key_as_it_was_written() {
    let both = r#"{"event.id":31,"page[size]":5}"#;
    #[rustfmt::skip]
    expect_from_all_text(&client(Objects).await, &[
        ("/hook?event.id=31&page[size]=5", both),
        ("/checked?event.id=31&page[size]=5", both),
        ("/hook?event.other=1", r#"{"event.id":null,"page[size]":null}"#),
        ("/checked?event.id=x", "400 query event.id invalid"),
        ("/rest?id=1&event.id=31&a[b]=c&d=e", r#"{"id":1,"a[b]":"c","d":"e","event.id":"31"}"#),
    ])
    .await;
}

#[actix_web::test]
async fn a_scalar_is_not_disturbed_by_a_dotted_name_beside_it() {
    #[rustfmt::skip]
    expect_from_all_text(&client(Arguments).await, &[
        ("/size?size.max=4", "[null,4]"),
        ("/size?size=2&size.max=4", "[2,4]"),
        ("/size?size.max=4&size=2", "[2,4]"),
        ("/button?go.x=3&go.y=4&go=Send", r#"["Send",3]"#),
        ("/button?go.x=3&go.y=4", "[null,3]"),
        ("/point?go.x=3&go.y=4&go=Send", r#"{"x":3,"y":4}"#),
    ])
    .await;
    #[rustfmt::skip]
    expect_from_all_text(&client(Objects).await, &[
        ("/sizes?size.max=4", r#"{"size":null,"size.max":4}"#),
        ("/sizes?size=2&size.max=4", r#"{"size":2,"size.max":4}"#),
        ("/flat-sizes?size.max=4", r#"{"size":null,"size.max":4}"#),
        ("/flat-sizes?size=2&size.max=4", r#"{"size":2,"size.max":4}"#),
    ])
    .await;
}

#[actix_web::test]
async fn a_hidden_blank_before_a_list_is_no_item() {
    #[rustfmt::skip]
    expect_from_all_text(&client(Objects).await, &[
        ("/texts?v=&v[]=m", r#"["m"]"#),
        ("/texts?v=&v[]=m&v[]=", r#"["m",""]"#),
        ("/texts?v=&v[0]=m", r#"["m"]"#),
        ("/numbers?v=&v[]=1&v[]=2", "[1,2]"),
        ("/numbers?v[]=", "[]"),
        ("/numbers?v[]=1&v[]=", "400 query v[1] missing"),
    ])
    .await;
}

#[actix_web::test]
async fn params_gives_what_an_argument_would_get() {
    let client = client(Arguments).await;
    #[rustfmt::skip]
    expect_from_all_text(&client, &[
        ("/token?verify.token=x", r#"["x",null]"#),
        ("/token?verify[token]=x", r#"["x",null]"#),
        ("/token?verify=y&verify.token=x", r#"["x","y"]"#),
        ("/all?p[0]=a&p[1]=b", r#"{"p":["a","b"]}"#),
        ("/all?p[0][q]=a", r#"{"p":[{"q":"a"}]}"#),
    ])
    .await;
    #[rustfmt::skip]
    expect(&client, &[
        (r#"POST /token {"verify.token":"x"}"#, r#"["x",null]"#),
        (r#"POST /all {"a":1,"a":1}"#, r#"{"a":1}"#),
        (r#"POST /all {"o":{"a":1,"a":2}}"#, r#"{"o":{"a":1}}"#),
    ])
    .await;
}
