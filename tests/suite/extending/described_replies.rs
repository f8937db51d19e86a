//! `DescribeReply`.

use actix_controller::{DescribeReply, Operation, Schema, prelude::*};
use actix_web::body::BoxBody;
use actix_web::{Either, HttpRequest, HttpResponse, Responder};
use serde_json::json;

use super::{Book, dune};
use crate::openapi::{document, keys};
use crate::support::client;

struct Csv<T>(T);

impl<T> Responder for Csv<T> {
    type Body = BoxBody;

    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        HttpResponse::Ok()
            .content_type("text/csv")
            .body("title\nDune\n")
    }
}

impl<T> DescribeReply for Csv<T> {
    type Data = T;

    fn describe(operation: &mut Operation, row: Schema) {
        operation
            .content("text/csv", row)
            .header("X-Rows", "How many rows there are.");
    }
}

/// It is no `Responder`, so its description would be untrue.
#[derive(serde::Serialize, serde::Deserialize)]
struct Plain(u8);

impl DescribeReply for Plain {
    type Data = Book;

    fn describe(operation: &mut Operation, row: Schema) {
        operation.content("text/csv", row);
    }
}

struct Exports;

#[controller(envelope = Envelope::status())]
impl Exports {
    #[get("/alone")]
    fn alone() -> Csv<Book> {
        Csv(dune())
    }

    #[get("/nested")]
    async fn nested() -> Result<Option<Reply<Csv<Book>>>, ApiError> {
        Ok(Some(Reply::new(Csv(dune()))))
    }

    #[get("/either")]
    fn either() -> Either<Book, Csv<Book>> {
        Either::Right(Csv(dune()))
    }

    #[get("/side")]
    fn side() -> Either<Option<Csv<Book>>, Book> {
        Either::Left(Some(Csv(dune())))
    }

    #[get("/plain")]
    fn plain() -> Plain {
        Plain(1)
    }
}

#[actix_web::test]
async fn a_responder_is_shown_as_it_is_sent() {
    let (paths, client) = (&document(Exports)["paths"], client(Exports).await);
    let row = json!({ "type": "object", "properties": { "title": { "type": "string" } } });
    for path in ["/alone", "/nested", "/either", "/side"] {
        let responses = &paths[path]["get"]["responses"];
        assert_eq!(
            responses["200"]["content"]["text/csv"],
            json!({ "schema": row }),
            "{path}"
        );
        assert_eq!(keys(&responses["200"]["headers"]), ["X-Rows"], "{path}");
        assert_eq!(
            responses["default"]["description"], "Any other failure",
            "{path}"
        );
        assert_eq!(
            client.get(path).await.header("content-type"),
            Some("text/csv")
        );
    }
    let formats = |path: &str| keys(&paths[path]["get"]["responses"]["200"]["content"]);
    assert_eq!(formats("/alone"), ["text/csv"]);
    assert_eq!(formats("/either"), ["application/json", "text/csv"]);
    assert_eq!(formats("/plain"), ["application/json"]);
    assert_eq!(client.get("/plain").await.json()["data"], 1);
}
