//! How each kind of return value becomes a response.

use std::borrow::Cow;
use std::collections::BTreeMap;

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::body::BoxBody;
use actix_web::cookie::Cookie;
use actix_web::error::ErrorGone;
use actix_web::http::StatusCode;
use actix_web::{HttpRequest, HttpResponse, Responder, web};
use futures_util::stream;
use serde::Serialize;
use serde_json::json;

use crate::support::client;
use crate::table::expect;

#[derive(Serialize)]
struct Book {
    id: u32,
}

/// Both `Responder` and `Serialize`.
#[derive(Serialize)]
struct Card;

impl Responder for Card {
    type Body = BoxBody;

    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        HttpResponse::Ok().content_type("text/vcard").body("card")
    }
}

type Outcome<T> = Result<T, ApiError>;
type Found = Option<Book>;

/// 0 fails, 1 is absent, and any other id is there.
fn find(id: u32) -> Outcome<Found> {
    match id {
        0 => Err(ApiError::conflict("locked")),
        1 => Ok(None),
        _ => Ok(Some(Book { id })),
    }
}

struct Returns {
    motto: String,
}

#[controller]
impl Returns {
    #[get("/value")]
    fn value() -> Book {
        Book { id: 2 }
    }

    #[get("/list")]
    fn list() -> Vec<Option<u32>> {
        vec![Some(1), None]
    }

    #[get("/opaque")]
    fn opaque() -> impl Serialize {
        Book { id: 2 }
    }

    #[get("/unserialisable")]
    fn unserialisable() -> BTreeMap<(u32, u32), u32> {
        BTreeMap::from([((1, 2), 3)])
    }

    #[get("/result")]
    fn result(id: u32) -> actix_web::Result<u32> {
        id.checked_sub(1).ok_or_else(|| ErrorGone("gone"))
    }

    #[get("/option")]
    fn option(id: Option<u32>) -> Option<u32> {
        id
    }

    #[get("/aliases")]
    fn aliases(id: u32) -> Outcome<Found> {
        find(id)
    }

    #[get("/option-result")]
    fn option_result(id: u32) -> Option<Outcome<Book>> {
        find(id).transpose()
    }

    #[get("/result-reply")]
    fn result_reply(id: u32) -> Outcome<Option<Reply<Book>>> {
        Ok(find(id)?.map(Reply::new))
    }

    #[get("/reply-result")]
    fn reply_result(id: u32) -> Reply<Outcome<Found>> {
        Reply::new(find(id)).header("x-found", "yes")
    }

    #[get("/result-responder")]
    fn result_responder(id: u32) -> Outcome<Option<Card>> {
        Ok(find(id)?.map(|_| Card))
    }

    #[get("/result-unit")]
    fn result_unit(id: u32) -> Outcome<Option<()>> {
        Ok(find(id)?.map(drop))
    }

    #[post("/reply", status = 202)]
    fn reply() -> Reply<Book> {
        Reply::new(Book { id: 2 })
            .message("Saved")
            .status(StatusCode::CREATED)
            .header("location", "/books/2")
            .cookie(Cookie::build("seen", "2").secure(true).finish())
            .cookie("theme=dark")
    }

    #[get("/reply-header")]
    fn reply_header(text: &str) -> Reply<u32> {
        Reply::new(1).header("x-note", text)
    }

    #[get("/reply-responder")]
    fn reply_responder() -> Reply<Card> {
        Reply::new(Card)
            .status(StatusCode::CREATED)
            .header("x-note", "new")
    }

    #[get("/unit")]
    fn unit() {}

    #[get("/string")]
    fn string() -> String {
        "say \"hi\"".into()
    }

    #[get("/borrowed")]
    async fn borrowed(&self) -> &str {
        &self.motto
    }

    #[get("/argument")]
    fn argument(text: &str) -> &str {
        text
    }

    #[get("/cow")]
    fn cow() -> Cow<'static, str> {
        "hi".into()
    }

    #[get("/response")]
    fn response() -> HttpResponse {
        HttpResponse::ImATeapot()
            .content_type("text/plain")
            .body("tea")
    }

    #[get("/json")]
    fn json() -> web::Json<Book> {
        web::Json(Book { id: 2 })
    }

    #[get("/card")]
    fn card() -> Card {
        Card
    }

    #[get("/bytes")]
    fn bytes() -> Vec<u8> {
        b"raw".to_vec()
    }

    #[get("/responder")]
    async fn responder() -> impl Responder {
        "plain"
    }

    #[get("/stream")]
    fn stream() -> HttpResponse {
        let chunks = ["a", "b"].map(|chunk| Ok::<_, std::io::Error>(web::Bytes::from(chunk)));
        HttpResponse::Ok()
            .content_type("text/csv")
            .streaming(stream::iter(chunks))
    }
}

fn returns() -> Returns {
    Returns {
        motto: "read on".into(),
    }
}

async fn enveloped() -> Client {
    Client::new(Api::new().envelope(Envelope::code()).controller(returns())).await
}

const BOOK: &str = r#"{"id":2}"#;

#[actix_web::test]
async fn a_serialize_value_is_json() {
    let client = client(returns()).await;
    let rows = [
        ("GET /value", BOOK),
        ("GET /opaque", BOOK),
        ("GET /list", "[1,null]"),
        ("GET /unserialisable", "500: key must be a string"),
    ];
    expect(&client, &rows).await;
    assert_eq!(
        client.get("/value").await.header("content-type"),
        Some("application/json")
    );
}

