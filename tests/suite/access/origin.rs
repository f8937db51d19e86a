//! Requests that a page of another site makes a browser send.

use actix_controller::prelude::*;
use actix_controller::testing::{Client, Response};
use actix_web::App;
use actix_web::test::TestRequest;

use super::{Me, note, ran};
use crate::site::Site;

struct Bank;

#[controller]
impl Bank {
    #[post("/transfer", consumes = "json")]
    fn transfer() {
        note("method");
    }

    #[get("/balance")]
    fn balance() {}

    #[get("/both")]
    #[delete("/both")]
    #[options("/both")]
    fn both() {}

    #[post("/signin", open, public)]
    fn signin() {}

    #[post("/private", require(Me))]
    fn private() {}

    #[post("/callback", any_origin)]
    fn callback() {}
}

struct Hooks;

#[controller(any_origin)]
impl Hooks {
    #[post("/hook")]
    fn hook() {}
}

async fn send(client: &Client, method: &str, uri: &str, lines: &[&str]) -> Response {
    let request = client.request(method.parse().unwrap(), uri);
    let headers = lines.iter().filter_map(|line| line.split_once(": "));
    headers
        .fold(request, |request, (name, value)| {
            request.header(name, value)
        })
        .await
}

#[actix_web::test]
async fn the_first_row_that_fits_decides() {
    let api = Api::new()
        .trust_origin("HTTPS://App.example.com:443")
        .trust_origin("http://[::1]:3000");
    let client = Client::new(api.service_endpoint("/").controller(Bank)).await;
    #[rustfmt::skip]
    let rows: &[(&[&str], bool)] = &[
        (&["origin: https://app.example.com", "sec-fetch-site: cross-site"], true),
        (&["origin: http://[::1]:3000", "sec-fetch-site: cross-site"], true),
        (&["origin: http://app.example.com", "sec-fetch-site: same-site"], false),
        (&["origin: https://app.example.com:8443"], false),
        (&["origin: https://app.example.com.evil.test"], false),
        (&["sec-fetch-site: same-origin", "origin: https://public.test", "host: inner.test"], true),
        (&["sec-fetch-site: none"], true),
        (&["sec-fetch-site: same-site"], false),
        (&["sec-fetch-site: cross-site", "origin: https://bank.test", "host: bank.test"], false),
        (&["origin: https://bank.test", "host: Bank.test"], true),
        (&["origin: https://bank.test", "host: bank.test:443"], true),
        (&["origin: http://bank.test:8080", "host: bank.test:8080"], true),
        (&["origin: http://bank.test:8081", "host: bank.test:8080"], false),
        (&["origin: http://bank.test", "host: bank.test:8080"], false),
        (&["origin: https://evil.test", "host: bank.test", "x-forwarded-host: evil.test", "forwarded: host=evil.test"], false),
        (&["origin: null", "host: null"], false),
        (&["origin: https://bank.test"], false),
        (&[], true),
    ];
    for (lines, passes) in rows {
        for uri in ["/transfer", "/?s=Bank.transfer"] {
            let reply = send(&client, "POST", uri, lines).await;
            let expected = if *passes { (204, "method") } else { (403, "") };
            assert_eq!(
                (reply.status().as_u16(), &*ran()),
                expected,
                "{uri} {lines:?}"
            );
            assert!(*passes || reply.json()["kind"] == "cross_origin");
        }
    }
    // In HTTP/2 the authority takes the place of `Host`.
    let reply = send(
        &client,
        "POST",
        "https://bank.test/transfer",
        &["origin: https://bank.test"],
    );
    assert_eq!(reply.await.status(), 204);
}

#[actix_web::test]
async fn it_checks_what_can_change_something_before_any_filter() {
    let api = Api::new().filter(async |_| {
        note("filter");
        Ok(())
    });
    let api = api.service_endpoint("/").controller(Bank).controller(Hooks);
    let (unchecked, client) = (
        Client::new(api.clone()).await,
        Client::new(api.same_origin()).await,
    );
    let foreign = "sec-fetch-site: cross-site";
    for (method, service, other_line, status) in [
        ("GET", "Bank.balance", "", 204),
        ("HEAD", "Bank.balance", "", 204),
        ("GET", "Bank.balance", "upgrade: websocket", 403),
        ("GET", "Bank.both", "", 403),
        ("HEAD", "Bank.both", "", 403),
        ("DELETE", "Bank.both", "", 403),
        ("OPTIONS", "Bank.both", "", 204),
        ("POST", "Bank.signin", "", 403),
        ("POST", "Bank.private", "", 403),
        ("POST", "Bank.callback", "", 204),
        ("POST", "Bank.callback", "upgrade: websocket", 204),
        ("POST", "Hooks.hook", "", 204),
    ] {
        let path = service.split('.').nth(1).unwrap();
        for uri in [format!("/{path}"), format!("/?s={service}")] {
            let reply = send(&client, method, &uri, &[foreign, other_line]).await;
            assert_eq!(reply.status(), status, "{method} {uri}");
            assert_eq!(ran().is_empty(), status == 403, "{method} {uri}");
        }
    }
    assert_eq!(
        send(&unchecked, "POST", "/transfer", &[foreign])
            .await
            .status(),
        204
    );
}

#[test]
fn a_trusted_origin_is_just_a_scheme_a_host_and_a_port() {
    for text in [
        "*",
        "null",
        "app.example.com",
        "https://*.example.com",
        "https://example.com/",
        "https://example.com/app",
        "https://user@example.com",
        "https://example.com:port",
        "https://example.com:70000",
        "https://",
        "://example.com",
    ] {
        let problem = Api::new()
            .trust_origin(text)
            .check()
            .unwrap_err()
            .to_string();
        assert!(problem.contains(&format!("and not {text:?}")), "{problem}");
    }
}

#[test]
fn the_document_shows_the_refusal() {
    let document = Api::new().same_origin().controller(Bank).openapi();
    let has_403 = |path: &str, method: &str| {
        document["paths"][path][method]["responses"]
            .get("403")
            .is_some()
    };
    assert!(
        has_403("/transfer", "post")
            && !has_403("/balance", "get")
            && !has_403("/callback", "post")
    );
}

#[actix_web::test]
async fn the_authority_of_the_target_outranks_the_host_header() {
    let client = Client::new(Api::new().same_origin().controller(Bank)).await;
    for (origin, status) in [
        ("origin: http://shop.example", 204),
        ("origin: http://backend", 403),
    ] {
        let reply = send(
            &client,
            "POST",
            "http://shop.example/signin",
            &[origin, "host: backend"],
        )
        .await;
        assert_eq!(reply.status(), status, "{origin}");
    }
}

#[actix_web::test]
async fn the_error_of_a_refusal_names_both_sides_but_the_reply_does_not() {
    let site = Site::new(App::new().service(Api::new().same_origin().controller(Bank))).await;
    let request = TestRequest::post()
        .uri("/signin")
        .insert_header(("host", "backend"));
    let answer = site
        .send(request.insert_header(("origin", "https://shop.example")))
        .await;
    let error = r#"Requests from other sites are not allowed: a request with origin: "https://shop.example" was sent to the host "backend""#;
    assert_eq!(answer.error.as_deref(), Some(error));
    assert_eq!(
        answer.json()["detail"],
        "Requests from other sites are not allowed"
    );
}
