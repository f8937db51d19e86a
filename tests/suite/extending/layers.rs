//! `IntoReply`.

use actix_controller::testing::Client;
use actix_controller::{IntoReply, Operation, prelude::*};
use actix_web::body::BoxBody;
use actix_web::http::StatusCode;
use actix_web::{Either, HttpRequest, HttpResponse, Responder, web};
use serde::Serialize;
use serde_json::json;

use super::{Book, dune};
use crate::openapi::{document, keys};
use crate::support::client;

/// Its other traits must lose.
#[derive(Serialize)]
struct Page<T>(T);

impl<T> Responder for Page<T> {
    type Body = BoxBody;

    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        HttpResponse::ImATeapot().finish()
    }
}

impl<T> IntoReply for Page<T> {
    type Value = T;

    fn into_reply(self, request: &HttpRequest) -> Result<Reply<T>, ApiError> {
        let reply = Reply::new(self.0).header("link", "</next>");
        match request.query_string() {
            "known" => Ok(reply.status(StatusCode::NOT_MODIFIED)),
            "fail" => Err(ApiError::conflict("The list has changed")),
            "panic" => panic!("a layer panics"),
            _ => Ok(reply),
        }
    }

    fn describe(operation: &mut Operation) {
        operation
            .header("Link", "The next page.")
            .status(304, "Nothing is new");
    }
}

#[derive(Debug, thiserror::Error, ApiError)]
enum ShelfError {
    #[error("The shelf is gone")]
    #[api_error(status = 410)]
    Gone,
}

struct Pages;

#[controller(envelope = Envelope::status())]
impl Pages {
    #[get("/plain")]
    fn plain() -> Book {
        dune()
    }

    #[get("/page")]
    fn page() -> Page<Book> {
        Page(dune())
    }

    #[get("/inside")]
    async fn inside() -> Result<Option<Reply<Page<Book>>>, ApiError> {
        Ok(Some(Reply::new(Page(dune()))))
    }

    #[get("/outside")]
    fn outside() -> Page<Result<Option<Reply<Book>>, ApiError>> {
        Page(Ok(Some(Reply::new(dune()))))
    }

    #[get("/left")]
    fn left() -> Either<Page<Book>, web::Redirect> {
        Either::Left(Page(dune()))
    }

    #[get("/right")]
    fn right() -> Result<Either<web::Redirect, Reply<Page<Book>>>, ApiError> {
        Ok(Either::Right(Reply::new(Page(dune()))))
    }

    #[get("/both")]
    fn both(
        #[bind(default)] case: u8,
    ) -> Either<Reply<()>, Result<Option<Page<Book>>, ShelfError>> {
        match case {
            0 => Either::Right(Ok(Some(Page(dune())))),
            1 => Either::Right(Ok(None)),
            2 => Either::Right(Err(ShelfError::Gone)),
            _ => Either::Left(Reply::new(()).header("x-side", "left")),
        }
    }

    #[get("/outputs")]
    fn outputs(total: &mut u8) -> Page<&'static str> {
        *total = 3;
        Page("text")
    }
}

const PATHS: [&str; 6] = ["/page", "/inside", "/outside", "/left", "/right", "/both"];

#[actix_web::test]
async fn the_value_is_sent_as_if_the_method_had_returned_it() {
    let client = client(Pages).await;
    let plain = client.get("/plain").await.json();
    assert_eq!(plain["data"], json!({ "title": "Dune" }));
    for path in PATHS {
        let reply = client.get(path).await;
        assert_eq!(
            (reply.json(), reply.header("link")),
            (plain.clone(), Some("</next>")),
            "{path}"
        );
        let known = client.get(format!("{path}?known")).await;
        assert_eq!(
            (known.status().as_u16(), known.text(), known.header("link")),
            (304, "", Some("</next>"))
        );
        let failed = client.get(format!("{path}?fail")).await;
        assert_eq!(
            (failed.status().as_u16(), failed.header("link")),
            (409, None),
            "{path}"
        );
        assert_eq!(client.get(format!("{path}?panic")).await.status(), 500);
    }
    assert_eq!(client.get("/both?case=1").await.status(), 404);
    assert_eq!(client.get("/both?case=2").await.status(), 410);
    assert_eq!(
        client.get("/both?case=3").await.header("x-side"),
        Some("left")
    );
    assert!(client.get("/outputs").await.text().contains(r#""total":3"#));
}

#[test]
fn the_value_is_shown_as_if_the_method_had_returned_it() {
    let paths = &document(Pages)["paths"];
    let responses = |path: &str| &paths[path]["get"]["responses"];
    for path in PATHS {
        assert_eq!(
            responses(path)["200"]["content"],
            responses("/plain")["200"]["content"],
            "{path}"
        );
        assert_eq!(keys(&responses(path)["200"]["headers"]), ["Link"], "{path}");
    }
    assert_eq!(keys(responses("/page")), ["200", "304", "default"]);
    assert_eq!(keys(&responses("/left")["3XX"]["headers"]), ["Location"]);
    assert_eq!(
        keys(responses("/both")),
        ["200", "204", "2XX", "304", "400", "404", "410", "default"]
    );
}

struct Cached;

#[controller]
impl Cached {
    #[get("/page")]
    fn page() -> Page<Book> {
        Page(dune())
    }
}

#[actix_web::test]
async fn always_ok_leaves_a_304_as_it_is() {
    let client = Client::new(
        Api::new()
            .envelope(Envelope::status().always_ok())
            .controller(Cached),
    )
    .await;
    let known = client.get("/page?known").await;
    assert_eq!((known.status().as_u16(), known.text()), (304, ""));
    assert_eq!(client.get("/page?fail").await.status(), 200);
}
