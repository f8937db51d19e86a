//! Filters, `rewrite` and the `Params` that they see.

use std::sync::{Arc, Mutex};

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::body::MessageBody;
use actix_web::dev::{Payload, ServiceRequest, ServiceResponse};
use actix_web::middleware::{Next, from_fn};
use actix_web::{Error, FromRequest, HttpRequest, guard, web};
use serde_json::{Value, json};

use crate::rules::formats::{FORMATS, answers};
use crate::support::{client, faults, ok};

struct Shop;

#[controller("/shop", namespace = "Mall")]
impl Shop {
    #[post("/buy")]
    fn buy(#[rule(min = 1)] qty: u8) -> u8 {
        qty
    }

    #[post("/ping")]
    fn ping() -> bool {
        true
    }

    #[post("/open", open)]
    fn open(qty: u8) -> u8 {
        qty
    }

    #[post("/extracted")]
    fn extracted(body: web::Json<Value>) -> Value {
        body.into_inner()
    }

    #[post("/receipt")]
    fn receipt(receipt: Upload) -> u64 {
        receipt.size()
    }

    #[post("/params/{id}")]
    fn params(params: Params) -> Value {
        let route = params.route();
        json!({
            "get": [params.get("id"), params.get("user_name"), params.get("userName"), params.get("qty"), params.get("none")],
            "all": params.all(),
            "pairs": params.pairs().collect::<Vec<_>>(),
            "body": String::from_utf8_lossy(params.body()),
            "path": params.request().path(),
            "route": [route.namespace(), route.controller(), route.action()],
        })
    }
}

struct Public;

#[controller(open)]
impl Public {
    #[get("/public")]
    fn index() -> bool {
        true
    }
}

async fn signed(params: Params) -> Result<(), ApiError> {
    match params.get("sign") {
        Some("good") => Ok(()),
        _ => Err(ApiError::unauthorized("bad sign").code(4001)),
    }
}

/// Replaces the body with the JSON text in `data`.
fn unwrap_data(params: &mut Params) -> Result<(), ApiError> {
    if let Some(data) = params.get("data") {
        let value = serde_json::from_str(data).map_err(|_| ApiError::bad_request("bad data"))?;
        params.replace_body(value);
    }
    Ok(())
}

fn shop() -> Api {
    Api::new().controller(Shop).controller(Public)
}

#[actix_web::test]
async fn a_filter_refuses_before_binding_and_in_the_envelope() {
    let client = Client::new(shop().filter(signed).envelope(Envelope::ret())).await;
    let reply = client.post("/shop/buy?qty=x").await;
    assert_eq!(reply.status(), 401);
    assert_eq!(
        reply.json(),
        json!({"ret": 4001, "data": {}, "msg": "bad sign", "errors": []})
    );
    assert_eq!(
        faults(&client.post("/shop/buy?qty=x&sign=good").await),
        ["query qty invalid"]
    );
}

#[actix_web::test]
async fn a_filter_sees_the_body_whether_or_not_the_method_wants_it() {
    let client = Client::new(shop().filter(signed)).await;
    answers(&client, "/shop/ping", json!({"sign": "good"}), json!(true)).await;
    answers(
        &client,
        "/shop/buy",
        json!({"sign": "good", "qty": 2}),
        json!(2),
    )
    .await;
    for format in FORMATS {
        assert_eq!(
            format
                .post(&client, "/shop/ping", &json!({"sign": "bad"}))
                .await
                .status(),
            401
        );
    }
    let body = json!({"sign": "good", "n": 1});
    assert_eq!(ok(&client.post("/shop/extracted").json(&body).await), body);
    let upload = client
        .post("/shop/receipt")
        .file("receipt", "a.txt", "text/plain", b"abc");
    assert_eq!(ok(&upload.text("sign", "good").await), 3);
}

