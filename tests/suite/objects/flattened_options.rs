//! serde hides the errors inside a flattened `Option`, here of types without `Validate`.

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::json;
use tests::{FORM, JSON};

use crate::both_paths::expect_values;
use crate::support::client;
use crate::table::{echo_controller, expect_from_all_text};

#[derive(Deserialize, Serialize)]
struct Span {
    start: u32,
    end: Option<f64>,
}

#[derive(Deserialize, Serialize)]
enum Order {
    Up,
}

#[derive(Deserialize, Serialize)]
struct Sorting {
    order: Order,
    by: Vec<u8>,
    stable: bool,
}

#[derive(Deserialize, Serialize)]
#[serde(untagged)]
enum Who {
    Id(u64),
    Name(String),
    Team { team: String },
}

#[derive(Deserialize, Serialize)]
struct Owner {
    who: Who,
}

#[derive(Deserialize, Serialize)]
struct Area {
    corner: Span,
}

#[derive(Deserialize, Serialize)]
struct Filter {
    who: Option<Who>,
}

#[derive(Deserialize, Serialize)]
struct Report {
    #[serde(flatten)]
    filter: Filter,
    #[serde(flatten)]
    area: Option<Area>,
}

#[derive(Deserialize, Serialize)]
struct Search {
    #[serde(flatten)]
    span: Option<Span>,
    #[serde(flatten)]
    sorting: Option<Sorting>,
    #[serde(flatten)]
    owner: Option<Owner>,
}

#[derive(Deserialize, Serialize)]
#[serde(tag = "op")]
enum Command {
    Find(Search),
}

fn or_zero<'de, D: Deserializer<'de>>(value: D) -> Result<u32, D::Error> {
    Ok(u32::deserialize(value).unwrap_or(0))
}

#[derive(Deserialize, Serialize)]
#[serde(tag = "op")]
enum Lenient {
    Count {
        #[serde(deserialize_with = "or_zero")]
        n: u32,
    },
}

echo_controller!(Searches {
    "/search" => search(Search),
    "/report" => report(Report),
    "/searches" => searches(Vec<Search>),
    "/command" => command(Command),
    "/lenient" => lenient(Lenient),
});

#[actix_web::test]
async fn valid_text_fills_a_flattened_option() {
    let client = client(Searches).await;
    #[rustfmt::skip]
    expect_from_all_text(&client, &[
        ("/search?start=3", r#"{"start":3,"end":null}"#),
        ("/search?start=03&end=4.50", r#"{"start":3,"end":4.5}"#),
        ("/search?start=3&end=", r#"{"start":3,"end":null}"#),
        ("/search?start=3&order=up&by=1&stable=on", r#"{"start":3,"end":null,"order":"Up","by":[1],"stable":true}"#),
        ("/searches?v[0][start]=3&v[1][start]=4", r#"[{"start":3,"end":null},{"start":4,"end":null}]"#),
        ("/command?op=Find&start=3", r#"{"op":"Find","start":3,"end":null}"#),
        ("/search?start=&end=", "{}"),
        ("/search?other=1", "{}"),
    ])
    .await;
}

#[actix_web::test]
async fn json_must_have_the_types_of_the_fields_on_both_paths() {
    #[rustfmt::skip]
    let rows = [
        ("/search", JSON, r#"{"start":3}"#, json!({"start": 3, "end": null})),
        ("/search", JSON, r#"{"start":"3"}"#, json!({})),
    ];
    expect_values(Searches, &rows).await;
}

#[actix_web::test]
async fn every_item_of_a_long_list_gets_its_flattened_option() {
    let pairs: Vec<_> = (0..200).map(|at| format!("v[{at}][start]={at}")).collect();
    let reply = client(Searches)
        .await
        .post("/searches")
        .body(FORM, pairs.join("&"))
        .await;
    let expected: Vec<_> = (0..200)
        .map(|at| json!({"start": at, "end": null}))
        .collect();
    assert_eq!(reply.json(), json!(expected));
}

#[actix_web::test]
async fn a_refusal_that_the_type_has_dealt_with_stands() {
    #[rustfmt::skip]
    expect_from_all_text(&client(Searches).await, &[
        ("/search?who=007&start=3", r#"{"start":3,"end":null,"who":"007"}"#),
        ("/lenient?op=Count&n=5", r#"{"op":"Count","n":5}"#),
        ("/lenient?op=Count&n=x", r#"{"op":"Count","n":0}"#),
        ("/lenient?op=Count&n=", r#"{"op":"Count","n":0}"#),
    ])
    .await;
}

#[actix_web::test]
async fn nested_keys_reach_a_field_that_hides_its_errors() {
    #[rustfmt::skip]
    expect_from_all_text(&client(Searches).await, &[
        ("/report?who[team]=red", r#"{"who":{"team":"red"}}"#),
        ("/report?who.team=red&corner.start=3", r#"{"who":{"team":"red"},"corner":{"start":3,"end":null}}"#),
        ("/search?who[team]=red", r#"{"who":{"team":"red"}}"#),
        ("/search?start=3&start=3", r#"{"start":3,"end":null}"#),
    ])
    .await;
}
