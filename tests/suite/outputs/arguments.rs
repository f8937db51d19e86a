//! `&mut` arguments, written to the body, headers, cookies and status.

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::HttpResponse;
use actix_web::cookie::{Cookie, SameSite};
use serde::Serialize;
use serde_json::json;

use crate::support::{client, ok};

#[derive(Serialize)]
struct Cursor {
    size: u32,
}

impl Default for Cursor {
    fn default() -> Self {
        Self { size: 10 }
    }
}

struct Outputs;

#[controller]
impl Outputs {
    #[get("/total")]
    fn total(total: &mut u64, _cursor: &mut Cursor) -> Vec<u32> {
        *total += 2;
        vec![7, 8]
    }

    #[get("/renamed", returns = "books")]
    fn renamed(#[out(name = "count")] total: &mut u64) -> Vec<u32> {
        *total = 1;
        vec![7]
    }

    #[get("/nested", returns = "page.items")]
    fn nested(
        #[out(name = "page.total")] total: &mut u64,
        took: &mut u32,
        #[out(name = "page.links.next")] next: &mut String,
    ) -> Vec<u32> {
        (*total, *took, *next) = (1, 3, "/2".into());
        vec![7]
    }

    #[get("/only")]
    fn only(total: &mut u64) {
        *total = 1;
    }

    #[get("/head")]
    async fn head(
        text: Option<String>,
        #[out(header = "X-Total-Count")] total: &mut u64,
        #[out(header = "X-Note")] note: &mut Option<String>,
    ) -> Vec<u32> {
        (*total, *note) = (1, text);
        vec![7]
    }

    #[get("/cookie")]
    fn cookie(text: Option<String>, #[out(cookie = "sid")] session: &mut Option<String>) -> u32 {
        *session = text;
        7
    }

    #[get("/status", status = 202)]
    fn status(code: Option<u16>, #[out(status)] status: &mut u16) -> u32 {
        if let Some(code) = code {
            *status = code;
        }
        7
    }

    #[get("/responder")]
    fn responder(
        #[out(header = "X-Rows")] rows: &mut u32,
        #[out(cookie = "sid")] session: &mut u32,
    ) -> HttpResponse {
        (*rows, *session) = (1, 2);
        HttpResponse::Ok().body("a,b")
    }

    #[get("/failing")]
    fn failing(
        absent: bool,
        total: &mut u64,
        #[out(header = "X-Rows")] rows: &mut u32,
        #[out(cookie = "sid")] session: &mut u32,
        #[out(status)] status: &mut u16,
    ) -> Result<Option<u32>, ApiError> {
        (*total, *rows, *session, *status) = (1, 1, 1, 201);
        if absent {
            Ok(None)
        } else {
            Err(ApiError::conflict("locked"))
        }
    }
}

#[actix_web::test]
async fn a_plain_output_starts_at_its_default_and_sits_beside_data() {
    let client = client(Outputs).await;
    let expected = json!({ "total": 2, "cursor": { "size": 10 }, "data": [7, 8] });
    assert_eq!(ok(&client.get("/total").await), expected);
    assert_eq!(
        ok(&client.get("/total?total=40&cursor[size]=1").await),
        expected
    );
    assert_eq!(
        ok(&client.get("/only").await),
        json!({ "total": 1, "data": null })
    );
}

#[actix_web::test]
async fn name_and_returns_rename_and_dots_nest() {
    let client = client(Outputs).await;
    assert_eq!(
        ok(&client.get("/renamed").await),
        json!({ "count": 1, "books": [7] })
    );
    assert_eq!(
        ok(&client.get("/nested").await),
        json!({ "page": { "total": 1, "links": { "next": "/2" }, "items": [7] }, "took": 3 })
    );
}

#[actix_web::test]
async fn outputs_sit_beside_data_in_an_envelope() {
    let client = Client::new(Api::new().envelope(Envelope::ret()).controller(Outputs)).await;
    for (uri, expected) in [
        (
            "/only",
            json!({ "ret": 200, "msg": "", "total": 1, "data": null }),
        ),
        (
            "/renamed",
            json!({ "ret": 200, "msg": "", "count": 1, "books": [7] }),
        ),
        ("/head", json!({ "ret": 200, "msg": "", "data": [7] })),
        (
            "/status?code=201",
            json!({ "ret": 201, "msg": "", "data": 7 }),
        ),
    ] {
        assert_eq!(client.get(uri).await.json(), expected);
    }
}