#[actix_web::test]
async fn open_skips_filters_but_not_the_rewrite() {
    let client = Client::new(shop().filter(signed).rewrite(unwrap_data)).await;
    assert_eq!(ok(&client.get("/public").await), true);
    answers(
        &client,
        "/shop/open",
        json!({"data": r#"{"qty":3}"#}),
        json!(3),
    )
    .await;
}

#[actix_web::test]
async fn a_rewritten_body_replaces_the_sent_one_for_filters_and_binding() {
    let client = Client::new(shop().filter(signed).rewrite(unwrap_data)).await;
    answers(
        &client,
        "/shop/buy",
        json!({"data": r#"{"sign":"good","qty":3}"#, "qty": 9}),
        json!(3),
    )
    .await;
    for format in FORMATS {
        let send = async |body: Value| format.post(&client, "/shop/buy", &body).await;
        assert_eq!(
            faults(&send(json!({"data": r#"{"sign":"good"}"#, "qty": 9})).await),
            ["body qty missing"]
        );
        assert_eq!(
            send(json!({"data": r#"{"qty":3}"#, "sign": "good"}))
                .await
                .status(),
            401
        );
        let reply = send(json!({"data": "{"})).await;
        assert_eq!(
            (reply.status().as_u16(), &reply.json()["detail"]),
            (400, &json!("bad data"))
        );
    }
}

#[actix_web::test]
async fn params_gives_values_by_precedence_in_both_spellings() {
    let client = client(Shop).await;
    let sent = json!({"id": "3", "user_name": "body", "qty": "4"});
    for format in FORMATS {
        let seen = ok(&format
            .post(&client, "/shop/params/1?id=2&user_name=a+b", &sent)
            .await);
        assert_eq!(
            seen["get"],
            json!(["1", "a b", "a b", "4", null]),
            "{format:?}"
        );
        assert_eq!(
            seen["all"],
            json!({"id": "1", "user_name": "a b", "qty": "4"}),
            "{format:?}"
        );
        assert_eq!(seen["path"], "/shop/params/1");
        assert_eq!(seen["route"], json!(["Mall", "Shop", "params"]));
    }
    let seen = ok(&client
        .post("/shop/params/1")
        .json(&json!({"qty": 4, "userName": "é\n", "tags": [1]}))
        .await);
    assert_eq!(seen["get"], json!(["1", "é\n", "é\n", "4", null]));
    assert_eq!(
        seen["all"],
        json!({"id": "1", "qty": 4, "userName": "é\n", "tags": [1]})
    );
}

#[actix_web::test]
async fn params_gives_pairs_in_order_and_the_bytes_as_sent() {
    let client = client(Shop).await;
    let request = || client.post("/shop/params/1?z=1&a%5B%5D=%C3%A9&z=2");
    let all = json!([
        ["z", "1"],
        ["a[]", "é"],
        ["z", "2"],
        ["y", "a b"],
        ["b", ""]
    ]);

    let seen = ok(&request()
        .body("application/x-www-form-urlencoded", "y=a+b&b=")
        .await);
    assert_eq!((&seen["pairs"], &seen["body"]), (&all, &json!("y=a+b&b=")));

    let seen = ok(&request()
        .text("y", "a b")
        .file("f", "f.txt", "text/plain", b"x")
        .text("b", "")
        .await);
    assert_eq!((&seen["pairs"], &seen["body"]), (&all, &json!("")));

    let seen = ok(&request().body("application/json", r#"{ "y" : 1 }"#).await);
    assert_eq!(seen["pairs"], json!([["z", "1"], ["a[]", "é"], ["z", "2"]]));
    assert_eq!(seen["body"], r#"{ "y" : 1 }"#);
}

#[actix_web::test]
async fn filters_run_in_order_and_stop_at_a_refusal() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let record = |label: &'static str| {
        let seen = Arc::clone(&seen);
        move |_: Params| {
            seen.lock().unwrap().push(label);
            async { Ok(()) }
        }
    };
    let client = Client::new(
        shop()
            .filter(record("first"))
            .filter(signed)
            .filter(record("last")),
    )
    .await;
    assert_eq!(client.post("/shop/ping").await.status(), 401);
    assert_eq!(client.post("/shop/ping?sign=good").await.status(), 200);
    assert_eq!(*seen.lock().unwrap(), ["first", "first", "last"]);
}

static STEPS: Mutex<Vec<&str>> = Mutex::new(Vec::new());

fn step<E>(name: &'static str) -> Result<(), E> {
    STEPS.lock().unwrap().push(name);
    Ok(())
}

struct Extractor;

impl FromRequest for Extractor {
    type Error = Error;
    type Future = std::future::Ready<Result<Self, Error>>;

    fn from_request(_: &HttpRequest, _: &mut Payload) -> Self::Future {
        std::future::ready(step("extractor").map(|()| Self))
    }
}

async fn middleware(
    request: ServiceRequest,
    next: Next<impl MessageBody>,
) -> Result<ServiceResponse<impl MessageBody>, Error> {
    step::<Error>("middleware")?;
    next.call(request).await
}

struct Steps;

#[controller]
impl Steps {
    #[get("/steps", guard = guard::fn_guard(|_| step::<()>("guard").is_ok()), wrap = from_fn(middleware))]
    fn run(
        #[rule(check = |_: &u8| step::<String>("rule"))] _n: u8,
        _extractor: Extractor,
    ) -> Result<(), ApiError> {
        step("method")
    }
}

#[actix_web::test]
async fn a_request_passes_each_stage_once_in_order() {
    let api = Api::new()
        .filter(|_: Params| async { step("filter") })
        .rewrite(|_: &mut Params| step("rewrite"))
        .service_endpoint("/")
        .controller(Steps);
    let client = Client::new(api).await;
    for uri in ["/steps?n=1", "/?s=Steps.Run&n=1"] {
        assert_eq!(client.get(uri).await.status(), 204);
        let steps = std::mem::take(&mut *STEPS.lock().unwrap());
        assert_eq!(
            steps,
            [
                "guard",
                "middleware",
                "rewrite",
                "filter",
                "extractor",
                "rule",
                "method"
            ],
            "{uri}"
        );
    }
}
