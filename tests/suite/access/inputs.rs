//! An extractor's arguments beside the method's.

use std::marker::PhantomData;

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::web::{Data, Json};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Me, OwnOrder, Shelf, note, ran};
use crate::support::{faults, ok};
use crate::table::expect;

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct Changes {
    id: u8,
    note: String,
}

/// It is `Deserialize` too, which must not let a client send one.
#[derive(Deserialize)]
struct Captcha(String);

#[extractor]
impl Captcha {
    fn check(
        #[body]
        #[rule(trim, length = 3)]
        captcha: &str,
        answer: Data<&'static str>,
    ) -> Result<Self, ApiError> {
        note("captcha");
        (captcha == **answer)
            .then(|| Self(captcha.into()))
            .ok_or(ApiError::forbidden("Wrong"))
    }
}

struct Language(Option<String>);

#[extractor]
impl Language {
    fn read(language: Option<String>) -> Self {
        Self(language)
    }
}

struct Floor<T>(u8, PhantomData<T>);

#[extractor]
impl<T> Floor<T> {
    fn of(shelf: Option<Shelf>) -> Self {
        Self(shelf.map_or(0, |shelf| shelf.0), PhantomData)
    }
}

struct Orders;

#[controller]
impl Orders {
    #[post("/orders/{id}")]
    fn change(order: OwnOrder, shelf: Shelf, changes: Changes, captcha: Captcha) -> Value {
        json!([order.0, shelf.0, changes, captcha.0])
    }

    #[get("/floor")]
    fn floor(floor: Floor<()>) -> u8 {
        floor.0
    }

    #[post("/list")]
    fn list(language: Language, ids: Vec<u8>) -> Value {
        json!([language.0, ids])
    }

    #[post("/pasted")]
    fn pasted(captcha: Captcha, whole: Json<Value>) -> Value {
        json!([captcha.0, whole.0])
    }
}

async fn client() -> Client {
    Client::new(Api::new().data("abc").controller(Orders)).await
}

#[actix_web::test]
async fn it_shares_the_path_and_the_body_with_the_method() {
    let client = client().await;
    let request = client
        .post("/orders/7")
        .header("authorization", "Bearer ada");
    let reply = request.json(&json!({"note": "a", "captcha": " abc"})).await;
    assert_eq!(
        ok(&reply),
        json!(["7 of ada", 1, {"id": 7, "note": "a"}, "abc"])
    );
    #[rustfmt::skip]
    expect(&client, &[
        ("GET /floor?shelf=3", "3"),
        ("GET /floor?shelf=0", "0"),
        ("GET /floor?shelf=10", "400 query shelf max"),
        ("POST /list [1,2]", "[null,[1,2]]"),
        (r#"POST /pasted {"captcha":"abc"}"#, r#"["abc",{"captcha":"abc"}]"#),
        (r#"POST /pasted {"captcha":"xyz"}"#, "403"),
    ])
    .await;
}

#[actix_web::test]
async fn its_faults_join_the_methods_once_and_it_does_not_run() {
    let client = client().await;
    let request = client
        .post("/orders/x?shelf=10")
        .header("authorization", "Bearer ada");
    assert_eq!(
        faults(&request.json(&json!({"note": "a", "captcha": "a"})).await),
        ["path id invalid", "query shelf max", "body captcha length"]
    );
    assert_eq!(ran(), "me");
    let request = client
        .post("/orders/7?shelf=10")
        .header("authorization", "Bearer ada");
    assert_eq!(
        faults(&request.json(&json!({"captcha": "abc"})).await),
        ["query shelf max", "body note missing"]
    );
}

struct Chicken;
struct Egg;

#[extractor]
impl Chicken {
    fn hatch(_egg: Egg) -> Self {
        Self
    }
}

#[extractor]
impl Egg {
    fn lay(_chicken: Chicken) -> Self {
        Self
    }
}

#[derive(Deserialize)]
struct Greeting {
    #[expect(dead_code, reason = "the route never mounts")]
    language: String,
}

struct Mistakes;

#[controller]
impl Mistakes {
    #[get("/cycle")]
    fn cycle(_egg: Egg) {}

    #[post("/pinned")]
    fn pinned(_seen: Language, #[body] _language: String) {}

    #[post("/field/{id}")]
    fn field(_order: OwnOrder, #[body] _changes: Changes) {}

    #[post("/nested")]
    fn nested(_seen: Language, _greeting: Greeting) {}

    #[get("/no-variable")]
    fn no_variable(_order: OwnOrder) {}

    #[post("/fine/{id}")]
    fn fine(
        _seen: Language,
        #[bind(flat)] _greeting: Greeting,
        _order: OwnOrder,
        _id: u8,
        _me: Me,
    ) {
    }
}

#[test]
fn a_cycle_or_two_values_for_one_name_is_a_mount_error() {
    let problems = Api::new()
        .controller(Mistakes)
        .check()
        .unwrap_err()
        .to_string();
    for problem in [
        "Mistakes::cycle: extractors form a cycle: `Egg` takes `Chicken` takes `Egg`",
        "Mistakes::pinned: the extractor `Language` and the method could get different values for `language`",
        "Mistakes::field: the extractor `OwnOrder` and the method could get different values for `id`",
        "Mistakes::nested: the extractor `Language` and the method could get",
        "Mistakes::no_variable: in the extractor `OwnOrder`, `id` is `#[path]`, but the path has no such variable",
    ] {
        assert!(problems.contains(problem), "no {problem:?} in {problems}");
    }
    assert!(!problems.contains("fine"), "{problems}");
}