#[actix_web::test]
async fn err_is_a_failure_and_none_is_404() {
    let rows = [
        ("GET /result?id=3", "2"),
        ("GET /result?id=0", "410"),
        ("GET /option?id=2", "2"),
        ("GET /option", "404"),
    ];
    expect(&client(returns()).await, &rows).await;
}

#[actix_web::test]
async fn result_option_and_reply_nest_in_any_order_and_through_aliases() {
    let client = client(returns()).await;
    for (path, found) in [
        ("/aliases", BOOK),
        ("/option-result", BOOK),
        ("/result-reply", BOOK),
        ("/reply-result", BOOK),
        ("/result-responder", "card"),
        ("/result-unit", "204"),
    ] {
        let rows = [
            (&*format!("GET {path}?id=0"), "409"),
            (&*format!("GET {path}?id=1"), "404"),
            (&*format!("GET {path}?id=2"), found),
        ];
        expect(&client, &rows).await;
    }
    assert_eq!(
        client.get("/reply-result?id=2").await.header("x-found"),
        Some("yes")
    );
    assert_eq!(
        client.get("/reply-result?id=1").await.header("x-found"),
        None
    );
}

#[actix_web::test]
async fn a_reply_sets_the_status_headers_cookies_and_message() {
    let reply = client(returns()).await.post("/reply").await;
    assert_eq!(reply.status(), 201);
    assert_eq!(reply.text(), BOOK);
    assert_eq!(reply.header("location"), Some("/books/2"));
    let cookies: Vec<_> = reply.headers().get_all("set-cookie").collect();
    assert_eq!(cookies, ["seen=2; Secure", "theme=dark"]);

    let reply = enveloped().await.post("/reply").await;
    assert_eq!(
        reply.json(),
        json!({ "code": 201, "message": "Saved", "data": { "id": 2 } })
    );
}

#[actix_web::test]
async fn a_reply_with_an_impossible_header_is_a_500() {
    let reply = client(returns())
        .await
        .get("/reply-header?text=a%0D%0Ax-extra:+1")
        .await;
    assert_eq!(reply.status(), 500);
    assert_eq!(
        (reply.header("x-note"), reply.header("x-extra")),
        (None, None)
    );
}

#[actix_web::test]
async fn a_reply_adjusts_a_responder() {
    let reply = enveloped().await.get("/reply-responder").await;
    assert_eq!(reply.status(), 201);
    assert_eq!(
        (reply.text(), reply.header("x-note")),
        ("card", Some("new"))
    );
}

#[actix_web::test]
async fn unit_is_204_or_null_data_in_an_envelope() {
    let reply = client(returns()).await.get("/unit").await;
    assert_eq!(reply.status(), 204);
    assert_eq!((reply.text(), reply.header("content-type")), ("", None));
    let rows = [("GET /unit", r#"{"code":200,"message":"OK","data":null}"#)];
    expect(&enveloped().await, &rows).await;
}

#[actix_web::test]
async fn a_string_is_json_and_goes_in_the_envelope() {
    let (bare, enveloped) = (client(returns()).await, enveloped().await);
    for (uri, text) in [
        ("/string", "say \"hi\""),
        ("/borrowed", "read on"),
        ("/argument?text=a+b", "a b"),
        ("/cow", "hi"),
    ] {
        let reply = bare.get(uri).await;
        assert_eq!(reply.header("content-type"), Some("application/json"));
        assert_eq!(reply.json(), text);
        assert_eq!(enveloped.get(uri).await.json()["data"], text);
    }
}

#[actix_web::test]
async fn any_other_responder_is_untouched_even_in_an_envelope() {
    let client = enveloped().await;
    for (uri, status, content_type, body) in [
        ("/response", 418, "text/plain", "tea"),
        ("/json", 200, "application/json", BOOK),
        ("/card", 200, "text/vcard", "card"),
        ("/bytes", 200, "application/octet-stream", "raw"),
        ("/responder", 200, "text/plain; charset=utf-8", "plain"),
        ("/stream", 200, "text/csv", "ab"),
    ] {
        let reply = client.get(uri).await;
        let got = (
            reply.status().as_u16(),
            reply.header("content-type"),
            reply.text(),
        );
        assert_eq!(got, (status, Some(content_type), body), "{uri}");
    }
}

struct Letters;

#[controller]
impl Letters {
    #[get]
    fn letters(count: usize) -> String {
        "a".repeat(count)
    }

    /// It fails once it has written its text, as a list is no key.
    #[get("/half")]
    fn half() -> (&'static str, BTreeMap<[u8; 1], u8>) {
        ("secret", BTreeMap::from([([1], 1)]))
    }
}

#[actix_web::test]
async fn nothing_of_one_reply_stays_for_the_next() {
    let client = client(Letters).await;
    for count in [5_000, 1, 3_000_000, 0, 2] {
        let reply = client.get(format!("/?count={count}")).await;
        assert!(
            reply.text() == format!("{:?}", "a".repeat(count)),
            "{count}"
        );
    }
    assert_eq!(client.get("/half").await.status(), 500);
    assert_eq!(client.get("/?count=1").await.text(), r#""a""#);
}
