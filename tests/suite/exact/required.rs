//! The rule `required`, and `code`.

use std::collections::BTreeMap;

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::expect_on_both_paths;
use crate::table::send;

#[derive(Deserialize, Serialize, Validate)]
struct NewKey {
    #[rule(required)]
    actions: Vec<String>,
    #[rule(required)]
    #[serde(alias = "until")]
    expires: Option<u32>,
    #[rule(max = 100, code = "bad_limit")]
    limit: Option<u8>,
}

#[derive(Deserialize, Serialize, Validate)]
#[serde(tag = "op")]
enum Command {
    Grant {
        #[serde(flatten)]
        key: NewKey,
    },
    Revoke,
}

#[derive(Deserialize, Serialize, Validate)]
struct Worded {
    #[rule(required, code = "no_tags", message = "name the tags")]
    tags: BTreeMap<String, u8>,
    #[rule(not_null, code = "no_clearing")]
    title: Option<String>,
    #[rule(each(min = 1), code = "bad_size")]
    sizes: Vec<u8>,
}

struct Keys;

#[controller]
impl Keys {
    #[route("/members", method = "GET", method = "PUT")]
    fn members(#[rule(required)] members: Vec<u32>) -> Value {
        json!(members)
    }

    #[put("/owner")]
    fn owner(#[rule(required)] owner: Option<u32>) -> Value {
        json!(owner)
    }

    #[put("/labels")]
    fn labels(#[rule(required)] labels: BTreeMap<String, u8>) -> Value {
        json!(labels)
    }

    #[post("/keys")]
    fn key(key: NewKey) -> NewKey {
        key
    }

    #[post("/commands")]
    fn commands(commands: Vec<Command>) -> usize {
        commands.len()
    }

    #[post("/worded")]
    fn worded(_worded: Worded, #[rule(required, code = "no_ids")] _ids: Vec<u8>) {}
}

#[actix_web::test]
async fn an_argument_has_to_be_sent() {
    #[rustfmt::skip]
    expect_on_both_paths(Api::new().controller(Keys), &[
        (r#"PUT /members {"members":[1]}"#, "[1]"),
        (r#"PUT /members {"members":[]}"#, "[]"),
        ("PUT /members []", "[]"),
        ("PUT /members members=", "[]"),
        (r#"PUT /members {"memebrs":[1]}"#, "400 body members missing"),
        (r#"PUT /members {"members":null}"#, "400 body members missing"),
        ("PUT /members", "400 body members missing"),
        ("GET /members", "400 query members missing"),
        (r#"PUT /owner {"owner":7}"#, "7"),
        (r#"PUT /owner {"owner":null}"#, "null"),
        ("PUT /owner owner=", "null"),
        ("PUT /owner {}", "400 body owner missing"),
        (r#"PUT /labels {"labels":{}}"#, "{}"),
        ("PUT /labels {}", "{}"),
        ("PUT /labels?a=1", r#"{"a":1}"#),
        ("PUT /labels", "400 body labels missing"),
    ])
    .await;
}

#[actix_web::test]
async fn a_field_has_to_be_sent_at_any_depth() {
    let empty = r#"{"actions":[],"expires":null,"limit":null}"#;
    #[rustfmt::skip]
    expect_on_both_paths(Api::new().controller(Keys), &[
        (r#"POST /keys {"actions":[],"expires":null}"#, empty),
        (r#"POST /keys {"actions":[],"until":null}"#, empty),
        ("POST /keys actions=&expires=", empty),
        ("POST /keys {}", "400 body actions missing, body expires missing"),
        (r#"POST /keys {"key":{"actions":null,"expires":1}}"#, "400 body key.actions missing"),
        (r#"POST /keys {"actions":[],"limit":"x"}"#, "400 body expires missing, body limit invalid"),
        (r#"POST /commands {"commands":[{"op":"Revoke"},{"op":"Grant","actions":[],"expires":1}]}"#, "2"),
        (r#"POST /commands {"commands":[{"op":"Grant","actions":[]}]}"#, "400 body commands[0].expires missing"),
    ])
    .await;
}

#[actix_web::test]
async fn code_replaces_the_code_of_the_rules_beside_it() {
    #[rustfmt::skip]
    expect_on_both_paths(Api::new().controller(Keys), &[
        (r#"POST /keys {"actions":[],"expires":1,"limit":101}"#, "400 body limit bad_limit"),
        (
            r#"POST /worded {"title":null,"sizes":[1,0]}"#,
            "400 body tags no_tags, body title no_clearing, body sizes[1] bad_size, body ids no_ids",
        ),
    ])
    .await;
}

#[actix_web::test]
async fn a_code_keeps_the_text_of_its_rule_unless_the_app_has_one_for_it() {
    let api = Api::new().controller(Keys);
    let worded = api
        .clone()
        .messages("en", [("bad_limit", "{name} stops at {max}")]);
    for (api, text) in [
        (api, "limit must be at most 100"),
        (worded, "limit stops at 100"),
    ] {
        let request = r#"POST /keys {"actions":[],"expires":1,"limit":101}"#;
        assert_eq!(
            send(&Client::new(api).await, request).await.json()["detail"],
            text
        );
    }
}
