//! When rules run: left to right, on items, and not on what the client left out.

use actix_controller::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::formats::{answers, echoes, refuses};
use crate::support::{client, faults, ok};

#[derive(Deserialize, Serialize, Validate)]
struct Settings {
    #[serde(default)]
    #[rule(min = 1)]
    workers: u8,
    #[rule(length = 1..)]
    hosts: Vec<String>,
}

struct Sequence;

#[controller]
impl Sequence {
    #[post("/chain")]
    fn chain(
        #[rule(length = 3.., alpha)]
        #[rule(none_of("abc", "1"))]
        word: &str,
    ) -> Value {
        json!({"word": word})
    }

    #[post("/trim")]
    fn trim(
        #[rule(trim, length = 2)] first: String,
        #[rule(length = 2, trim)] last: String,
    ) -> [String; 2] {
        [first, last]
    }

    #[get("/defaults")]
    fn defaults(
        #[query(default = 0)]
        #[rule(min = 1)]
        page: u8,
        #[query(default = " Any ")]
        #[rule(trim, slug)]
        tag: String,
    ) -> Value {
        json!([page, tag])
    }

    #[get("/list")]
    fn list(#[rule(length = 1..)] ids: Vec<u8>) -> Vec<u8> {
        ids
    }

    #[post("/settings")]
    fn settings(settings: Settings) -> Settings {
        settings
    }

    #[post("/patch")]
    fn patch(#[rule(min = 1)] stock: Option<Option<u8>>) -> String {
        format!("{stock:?}")
    }

    #[post("/each")]
    fn each(
        #[rule(each(min = 1, max = 9))] ids: Vec<u8>,
        #[rule(each(trim, lowercase, slug), unique)] tags: Option<Vec<String>>,
        #[rule(each(length = 2, each(lt = 5)))] grid: Vec<Vec<u8>>,
    ) -> Value {
        json!([ids, tags, grid])
    }

    #[get("/converted/{ids}")]
    fn converted(
        #[bind(split, merge)]
        #[rule(each(max = 9))]
        ids: Vec<u8>,
        #[query(json)]
        #[rule(length = ..=1)]
        extra: Option<Vec<u8>>,
        #[query(parse = |text: &str| u8::from_str_radix(text, 16))]
        #[rule(max = 15)]
        hex: u8,
    ) -> Value {
        json!([ids, extra, hex])
    }
}

#[actix_web::test]
async fn a_value_stops_at_its_first_failure() {
    let client = client(Sequence).await;
    echoes(&client, "/chain", json!({"word": "abd"})).await;
    for (word, fault) in [
        ("1", "body word length"),
        ("123", "body word alpha"),
        ("abc", "body word none_of"),
    ] {
        refuses(&client, "/chain", json!({"word": word}), &[fault]).await;
    }
}

#[actix_web::test]
async fn a_rule_sees_only_the_rewrites_to_its_left() {
    let client = client(Sequence).await;
    answers(
        &client,
        "/trim",
        json!({"first": " ab ", "last": " a"}),
        json!(["ab", "a"]),
    )
    .await;
    refuses(
        &client,
        "/trim",
        json!({"first": " a", "last": " ab "}),
        &["body first length", "body last length"],
    )
    .await;
}

#[actix_web::test]
async fn an_arguments_default_is_not_judged_but_the_same_value_sent_is() {
    let client = client(Sequence).await;
    assert_eq!(ok(&client.get("/defaults").await), json!([0, " Any "]));
    assert_eq!(
        ok(&client.get("/defaults?page=").await),
        json!([0, " Any "])
    );
    assert_eq!(
        faults(&client.get("/defaults?page=0&tag=+Any+").await),
        ["query page min", "query tag slug"]
    );
}

#[actix_web::test]
async fn an_absent_list_and_a_serde_default_are_judged() {
    let client = client(Sequence).await;
    assert_eq!(faults(&client.get("/list").await), ["query ids length"]);
    assert_eq!(
        faults(&client.get("/list?ids=").await),
        ["query ids length"]
    );
    refuses(
        &client,
        "/settings",
        json!({"other": 1}),
        &["body workers min", "body hosts length"],
    )
    .await;
    echoes(&client, "/settings", json!({"workers": 1, "hosts": ["a"]})).await;
}

#[actix_web::test]
async fn rules_reach_through_a_double_option() {
    let client = client(Sequence).await;
    assert_eq!(ok(&client.post("/patch").json(&json!({})).await), "None");
    assert_eq!(
        ok(&client.post("/patch").json(&json!({"stock": null})).await),
        "Some(None)"
    );
    refuses(&client, "/patch", json!({"stock": 0}), &["body stock min"]).await;
}

#[actix_web::test]
async fn each_judges_and_rewrites_every_item() {
    let client = client(Sequence).await;
    let sent = json!({"ids": [1, 9], "tags": [" A ", "b"], "grid": [[0, 4]]});
    answers(
        &client,
        "/each",
        sent,
        json!([[1, 9], ["a", "b"], [[0, 4]]]),
    )
    .await;

    let sent = json!({"ids": [0, 5, 10], "tags": ["A", "a "], "grid": [[9], [4, 5]]});
    let expected = [
        "body ids[0] min",
        "body ids[2] max",
        "body tags unique",
        "body grid[0] length",
        "body grid[1][1] lt",
    ];
    refuses(&client, "/each", sent, &expected).await;
}

#[actix_web::test]
async fn an_item_of_the_wrong_type_does_not_hide_another() {
    let sent = json!({"ids": ["x", 5, 10, "y"]});
    let expected = [
        "body ids[0] invalid",
        "body ids[2] max",
        "body ids[3] invalid",
    ];
    refuses(&client(Sequence).await, "/each", sent, &expected).await;
}

#[actix_web::test]
async fn rules_judge_what_split_json_and_parse_produce() {
    let client = client(Sequence).await;
    assert_eq!(
        ok(&client.get("/converted/1,9?ids=2&extra=%5B1%5D&hex=f").await),
        json!([[1, 9, 2], [1], 15])
    );
    let reply = client.get("/converted/1,10?extra=%5B1,2%5D&hex=10").await;
    assert_eq!(
        faults(&reply),
        ["path ids[1] max", "query extra length", "query hex max"]
    );
}
