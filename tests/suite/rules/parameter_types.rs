//! Each type of parameter with its default and its bounds, as in PhalApi's nine types.

use std::collections::BTreeMap;

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::rules::files::PNG;
use crate::support::{client, faults, ok};

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
enum Size {
    Small,
    Large,
}

/// A parameter type of the application's own.
#[derive(Deserialize, Serialize, Validate)]
struct Email(#[rule(email)] String);

fn version(text: &str) -> Result<Vec<u8>, &'static str> {
    let parts: Result<Vec<u8>, _> = text.split('.').map(str::parse).collect();
    parts
        .ok()
        .filter(|parts| parts.len() == 3)
        .ok_or("needs three numbers")
}

struct Types;

#[controller(auto)]
impl Types {
    pub fn string(
        #[bind(name = "user", default = "nobody")]
        #[rule(length = 1..=3)]
        name: String,
        #[rule(size = ..=3)] bytes: Option<String>,
        #[rule(regex = "(?i)^[a-z]+$")] word: Option<String>,
    ) -> Value {
        json!([name, bytes, word])
    }

    pub fn number(
        #[rule(min = 1)] id: i64,
        #[bind(default = 20)]
        #[rule(min = 1, max = 20)]
        per_page: u8,
        #[rule(max = 1.5)] rate: Option<f64>,
    ) -> Value {
        json!([id, per_page, rate])
    }

    pub fn boolean(#[bind(default = true)] remember: bool) -> bool {
        remember
    }

    pub fn date(
        text: Option<String>,
        #[bind(timestamp = "Asia/Shanghai")]
        #[rule(min = 1_422_633_600, max = "2015-01-31 23:59:59")]
        at: Option<i64>,
    ) -> Value {
        json!([text, at])
    }

    pub fn array(
        #[bind(split, default = "4,5,6")]
        #[rule(length = ..=3)]
        ids: Vec<u8>,
        #[bind(json, default = r#"{"k":"v"}"#)] options: BTreeMap<String, String>,
        names: Vec<String>,
    ) -> Value {
        json!([ids, options, names])
    }

    pub fn choice(size: Option<Size>, #[rule(one_of(0, 1, 2))] kind: Option<u8>) -> Value {
        json!([size, kind])
    }

    pub fn file(
        #[rule(size = ..=16, mime("image/jpeg", "IMAGE/PNG"), ext("jpeg", "png"))] photo: Upload,
    ) -> Value {
        json!([photo.file_name(), photo.content_type(), photo.size()])
    }

    pub fn callback(#[bind(parse = version)] version: Vec<u8>, email: Option<Email>) -> Value {
        json!([version, email])
    }

    pub fn after_parse(
        #[rule(trim, lowercase)] name: String,
        #[bind(split)]
        #[rule(dedup, map = |tags: Vec<String>| Ok::<_, String>(tags.into_iter().rev().collect()))]
        tags: Vec<String>,
    ) -> Value {
        json!([name, tags])
    }

    pub fn sources(
        #[query] user: String,
        #[body] password: String,
        #[server(name = "REQUEST_METHOD")] method: String,
        #[cookie] is_new: bool,
        #[header(name = "Accept-Charset")] charset: String,
    ) -> Value {
        json!([user, password, method, is_new, charset])
    }

    pub fn documented(
        /// Who is asking.
        #[query]
        #[rule(length = 2.., message = "name too short")]
        name: String,
        #[query(hidden)] internal_flag: Option<bool>,
    ) -> Value {
        json!([name, internal_flag])
    }
}

