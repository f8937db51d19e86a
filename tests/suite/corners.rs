//! Types and signatures where one feature meets another. Each case is sent with and without the
//! quick paths.

use std::collections::BTreeMap;

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::web;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Value, json};

use crate::support::{faults, ok};

const JSON: &str = "application/json";
const FORM: &str = "application/x-www-form-urlencoded";

#[derive(Deserialize, Serialize)]
struct Book {
    id: u64,
    title: String,
}

#[derive(Deserialize, Serialize)]
#[serde(tag = "op", rename_all_fields = "camelCase")]
enum Change {
    Rename { user_id: u64, name: String },
    Tick { on: bool },
}

#[derive(Deserialize, Serialize)]
#[serde(untagged)]
enum Who {
    Id(u64),
    Name(String),
    Place { zip: String, floor: u8 },
}

#[derive(Deserialize, Serialize)]
enum Step {
    Move { to: u8 },
}

#[derive(Deserialize, Serialize)]
enum Kind {
    Known,
    #[serde(other)]
    Other,
}

fn or_zero<'de, D: Deserializer<'de>>(value: D) -> Result<u32, D::Error> {
    Ok(u32::deserialize(value).unwrap_or(0))
}

#[derive(Deserialize, Serialize)]
struct Lenient {
    #[serde(deserialize_with = "or_zero")]
    n: u32,
}

#[derive(Deserialize, Serialize, Validate)]
struct Paging {
    page: u32,
}

#[derive(Deserialize, Serialize, Validate)]
struct Search {
    #[serde(flatten)]
    paging: Option<Paging>,
}

#[derive(Deserialize, Serialize, Validate)]
struct Caller {
    #[bind(header)]
    #[rule(length = 99)]
    x_user: Option<String>,
}

struct Corners;

#[controller]
impl Corners {
    #[post("/named/{id}")]
    fn named(#[bind(name = "book")] book: Book) -> Book {
        book
    }

    #[post("/map/{id}")]
    fn map(map: BTreeMap<String, String>) -> BTreeMap<String, String> {
        map
    }

    #[post("/change")]
    #[post("/change/{user_id}")]
    fn change(change: Change) -> Change {
        change
    }

    #[post("/number")]
    fn number(x: u8) -> u8 {
        x
    }

    #[post("/value")]
    fn value(document: Value) -> Value {
        document
    }

    #[post("/who")]
    fn who(who: Who) -> Who {
        who
    }

    #[post("/step")]
    fn step(step: Step) -> Step {
        step
    }

    #[post("/kind")]
    fn kind(kind: Option<Kind>) -> [Option<Kind>; 1] {
        [kind]
    }

    #[post("/lenient")]
    fn lenient(value: Lenient) -> Lenient {
        value
    }

    #[post("/search")]
    fn search(search: Search) -> Search {
        search
    }

    #[post("/skipped")]
    fn skipped(#[rule(skip)] caller: Caller) -> Caller {
        caller
    }

    #[post("/at")]
    fn at(#[bind(timestamp)] at: i64) -> i64 {
        at
    }

    #[post("/month")]
    fn month(
        #[rule(date = "%Y-%m", after = "2000-01-01")] month: Option<String>,
        #[rule(date = "%m-%d")] day: Option<String>,
    ) -> [Option<String>; 2] {
        [month, day]
    }

    #[post("/bytes")]
    fn bytes(name: Option<String>, body: web::Bytes) -> (Option<String>, usize) {
        (name, body.len())
    }

    #[post("/created", status = 201)]
    fn created(body: web::Json<Vec<u8>>) -> web::Json<Vec<u8>> {
        body
    }
}

async fn clients(api: Api) -> [Client; 2] {
    [
        Client::new(api.clone()).await,
        Client::new(api.general_path_only()).await,
    ]
}

