//! What becomes of a route's reply.

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::error::{ErrorConflict, ErrorInternalServerError, InternalError};
use actix_web::http::StatusCode;
use actix_web::{Either, HttpResponse, web};
use futures_util::stream;
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::{Value, json};

use super::{problem, result, tool_call};

#[derive(Serialize, JsonSchema)]
struct Book {
    id: u8,
}

/// It has no `JsonSchema`.
#[derive(Serialize)]
struct Note {
    id: u8,
}

struct Replies;

#[controller]
impl Replies {
    #[get("/book", tool = "book")]
    fn book() -> Book {
        Book { id: 1 }
    }

    #[get("/note", tool = "note")]
    fn note() -> Note {
        Note { id: 1 }
    }

    #[get("/notes", tool = "notes")]
    fn notes() -> (Note,) {
        (Note { id: 1 },)
    }

    #[get("/value", tool = "value")]
    fn value() -> Value {
        json!({ "id": 1 })
    }

    #[get("/page", tool = "page", returns = "books")]
    fn page(
        #[out(name = "paging.total")] total: &mut u8,
        #[out(header = "X-Total")] _header: &mut u8,
    ) -> Vec<u16> {
        *total = 9;
        vec![1]
    }

    #[get("/own", tool = "own")]
    fn own() -> Either<Book, web::Json<Value>> {
        Either::Right(web::Json(json!({ "data": 1 })))
    }

    #[post("/unit", tool = "unit")]
    fn unit() {}

    #[get("/csv", tool = "csv", produces = "text/csv")]
    fn csv() -> &'static str {
        "é,b"
    }

    #[get("/typed", tool = "typed")]
    fn typed(media_type: String) -> HttpResponse {
        HttpResponse::Ok()
            .content_type(media_type)
            .body(&b"\xe9"[..])
    }

    #[get("/away", tool = "away")]
    fn away() -> web::Redirect {
        web::Redirect::to("/book").see_other()
    }

    #[get("/fail", tool = "fail")]
    fn fail(case: u8) -> actix_web::Result<Either<Reply<&'static str>, HttpResponse>> {
        let chunks = stream::repeat_with(|| Ok::<_, ApiError>(web::Bytes::from(vec![0; 1 << 20])));
        match case {
            0 => Err(ApiError::conflict("Sold out").with_kind("sold_out").into()),
            1 => Err(ErrorConflict("Sold out")),
            2 => Ok(Either::Right(HttpResponse::Conflict().body("Sold out"))),
            3 => {
                let response = HttpResponse::Conflict().body("Sold out");
                Err(InternalError::from_response("Sold out", response).into())
            }
            9 => Err(ApiError::internal("the secret cause").into()),
            4 => Err(ErrorInternalServerError("the secret cause")),
            5 => Ok(Either::Right(
                HttpResponse::InternalServerError().body("the secret cause"),
            )),
            6 => Ok(Either::Right(HttpResponse::Ok().streaming(chunks))),
            7 => Ok(Either::Right(
                HttpResponse::Ok()
                    .content_type("text/event-stream")
                    .streaming(stream::pending::<Result<_, ApiError>>()),
            )),
            _ => panic!("the secret cause"),
        }
    }

    #[post("/sign-out", tool = "sign_out")]
    fn sign_out() -> HttpResponse {
        let mut response = HttpResponse::NoContent();
        response
            .append_header(("set-cookie", "session=; Max-Age=0"))
            .append_header(("x-other", "1"))
            .finish()
    }

    #[get("/status", tool = "status")]
    fn status() -> Reply<u8> {
        Reply::new(1).status(StatusCode::GONE)
    }
}

async fn clients() -> Vec<Client> {
    let mut clients = Vec::new();
    for envelope in [
        Envelope::bare(),
        Envelope::status(),
        Envelope::ret().always_ok(),
        Envelope::bare().always_ok(),
    ] {
        clients.push(
            Client::new(
                Api::new()
                    .envelope(envelope)
                    .mcp("/mcp")
                    .controller(Replies),
            )
            .await,
        );
    }
    clients
}

#[actix_web::test]
async fn json_comes_with_its_outputs_and_without_its_envelope() {
    let rows = [
        ("book", json!({ "id": 1 })),
        ("note", json!({ "id": 1 })),
        ("notes", json!({ "result": [{ "id": 1 }] })),
        ("value", json!({ "result": { "id": 1 } })),
        ("page", json!({ "paging": { "total": 9 }, "books": [1] })),
        ("own", json!({ "data": 1 })),
    ];
    for client in clients().await {
        for (name, value) in &rows {
            let result = result(client.post("/mcp"), name, json!({})).await;
            assert_eq!(
                (
                    &result["structuredContent"],
                    &problem(&result),
                    result.get("isError")
                ),
                (value, value, None),
                "{name}"
            );
        }
    }
}

#[actix_web::test]
async fn any_other_reply_is_a_block_of_its_kind() {
    let text = |text| json!({ "type": "text", "text": text });
    let blob = json!({ "uri": "route:/typed", "mimeType": "application/pdf", "blob": "6Q==" });
    let rows = [
        ("unit", json!({}), text("Done.")),
        ("csv", json!({}), text("é,b")),
        ("away", json!({}), text("303 See Other: /book")),
        (
            "typed",
            json!({ "media_type": "text/plain; charset=latin1" }),
            text("é"),
        ),
        (
            "typed",
            json!({ "media_type": "text/event-stream; charset=latin1" }),
            text("é"),
        ),
        (
            "typed",
            json!({ "media_type": "image/png" }),
            json!({ "type": "image", "data": "6Q==", "mimeType": "image/png" }),
        ),
        (
            "typed",
            json!({ "media_type": "audio/wav" }),
            json!({ "type": "audio", "data": "6Q==", "mimeType": "audio/wav" }),
        ),
        (
            "typed",
            json!({ "media_type": "application/pdf" }),
            json!({ "type": "resource", "resource": blob }),
        ),
    ];
    for client in clients().await {
        for (name, arguments, block) in &rows {
            assert_eq!(
                result(client.post("/mcp"), name, arguments.clone()).await,
                json!({ "content": [block] }),
                "{name}"
            );
        }
    }
}

#[actix_web::test]
async fn a_failure_is_an_error_for_the_model_and_a_5xx_stays_hidden() {
    for client in clients().await {
        for case in 0..10 {
            let result = result(client.post("/mcp"), "fail", json!({ "case": case })).await;
            let (problem, expected) = (
                problem(&result),
                if case < 4 {
                    (409, "Sold out")
                } else {
                    (500, "Internal Server Error")
                },
            );
            assert_eq!(
                json!([result["isError"], problem["status"], problem["detail"]]),
                json!([true, expected.0, expected.1]),
                "{case}"
            );
            assert_eq!(problem["kind"] == "sold_out", case == 0);
            assert!(!result.to_string().contains("secret"));
        }
        assert_eq!(super::call(&client, "status", json!({})).await, "410");
    }
}

#[actix_web::test]
async fn of_the_headers_only_cookies_are_passed_on() {
    for client in clients().await {
        let reply = client
            .post("/mcp")
            .json(&tool_call("sign_out", json!({})))
            .await;
        assert_eq!(
            [reply.header("set-cookie"), reply.header("x-other")],
            [Some("session=; Max-Age=0"), None]
        );
    }
}
