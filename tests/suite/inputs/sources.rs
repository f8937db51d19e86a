//! Headers, cookies, server values and sources of the app's own.

use std::net::IpAddr;

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::test::TestRequest;
use actix_web::{App, HttpRequest};
use serde_json::{Value, json};

use crate::site::Site;
use crate::support::{faults, ok};

struct Sources;

#[controller]
impl Sources {
    #[get("/headers")]
    fn headers(
        #[header] x_request_id: u32,
        #[header(name = "X-Lang", alias = "Content-Language", default = "en")] language: &str,
        #[header(split)] x_tags: Vec<String>,
    ) -> Value {
        json!([x_request_id, language, x_tags])
    }

    #[get("/cookies")]
    fn cookies(
        #[cookie] visits: u32,
        #[cookie(name = "app.theme")] theme: Option<String>,
    ) -> Value {
        json!([visits, theme])
    }

    #[post("/request")]
    fn request(
        #[server] request_method: &str,
        #[server] request_uri: &str,
        #[server] request_scheme: &str,
        #[server] query_string: &str,
        #[server] server_name: &str,
        #[server] server_protocol: &str,
    ) -> Value {
        json!([
            request_method,
            request_uri,
            request_scheme,
            query_string,
            server_name,
            server_protocol
        ])
    }

    #[get("/spellings")]
    fn spellings(
        #[server(name = "REQUEST_METHOD")] upper: &str,
        #[server(name = "queryString")] camel: &str,
    ) -> Value {
        json!([upper, camel])
    }

    #[get("/peer")]
    fn peer(
        #[server] remote_addr: Option<IpAddr>,
        #[server(name = "remote_addr")] text: Option<String>,
    ) -> Value {
        json!([remote_addr, text])
    }

    #[get("/session")]
    fn session(#[source("session")] user_id: u32) -> u32 {
        user_id
    }

    #[post("/all/{a}")]
    fn all(
        a: u32,
        #[query] b: u32,
        #[body] c: u32,
        #[header] x_d: u32,
        #[cookie] e: u32,
        #[source("session")] user_id: u32,
    ) -> u32 {
        a + b + c + x_d + e + user_id
    }
}

fn api() -> Api {
    Api::new()
        .controller(Sources)
        .source("session", |request: &HttpRequest, name: &str| {
            let stored = request.headers().get("x-session")?.to_str().ok()?;
            (name == "user_id").then(|| stored.to_owned())
        })
}

#[actix_web::test]
async fn a_header_is_named_by_its_argument() {
    let client = Client::new(api()).await;
    let request = || client.get("/headers").header("X-Request-Id", "7");
    assert_eq!(ok(&request().await), json!([7, "en", []]));
    assert_eq!(
        ok(&request().header("x-lang", "fr").await),
        json!([7, "fr", []])
    );
    assert_eq!(
        ok(&request().header("content-language", "de").await),
        json!([7, "de", []])
    );
    assert_eq!(
        ok(&request().header("language", "it").await),
        json!([7, "en", []])
    );

    let reply = client.get("/headers?x_request_id=7").await;
    assert_eq!(faults(&reply), ["header X-Request-Id missing"]);
}

#[actix_web::test]
async fn a_repeated_header_is_a_list_or_a_duplicate() {
    let client = Client::new(api()).await;
    let request = || client.get("/headers").header("x-request-id", "7");
    let reply = request()
        .header("x-tags", "a,b")
        .header("x-tags", "c")
        .await;
    assert_eq!(ok(&reply), json!([7, "en", ["a", "b", "c"]]));
    assert_eq!(ok(&request().header("x-request-id", "7").await)[0], 7);
    let reply = request().header("x-request-id", "8").await;
    assert_eq!(faults(&reply), ["header X-Request-Id duplicate"]);
}

#[actix_web::test]
async fn a_cookie_is_named_by_its_argument() {
    let client = Client::new(api()).await;
    let reply = client
        .get("/cookies")
        .header("cookie", "app.theme=dark; visits=3")
        .await;
    assert_eq!(ok(&reply), json!([3, "dark"]));
    assert_eq!(
        faults(&client.get("/cookies?visits=3").await),
        ["cookie visits missing"]
    );
    let reply = client.get("/cookies").cookie("visits", "many").await;
    assert_eq!(faults(&reply), ["cookie visits invalid"]);
}

#[actix_web::test]
async fn server_values_describe_the_request() {
    let client = Client::new(api()).await;
    let reply = client
        .post("/request?request_method=a%20b")
        .header("host", "shop.example")
        .await;
    assert_eq!(
        ok(&reply),
        json!([
            "POST",
            "/request?request_method=a%20b",
            "http",
            "request_method=a%20b",
            "shop.example",
            "HTTP/1.1"
        ])
    );
}

#[actix_web::test]
async fn a_server_value_may_be_named_in_capitals_or_camel_case() {
    let client = Client::new(api()).await;
    let reply = client.get("/spellings?a=1").await;
    assert_eq!(ok(&reply), json!(["GET", "a=1"]));
}

#[actix_web::test]
async fn remote_addr_is_the_peer_and_never_a_header() {
    let site = Site::new(App::new().service(api())).await;
    let request = || {
        TestRequest::with_uri("/peer?remote_addr=192.0.2.1")
            .insert_header(("x-forwarded-for", "192.0.2.2"))
            .insert_header(("forwarded", "for=192.0.2.3"))
    };
    let connected = request().peer_addr("127.0.0.9:4000".parse().unwrap());
    assert_eq!(
        site.send(connected).await.json(),
        json!(["127.0.0.9", "127.0.0.9"])
    );
    assert_eq!(site.send(request()).await.json(), json!([null, null]));
}

#[actix_web::test]
async fn a_source_of_the_app_binds_like_any_other() {
    let client = Client::new(api()).await;
    assert_eq!(
        ok(&client.get("/session").header("x-session", "12").await),
        12
    );
    assert_eq!(
        faults(&client.get("/session?user_id=12").await),
        ["session user_id missing"]
    );
}

#[actix_web::test]
async fn the_faults_of_all_sources_come_back_together() {
    let client = Client::new(api()).await;
    let request = client
        .post("/all/x?b=1&b=2")
        .cookie("e", "x")
        .header("x-session", "x");
    assert_eq!(
        faults(&request.json(&json!({ "c": [] })).await),
        [
            "path a invalid",
            "query b duplicate",
            "body c invalid",
            "header X-D missing",
            "cookie e invalid",
            "session user_id invalid"
        ]
    );
}
