//! The text of faults: built-in languages, custom messages and catalogs.

use std::collections::BTreeSet;

use actix_controller::prelude::*;
use actix_controller::testing::{Client, Response};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::rules::catalogue::{Catalogue, cases};
use crate::rules::files::Files;
use crate::rules::siblings::Siblings;
use crate::support::faults;

#[derive(Deserialize, Validate)]
#[serde(deny_unknown_fields)]
struct Strict {
    #[rule(min = 18, message = "too young")]
    age: u8,
}

#[derive(Deserialize)]
enum Colour {
    Red,
    Green,
}

struct Talk;

#[controller]
impl Talk {
    #[get("/page")]
    fn page(#[rule(max = 100)] limit: u8) -> u8 {
        limit
    }

    #[get("/types")]
    fn types(
        _n: Option<u8>,
        _x: Option<f64>,
        _flag: Option<bool>,
        _colour: Option<Colour>,
        _id: Option<uuid::Uuid>,
        _strict: Option<Strict>,
    ) {
    }

    #[post("/strict")]
    fn strict(strict: Strict) -> u8 {
        strict.age
    }

    #[get("/name")]
    fn name(
        #[rule(length = 2.., alpha, message = "{name}: letters only")]
        #[rule(none_of("root"))]
        login: String,
    ) -> String {
        login
    }
}

fn api() -> Api {
    Api::new()
        .controller(Talk)
        .controller(Catalogue)
        .controller(Siblings)
        .controller(Files)
}

fn messages(reply: &Response) -> Vec<String> {
    assert_eq!(reply.status(), 400, "{}", reply.text());
    let errors = reply.json()["errors"].as_array().unwrap().clone();
    errors
        .iter()
        .map(|fault| fault["message"].as_str().unwrap().to_owned())
        .collect()
}

async fn message(client: &Client, uri: &str, language: &str) -> String {
    messages(&client.get(uri).header("accept-language", language).await).join("; ")
}

/// One or more faults of every built-in code, in `language`.
async fn every_fault(language: &str) -> Vec<Value> {
    let client = Client::new(api()).await;
    let broken: Value = cases()
        .into_iter()
        .map(|case| (case.name, case.failing[0].clone()))
        .collect();
    let requests = [
        client.post("/arguments").json(&broken),
        client
            .post("/password")
            .json(&json!({"old": "a", "password": "a"})),
        client
            .post("/password")
            .json(&json!({"password": "a", "again": "b"})),
        ["sized", "named", "image"]
            .into_iter()
            .fold(client.post("/files"), |request, name| {
                request.file(name, "a.txt", "text/plain", "x")
            }),
        client.post("/strict").json(&json!({"other": 1})),
        client.get("/page?limit=1&limit=2"),
        client.get("/types?n=x&x=x&flag=x&colour=x&id=x&strict=x"),
    ];
    let mut all = Vec::new();
    for request in requests {
        let body = request.header("accept-language", language).await.json();
        all.extend(body["errors"].as_array().unwrap().iter().cloned());
    }
    // The text of these two is the application's own.
    all.retain(|fault| fault["code"] != "check" && fault["code"] != "map");
    all
}

fn has_chinese(text: &str) -> bool {
    text.chars().any(|c| ('一'..='鿿').contains(&c))
}

#[actix_web::test]
async fn every_code_has_an_english_and_a_chinese_text() {
    let expected = "missing invalid duplicate unknown_field min max gt lt not_between length size one_of none_of \
        accepted not_blank unique contains equals differs regex email url ip ipv4 ipv6 ascii alpha alphanumeric \
        numeric slug credit_card chinese cn_mobile cn_id_card date before after ext mime";
    for (language, chinese) in [("en", false), ("zh-CN", true)] {
        let all = every_fault(language).await;
        let codes: BTreeSet<_> = all
            .iter()
            .map(|fault| fault["code"].as_str().unwrap())
            .collect();
        assert_eq!(codes, expected.split_whitespace().collect());
        for fault in &all {
            let [name, text] = ["name", "message"].map(|key| fault[key].as_str().unwrap());
            assert!(
                text.starts_with(name) && text.len() > name.len() + 3,
                "{fault}"
            );
            assert_eq!(has_chinese(text), chinese, "{fault}");
            // A regex may hold braces of its own; elsewhere they are a placeholder left unfilled.
            assert!(fault["code"] == "regex" || !text.contains('{'), "{fault}");
        }
    }
}