#[actix_web::test]
async fn each_type_converts_and_has_a_default() {
    let client = client(Types).await;
    for (uri, expected) in [
        ("string", json!(["nobody", null, null])),
        (
            "string?user=%E5%8C%97%E4%BA%AC%E5%B8%82&bytes=&word=aB",
            json!(["北京市", "", "aB"]),
        ),
        ("number?id=1", json!([1, 20, null])),
        ("number?id=1&per_page=1&rate=1.5", json!([1, 1, 1.5])),
        ("boolean", json!(true)),
        ("boolean?remember=no", json!(false)),
        (
            "date?text=2015-01-31+10:00:00&at=2015-01-31+10:00:00",
            json!(["2015-01-31 10:00:00", 1_422_669_600]),
        ),
        ("array", json!([[4, 5, 6], {"k": "v"}, []])),
        (
            "array?ids=1,2,3&options=%7B%22a%22:%22b%22%7D&names=x,y",
            json!([[1, 2, 3], {"a": "b"}, ["x,y"]]),
        ),
        ("choice?size=large&kind=0", json!(["large", 0])),
        (
            "callback?version=1.4.0&email=a@b.co",
            json!([[1, 4, 0], "a@b.co"]),
        ),
        (
            "after_parse?name=MiXed+&tags=A,A,B,A,C",
            json!(["mixed", ["C", "B", "A"]]),
        ),
    ] {
        assert_eq!(
            client.get(format!("/types/{uri}")).await.json(),
            expected,
            "{uri}"
        );
    }
    for word in ["ok", "true", "success", "on", "yes", "1"] {
        assert_eq!(
            ok(&client.get(format!("/types/boolean?remember={word}")).await),
            true
        );
    }
}

#[actix_web::test]
async fn each_type_has_its_bounds() {
    let client = client(Types).await;
    for (uri, fault) in [
        ("string?user=abcd", "user length"),
        ("string?bytes=%E5%8C%97%E4%BA%AC", "bytes size"),
        ("string?word=a1", "word regex"),
        ("number", "id missing"),
        ("number?id=0", "id min"),
        ("number?id=1&per_page=21", "per_page max"),
        ("number?id=1&rate=1.6", "rate max"),
        ("date?at=2015-01-30+23:59:59", "at min"),
        ("date?at=2015-02-01", "at max"),
        ("array?ids=1,2,3,4", "ids length"),
        ("choice?size=huge", "size invalid"),
        ("choice?kind=3", "kind one_of"),
        ("callback?version=1.4", "version invalid"),
        ("callback?version=1.4.0&email=a", "email email"),
    ] {
        assert_eq!(
            faults(&client.get(format!("/types/{uri}")).await),
            [format!("query {fault}")],
            "{uri}"
        );
    }
}

#[actix_web::test]
async fn unlike_phalapi_nothing_is_cast_to_zero_or_true() {
    let client = client(Types).await;
    for (uri, fault) in [
        ("number?id=abc", "query id invalid"),
        ("number?id=12abc", "query id invalid"),
        ("number?id=", "query id missing"),
        ("choice?kind=N", "query kind invalid"),
        ("boolean?remember=whatever", "query remember invalid"),
    ] {
        assert_eq!(
            faults(&client.get(format!("/types/{uri}")).await),
            [fault],
            "{uri}"
        );
    }
}

#[actix_web::test]
async fn a_file_has_a_size_a_type_and_an_extension() {
    let client = client(Types).await;
    let send = |name, bytes: &[u8]| {
        client
            .post("/types/file")
            .file("photo", name, "image/png", bytes)
    };
    assert_eq!(
        ok(&send("a.png", PNG).await),
        json!(["a.png", "image/png", 16])
    );
    assert_eq!(
        faults(&send("a.png", &[PNG, b"x"].concat()).await),
        ["body photo size"]
    );
    assert_eq!(faults(&send("a.png", b"text").await), ["body photo mime"]);
    assert_eq!(faults(&send("a.bmp", PNG).await), ["body photo ext"]);
}

#[actix_web::test]
async fn each_parameter_may_name_its_source() {
    let client = client(Types).await;
    let request = client
        .post("/types/sources?user=get&password=get")
        .cookie("is_new", "1")
        .header("accept-charset", "utf-8");
    let reply = request
        .form(&[("user", "post"), ("password", "post")])
        .await;
    assert_eq!(ok(&reply), json!(["get", "post", "POST", true, "utf-8"]));
}

#[actix_web::test]
async fn a_message_is_translated() {
    let client = Client::new(
        Api::new()
            .messages("zh", [("name too short", "名字太短")])
            .controller(Types),
    )
    .await;
    let request = || client.get("/types/documented?name=a");
    assert_eq!(request().await.json()["detail"], "name too short");
    assert_eq!(
        request().header("accept-language", "zh-CN").await.json()["detail"],
        "名字太短"
    );
}

#[actix_web::test]
async fn a_hidden_parameter_still_binds() {
    assert_eq!(
        ok(&client(Types)
            .await
            .get("/types/documented?name=ab&internal_flag=1")
            .await),
        json!(["ab", true])
    );
}
