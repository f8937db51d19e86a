//! The exact replies where two functions would get different values.

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::test::TestRequest;
use actix_web::{App, web};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::access::{note, ran};
use crate::site::Site;
use crate::support::{client, faults};
use crate::table::expect;

/// The caller owns only the team 1.
pub struct Owner;

#[extractor]
impl Owner {
    fn check(team_id: u32) -> Result<Self, ApiError> {
        (team_id == 1)
            .then_some(Self)
            .ok_or(ApiError::forbidden("Not yours"))
    }
}

struct InQuery;

#[extractor]
impl InQuery {
    fn check(#[query] team_id: u32) -> Option<Self> {
        (team_id == 1).then_some(Self)
    }
}

struct Record(u32);

#[extractor]
impl Record {
    fn load(#[body] team_id: u32) -> Self {
        note("record");
        Self(team_id)
    }
}

struct Lists;

#[extractor]
impl Lists {
    fn check(ids: Vec<u32>, _others: Vec<u32>) -> Option<Self> {
        ids.iter().all(|id| *id == 1).then_some(Self)
    }
}

#[derive(Deserialize)]
pub struct Filter {
    pub team_id: Option<u32>,
}

#[derive(Deserialize)]
struct Aliased {
    #[serde(alias = "team")]
    team_id: Option<u32>,
}

#[derive(Deserialize, Validate)]
#[serde(tag = "kind")]
enum Command {
    Move { team_id: u32 },
    Stay,
}

struct Reports;

#[controller]
impl Reports {
    #[get("/flat", require(Owner))]
    fn flat(#[bind(flat)] filter: Filter) -> Value {
        json!([filter.team_id])
    }

    #[get("/aliased", require(Owner))]
    fn aliased(#[bind(flat)] filter: Aliased) -> Value {
        json!([filter.team_id])
    }

    #[post("/beside", require(Owner))]
    fn beside(team_id: u32, #[bind(flat)] filter: Filter) -> Value {
        json!([team_id, filter.team_id])
    }

    #[post("/record", require(Owner))]
    fn record(record: Record) -> u32 {
        record.0
    }

    #[post("/lists", require(Lists))]
    fn lists(ids: Vec<u32>) -> Vec<u32> {
        ids
    }

    #[post("/tagged", require(Owner))]
    fn tagged(#[body] command: Command) -> u32 {
        match command {
            Command::Move { team_id } => team_id,
            Command::Stay => 0,
        }
    }

    #[get("/tail", tail = "positional")]
    fn tail(owner: Result<Owner, actix_web::Error>, team_id: u32) -> (bool, u32) {
        (owner.is_ok(), team_id)
    }

    #[post("/wrapped")]
    fn wrapped(checked: Result<InQuery, actix_web::Error>, #[body] team_id: u32) -> (bool, u32) {
        (checked.is_ok(), team_id)
    }
}

#[actix_web::test]
async fn a_field_gets_the_checked_value_and_another_value_is_a_duplicate() {
    #[rustfmt::skip]
    expect(&client(Reports).await, &[
        ("GET /flat?teamId=1", "[1]"),
        ("GET /flat?team_id=1", "[1]"),
        ("GET /flat?teamId=5", "403"),
        ("GET /aliased?teamId=1", "[1]"),
        ("GET /aliased?teamId=1&team=5", "400 query team_id duplicate"),
        ("POST /beside?team_id=1", "[1,1]"),
        (r#"POST /beside?team_id=1 {"team_id":"1"}"#, "[1,1]"),
        (r#"POST /beside?team_id=1 {"team_id":5}"#, "400 body team_id duplicate"),
        (r#"POST /beside?team_id=1 {"team_id":null}"#, "400 body team_id duplicate"),
        ("POST /lists [5,6]", "400 body ids duplicate"),
        (r#"POST /lists {"ids":[1]}"#, "[1]"),
        (r#"POST /tagged?team_id=1 {"kind":"Move","team_id":5}"#, "400 body team_id duplicate"),
        (r#"POST /tagged?team_id=1 {"kind":"Move","team_id":1}"#, "1"),
        (r#"POST /tagged?team_id=1 {"kind":"Stay"}"#, "0"),
        ("GET /tail/5?team_id=1", "[false,5]"),
        ("GET /tail/1", "[true,1]"),
        (r#"POST /wrapped?team_id=1 {"team_id":5}"#, "400 body team_id duplicate"),
        (r#"POST /wrapped?team_id=1 {"team_id":1}"#, "[true,1]"),
    ])
    .await;
}

#[actix_web::test]
async fn a_second_extractor_does_not_run_on_another_value() {
    let client = client(Reports).await;
    let post = |id: u32| {
        client
            .post("/record?team_id=1")
            .json(&json!({"team_id": id}))
    };
    assert_eq!(faults(&post(5).await), ["body team_id duplicate"]);
    assert_eq!(ran(), "");
    assert_eq!(post(1).await.text(), "1");
    assert_eq!(ran(), "record");
}

struct Scoped;

#[controller]
impl Scoped {
    #[get("/x", require(InQuery))]
    fn x(team_id: u32) -> u32 {
        team_id
    }
}

#[actix_web::test]
async fn a_variable_of_an_enclosing_scope_is_compared() {
    let scope = web::scope("/{team_id}").service(Api::new().controller(Scoped));
    let site = Site::new(App::new().service(scope)).await;
    assert_eq!(site.get("/1/x?team_id=1").await.text(), "1");
    let fault = &site.get("/5/x?team_id=1").await.json()["errors"][0];
    assert_eq!([&fault["in"], &fault["code"]], ["path", "duplicate"]);
}

#[actix_web::test]
async fn two_extractors_of_a_plain_handler_are_compared() {
    let handler = async |_: Owner, record: Record| record.0.to_string();
    let site = Site::new(App::new().route("/", web::post().to(handler))).await;
    for (id, expected) in [(1, "1"), (5, "400")] {
        let request = TestRequest::post().uri("/?team_id=1");
        let answer = site.send(request.set_json(json!({"team_id": id}))).await;
        assert_eq!(answer.summary(), expected);
        if expected == "400" {
            assert_eq!(answer.json()["errors"][0]["code"], "duplicate");
        }
    }
}

struct Key;

#[extractor]
impl Key {
    fn check(#[credential(header = "X-Key")] _key: &str, _team_id: u32) -> Self {
        Self
    }
}

struct Member;

#[extractor]
impl Member {
    fn check(#[credential(bearer)] token: &str, #[body] _team_id: u32) -> Option<Self> {
        (token == "good").then_some(Self)
    }
}

struct Members;

#[controller]
impl Members {
    #[post("/")]
    fn enter(_key: Key, _member: Member) {}
}

#[actix_web::test]
async fn a_refusal_of_sign_in_comes_before_a_duplicate() {
    let client = Client::new(Api::new().controller(Members)).await;
    for (token, id, status) in [("bad", 5, 401), ("good", 5, 400), ("good", 1, 204)] {
        let request = client.post("/?team_id=1").header("x-key", "k");
        let request = request.header("authorization", format!("Bearer {token}"));
        assert_eq!(request.json(&json!({"team_id": id})).await.status(), status);
    }
}
