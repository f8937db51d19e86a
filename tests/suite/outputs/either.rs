//! One route that answers in two ways, and a method that keeps its controller.

use std::sync::Arc;

use actix_controller::Events;
use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::web::Redirect;
use actix_web::{Either, HttpRequest, HttpResponse, Responder};
use futures_util::stream;
use serde_json::json;

use crate::openapi::{inlined, keys};
use crate::table::expect;

fn failing() -> Events<u8> {
    Events::try_new(stream::iter([Ok(1), Err(ApiError::conflict("Late"))]))
}

struct Jobs(u8);

#[controller]
impl Jobs {
    #[get("/stream")]
    fn stream(right: bool) -> Result<Either<u8, Events<u8>>, ApiError> {
        Ok(if right {
            Either::Right(failing())
        } else {
            Either::Left(1)
        })
    }

    #[get("/nothing")]
    fn nothing(right: bool) -> Either<(), u8> {
        if right {
            Either::Right(2)
        } else {
            Either::Left(())
        }
    }

    #[get("/data")]
    fn data(right: bool) -> Either<u8, bool> {
        if right {
            Either::Right(true)
        } else {
            Either::Left(3)
        }
    }

    #[get("/text")]
    fn text(right: bool) -> Either<String, Redirect> {
        if right {
            Either::Right(Redirect::to("/"))
        } else {
            Either::Left("plain".into())
        }
    }

    #[get("/customized")]
    fn customized() -> impl Responder {
        failing().customize().insert_header(("x-job", "1"))
    }

    #[get("/response")]
    fn response(request: HttpRequest) -> HttpResponse {
        failing().respond_to(&request)
    }

    #[get("/kept")]
    fn kept(self: Arc<Self>) -> Events<u8> {
        Events::new(stream::once(async move { self.0 }))
    }
}

fn api() -> Api {
    let envelope = Envelope::status().failure(|failure| json!({"error": failure.message()}));
    Api::new().envelope(envelope).controller(Jobs(7))
}

#[actix_web::test]
async fn data_is_in_the_envelope_and_a_responder_is_not() {
    let client = Client::new(api()).await;
    for (uri, data) in [
        ("/stream?right=0", json!(1)),
        ("/nothing?right=1", json!(2)),
        ("/data?right=0", json!(3)),
        ("/data?right=1", json!(true)),
    ] {
        assert_eq!(client.get(uri).await.json()["data"], data, "{uri}");
    }
    #[rustfmt::skip]
    expect(&client, &[
        ("GET /nothing?right=0", "204"),
        ("GET /text?right=0", "plain"),
        ("GET /text?right=1", "307"),
        ("GET /kept", "data: 7\n\n"),
    ])
    .await;
}

#[actix_web::test]
async fn events_fail_in_the_envelope_however_they_are_wrapped() {
    let client = Client::new(api()).await;
    for uri in ["/stream?right=1", "/customized", "/response"] {
        let expected = "data: 1\n\nevent: error\ndata: {\"error\":\"Late\"}\n\n";
        assert_eq!(client.get(uri).await.text(), expected, "{uri}");
    }
}

#[test]
fn the_document_shows_both_sides() {
    let api = Api::new().controller(Jobs(7));
    for document in [inlined(&api), api.openapi_3_0()] {
        let responses = |path: &str| &document["paths"][path]["get"]["responses"];
        assert_eq!(
            keys(&responses("/stream")["200"]["content"]),
            ["application/json", "text/event-stream"]
        );
        assert_eq!(
            responses("/nothing")["204"],
            json!({"description": "No Content"})
        );
        assert_eq!(
            keys(&responses("/nothing")["200"]["content"]),
            ["application/json"]
        );
        let either = &responses("/data")["200"]["content"]["application/json"]["schema"]["anyOf"];
        assert_eq!(
            [&either[0]["type"], &either[1]["type"]],
            ["integer", "boolean"]
        );
        assert_eq!(keys(&responses("/text")["200"]["content"]), ["*/*"]);
        assert_eq!(keys(&responses("/text")["3XX"]["headers"]), ["Location"]);
    }
}