#[actix_web::test]
async fn each_binds_to_the_right_value() {
    #[rustfmt::skip]
    let cases = [
        ("/named/5", JSON, r#"{"book":{"id":9,"title":"x"}}"#, json!({"id": 5, "title": "x"})),
        ("/named/5", JSON, r#"{"book":{"title":"x"}}"#, json!({"id": 5, "title": "x"})),
        ("/map/5", JSON, r#"{"map":{"id":"9"}}"#, json!({"id": "5"})),
        ("/change/5", JSON, r#"{"op":"Rename","userId":9,"name":"x"}"#, json!({"op": "Rename", "userId": 5, "name": "x"})),
        ("/change", JSON, r#"{"op":"Rename","userId":4.0,"name":25}"#, json!({"op": "Rename", "userId": 4, "name": "25"})),
        ("/change", JSON, r#"{"op":"Tick","on":1}"#, json!({"op": "Tick", "on": true})),
        ("/value", JSON, r#"{"0":"a","1":"b"}"#, json!({"0": "a", "1": "b"})),
        ("/value", FORM, "0=a&1=b", json!({"0": "a", "1": "b"})),
        ("/who", FORM, "who=5", json!(5)),
        ("/who", FORM, "who=007", json!("007")),
        ("/who", FORM, "who=-5", json!("-5")),
        ("/who", JSON, r#"{"who":"5"}"#, json!("5")),
        ("/who", FORM, "zip=10115&floor=3", json!({"zip": "10115", "floor": 3})),
        ("/step", JSON, r#"{"move":{"to":1}}"#, json!({"Move": {"to": 1}})),
        ("/kind", FORM, "kind=", json!([null])),
        ("/lenient", JSON, r#"{"n":"25"}"#, json!({"n": 25})),
        ("/lenient", JSON, r#"{"n":25.0}"#, json!({"n": 25})),
        ("/search", JSON, r#"{"page":"3"}"#, json!({"page": 3})),
        ("/skipped", JSON, r#"{"x_user":"root"}"#, json!({"x_user": null})),
        ("/at", JSON, r#"{"at":1700000000.0}"#, json!(1_700_000_000)),
        ("/month", FORM, "month=2024-05&day=02-29", json!(["2024-05", "02-29"])),
        ("/bytes?name=a", "application/octet-stream", "abc", json!(["a", 3])),
        ("/bytes", JSON, "[1,2]", json!([null, 5])),
        ("/bytes", JSON, r#"{"name":"b"}"#, json!(["b", 12])),
    ];
    for client in clients(Api::new().controller(Corners)).await {
        for (uri, content_type, body, expected) in &cases {
            let reply = client.post(uri).body(content_type, body).await;
            assert_eq!(reply.json(), *expected, "{uri} {body}");
        }
    }
}

#[actix_web::test]
async fn each_is_refused() {
    let cases = [
        ("/number", r#"{"x":1,"\u0078":2}"#, "body x duplicate"),
        ("/change/5", r#"["Rename",9,"x"]"#, "body change invalid"),
        (
            "/change",
            r#"{"op":"Rename","userId":1.5,"name":"x"}"#,
            "body userId invalid",
        ),
        ("/month", r#"{"day":"02-31"}"#, "body day date"),
    ];
    for client in clients(Api::new().controller(Corners)).await {
        for (uri, body, fault) in cases {
            assert_eq!(
                faults(&client.post(uri).body(JSON, body).await),
                [fault],
                "{uri} {body}"
            );
        }
    }
}

#[derive(Deserialize, Validate)]
struct Token {
    token: String,
}

#[actix_web::test]
async fn common_parameters_leave_a_body_without_names_to_its_extractor() {
    for client in clients(Api::new().common::<Token>().controller(Corners)).await {
        let list = client.post("/created?token=t").body(JSON, "[1,2]").await;
        assert_eq!((list.status().as_u16(), list.text()), (201, "[1,2]"));
        let csv = client.post("/bytes?token=t").body("text/csv", "a,b").await;
        assert_eq!(ok(&csv), json!([null, 3]));
        let without = client.post("/bytes").body("text/csv", "a,b").await;
        assert_eq!(faults(&without), ["body token missing"]);
    }
}

#[derive(Deserialize, Serialize)]
struct Plain {
    a: String,
}

#[derive(Deserialize, Serialize, Validate)]
struct Ruled {
    #[rule(length = 1)]
    b: String,
}

#[derive(Deserialize, Serialize, Validate)]
struct Both {
    #[serde(flatten)]
    plain: Plain,
    #[serde(flatten)]
    ruled: Ruled,
}

struct Escaped;

#[controller]
impl Escaped {
    #[post]
    fn both(both: Both) -> Both {
        both
    }
}

#[actix_web::test]
async fn flattened_structs_with_and_without_rules_are_each_escaped_once() {
    let client = Client::new(Api::new().escape_html().controller(Escaped)).await;
    let reply = client.post("/").json(&json!({"a": "<", "b": "<"})).await;
    assert_eq!(ok(&reply), json!({"a": "&lt;", "b": "&lt;"}));
}