#[actix_web::test]
async fn a_header_output_leaves_the_body_alone_and_none_writes_nothing() {
    let client = client(Outputs).await;
    let reply = client.get("/head").await;
    assert_eq!(ok(&reply), json!([7]));
    assert_eq!(
        (reply.header("x-total-count"), reply.header("x-note")),
        (Some("1"), None)
    );
    assert_eq!(
        client.get("/head?text=hi").await.header("x-note"),
        Some("hi")
    );
}

#[actix_web::test]
async fn a_header_value_cannot_add_a_header() {
    let reply = client(Outputs)
        .await
        .get("/head?text=a%0D%0AX-Extra:+1")
        .await;
    assert_eq!(reply.header("x-note"), Some("a%0D%0AX-Extra: 1"));
    assert_eq!(reply.header("x-extra"), None);
}

#[actix_web::test]
async fn a_cookie_output_has_safe_attributes_that_no_value_can_change() {
    let client = client(Outputs).await;
    assert_eq!(client.get("/cookie").await.header("set-cookie"), None);
    for (sent, value) in [
        ("abc", "abc"),
        ("a%3B+Domain=b.example", "a; Domain=b.example"),
        ("a%0D%0Ab%2541", "a\r\nb%41"),
    ] {
        let reply = client.get(format!("/cookie?text={sent}")).await;
        assert_eq!(ok(&reply), 7);
        let cookie = Cookie::parse_encoded(reply.header("set-cookie").unwrap()).unwrap();
        let expected = Cookie::build("sid", value)
            .http_only(true)
            .same_site(SameSite::Lax)
            .path("/");
        assert_eq!(cookie, expected.finish());
        assert_eq!(cookie.same_site(), Some(SameSite::Lax));
    }
}

#[actix_web::test]
async fn a_status_output_replaces_the_status_of_the_route_once_it_is_set() {
    let client = client(Outputs).await;
    for (uri, status) in [("/status", 202), ("/status?code=201", 201)] {
        let reply = client.get(uri).await;
        assert_eq!((reply.status().as_u16(), reply.text()), (status, "7"));
    }
    assert_eq!(client.get("/status?code=42").await.status(), 500);
}

#[actix_web::test]
async fn header_and_cookie_outputs_apply_to_a_responder() {
    let reply = client(Outputs).await.get("/responder").await;
    assert_eq!((reply.text(), reply.header("x-rows")), ("a,b", Some("1")));
    assert!(reply.header("set-cookie").unwrap().starts_with("sid=2;"));
}

#[actix_web::test]
async fn nothing_is_written_after_a_failure() {
    let client = client(Outputs).await;
    for (uri, status) in [("/failing?absent=1", 404), ("/failing?absent=0", 409)] {
        let reply = client.get(uri).await;
        assert_eq!(reply.status(), status);
        assert_eq!(
            (reply.header("x-rows"), reply.header("set-cookie")),
            (None, None)
        );
        assert_eq!(reply.json().get("total"), None);
    }
}

struct Cookies;

#[controller]
impl Cookies {
    #[get("/prefixed")]
    fn prefixed(
        #[out(cookie = "__Host-id")] host: &mut u8,
        #[out(cookie = "__Secure-id")] secure: &mut u8,
    ) {
        (*host, *secure) = (1, 2);
    }

    #[get("/encoded")]
    fn encoded(text: String) -> Reply<()> {
        Reply::new(()).cookie(Cookie::new("name", text).encoded())
    }
}

#[actix_web::test]
async fn a_cookie_whose_prefix_needs_it_is_secure() {
    let reply = client(Cookies).await.get("/prefixed").await;
    let sent: Vec<_> = reply.headers().get_all("set-cookie").collect();
    let expected = ["__Host-id=1", "__Secure-id=2"]
        .map(|pair| format!("{pair}; HttpOnly; SameSite=Lax; Path=/; Secure"));
    assert_eq!(sent, [&expected[0], &expected[1]]);
}

#[actix_web::test]
async fn an_encoded_cookie_gets_no_attribute_from_its_value() {
    let reply = client(Cookies)
        .await
        .get("/encoded?text=x%3B+Max-Age=1")
        .await;
    assert_eq!(reply.header("set-cookie"), Some("name=x%3B%20Max-Age%3D1"));
}

struct Sessions;

#[controller]
impl Sessions {
    #[post("/sessions")]
    fn start(text: String, #[out(cookie = "sid", secure, max_age = 60 * 60)] sid: &mut String) {
        *sid = text;
    }
}

#[actix_web::test]
async fn a_cookie_output_has_the_attributes_that_it_names() {
    let reply = client(Sessions).await.post("/sessions?text=a%3Bb").await;
    let cookie = "sid=a%3Bb; HttpOnly; SameSite=Lax; Path=/; Secure; Max-Age=3600";
    assert_eq!(reply.header("set-cookie"), Some(cookie));
}