#[actix_web::test]
async fn the_manual_lists_every_code() {
    let page = concat!(
        include_str!("../../macros/docs/validate.md"),
        include_str!("../../docs/errors.md")
    );
    for fault in every_fault("en").await {
        assert!(
            page.contains(&format!("| `{}` |", fault["code"].as_str().unwrap())),
            "{fault}"
        );
    }
}

#[actix_web::test]
async fn a_message_says_what_was_expected() {
    let table: [(&str, &[&str]); 14] = [
        ("floor", &["-3"]),
        ("seats", &["12"]),
        ("price", &["0.01"]),
        ("port", &["1", "5"]),
        ("pin", &["4"]),
        ("nick", &["2", "3"]),
        ("blob", &["6"]),
        ("state", &["on", "off"]),
        ("handle", &["@x"]),
        ("day", &["%d.%m.%Y"]),
        ("start", &["2030-01-01"]),
        ("again", &["password"]),
        ("named", &["png"]),
        ("colour", &["Red", "Green"]),
    ];
    for language in ["en", "zh"] {
        let all = every_fault(language).await;
        for (name, parts) in table {
            let text = all.iter().find(|fault| fault["name"] == name).unwrap()["message"]
                .as_str()
                .unwrap();
            assert!(parts.iter().all(|part| text.contains(part)), "{text}");
        }
    }
}

#[actix_web::test]
async fn a_message_never_repeats_the_value() {
    let client = Client::new(api()).await;
    let value = "hunter2 <é> hunter2";
    let everywhere: Value = cases().iter().map(|case| (case.name, value)).collect();
    for language in ["en", "zh"] {
        for request in [
            client.post("/arguments").json(&everywhere),
            client.post("/fields").json(&everywhere),
            client.post("/strict").json(&json!({"age": [value]})),
            client.get(
                "/types?n=hunter2&x=hunter2&flag=hunter2&colour=hunter2&id=hunter2&strict=hunter2",
            ),
            client.get("/name?login=hunter2&login=hunter22"),
        ] {
            let text = messages(&request.header("accept-language", language).await).join("\n");
            assert!(!text.is_empty() && !text.contains("hunter2"), "{text}");
        }
    }
}

#[actix_web::test]
async fn accept_language_picks_the_best_known_language() {
    let client = Client::new(api()).await;
    assert_eq!(
        messages(&client.get("/page?limit=101").await),
        ["limit must be at most 100"]
    );
    for (header, chinese) in [
        ("zh", true),
        ("ZH-cn", true),
        ("zh-Hans-CN", true),
        ("zh-CN,zh;q=0.9,en;q=0.8", true),
        ("en;q=0.5, zh;q=0.8", true),
        ("de, zh;q=0.1", true),
        ("en-GB, zh", false),
        ("zh;q=0", false),
        ("zh;q=0.5, en", false),
        ("zha", false),
        ("de", false),
        ("*", false),
        ("", false),
        (";;q=,", false),
    ] {
        assert_eq!(
            has_chinese(&message(&client, "/page?limit=101", header).await),
            chinese,
            "{header}"
        );
    }
}

#[actix_web::test]
async fn the_summary_joins_the_translated_messages() {
    let client = Client::new(api().envelope(Envelope::ret())).await;
    let reply = client
        .get("/types?n=x&flag=x")
        .header("accept-language", "zh")
        .await;
    assert_eq!(faults(&reply), ["query n invalid", "query flag invalid"]);
    assert_eq!(reply.json()["msg"], messages(&reply).join("; "));
    assert!(messages(&reply).iter().all(|text| has_chinese(text)));
}

#[actix_web::test]
async fn a_custom_message_covers_the_rules_of_its_attribute_only() {
    let client = Client::new(api()).await;
    for (login, code) in [("a", "length"), ("a1", "alpha")] {
        let reply = client.get(format!("/name?login={login}")).await;
        let expected = json!([{"in": "query", "name": "login", "code": code, "message": "login: letters only"}]);
        assert_eq!(reply.json()["errors"], expected);
    }
    assert!(
        !message(&client, "/name?login=root", "en")
            .await
            .contains("letters only")
    );
    assert_eq!(message(&client, "/name", "en").await, "login is required");
    assert_eq!(
        message(&client, "/types?strict.age=17", "zh").await,
        "too young"
    );
}

#[actix_web::test]
async fn a_catalog_adds_a_language_and_falls_back_to_english() {
    let french = [
        ("missing", "{name} est obligatoire"),
        ("too young", "{name} : trop jeune"),
    ];
    let client = Client::new(api().messages("fr", french)).await;
    for (uri, language, expected) in [
        ("/page", "fr", "limit est obligatoire"),
        (
            "/page",
            "de, fr-CA;q=0.9, en;q=0.8",
            "limit est obligatoire",
        ),
        ("/page", "en", "limit is required"),
        ("/page?limit=101", "fr", "limit must be at most 100"),
        ("/types?strict.age=17", "fr", "strict.age : trop jeune"),
        ("/types?strict.age=17", "en", "too young"),
    ] {
        assert_eq!(message(&client, uri, language).await, expected);
    }
}

#[actix_web::test]
async fn a_catalog_overrides_single_built_in_texts() {
    let api = api()
        .messages("en", [("missing", "send {name}")])
        .messages("zh", [("missing", "请填写{name}")])
        .messages("en", [("max", "{name} is over {max}")]);
    let client = Client::new(api).await;
    assert_eq!(messages(&client.get("/page").await), ["send limit"]);
    assert_eq!(
        message(&client, "/page?limit=101", "en").await,
        "limit is over 100"
    );
    assert_eq!(message(&client, "/page", "zh-CN").await, "请填写limit");
    assert!(has_chinese(
        &message(&client, "/page?limit=101", "zh-CN").await
    ));
}

#[actix_web::test]
async fn a_regional_catalog_beats_its_language() {
    let client = Client::new(api().messages("zh-TW", [("missing", "{name}為必填")])).await;
    assert_eq!(message(&client, "/page", "zh-TW").await, "limit為必填");
    assert_ne!(message(&client, "/page", "zh-CN").await, "limit為必填");
}

#[actix_web::test]
async fn chinese_tags_find_each_other_within_one_script() {
    let built_in = message(&Client::new(api()).await, "/page", "zh").await;
    let traditional = ["zh-TW", "zh-HK", "zh-MO", "zh-Hant", "zh-Hant-CN"];
    let simplified = ["zh", "zh-CN", "zh-SG", "zh-Hans", "zh-Hans-HK"];
    for own in traditional {
        let client = Client::new(api().messages(own, [("missing", "必填")])).await;
        for asked in traditional {
            assert_eq!(
                message(&client, "/page", asked).await,
                "必填",
                "{own} {asked}"
            );
        }
        for asked in simplified {
            assert_eq!(
                message(&client, "/page", asked).await,
                built_in,
                "{own} {asked}"
            );
        }
    }
    let with_own_name = |api: Api, tag| api.messages(tag, [("missing", tag)]);
    let api = ["zh-CN", "zh-HK", "zh-TW"]
        .into_iter()
        .fold(api(), with_own_name);
    let client = Client::new(api).await;
    for (asked, found) in [
        ("zh", "zh-CN"),
        ("zh-Hans", "zh-CN"),
        ("zh-Hant-TW", "zh-TW"),
    ] {
        assert_eq!(message(&client, "/page", asked).await, found);
    }
}

#[actix_web::test]
async fn a_placeholder_in_a_clients_key_stays_text() {
    let client = Client::new(api().messages("en", [("unknown_field", "no {name} here")])).await;
    let reply = client
        .post("/strict")
        .json(&json!({"age": 18, "{name}": 1}))
        .await;
    assert_eq!(messages(&reply), ["no {name} here"]);
}

struct Counter;

#[controller]
impl Counter {
    #[post("/count")]
    fn count(count: u8) -> u8 {
        count
    }
}

#[actix_web::test]
async fn a_translated_failure_says_that_it_varies() {
    let api = Api::new().messages("zh-Hant", [("missing", "{name} 為必填")]);
    let client = Client::new(api.controller(Counter)).await;
    let reply = client
        .post("/count")
        .header("accept-language", "zh-Hant-TW");
    let reply = reply.await;
    assert_eq!(reply.json()["detail"], "count 為必填");
    assert_eq!(reply.header("vary"), Some("accept-language"));
    let english = client.post("/count").await;
    assert_eq!(english.header("vary"), Some("accept-language"));
    assert_eq!(client.post("/count?count=1").await.header("vary"), None);
}
