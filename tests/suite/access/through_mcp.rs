//! Every step that can refuse a request refuses a tool call too, and in the same order.

use actix_controller::testing::Client;
use actix_controller::{Call, prelude::*};
use actix_web::body::BoxBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::middleware::{Next, from_fn};
use actix_web::{HttpResponse, Result, guard};
use serde_json::{Value, json};

use super::{Me, OwnOrder, Shelf, note, ran};
use crate::mcp::{outcome, tool_call};

async fn middleware(request: ServiceRequest, next: Next<BoxBody>) -> Result<ServiceResponse> {
    note("wrap");
    match request
        .headers()
        .get("x-stop")
        .and_then(|step| step.to_str().ok())
    {
        Some("wrap") => Err(ApiError::conflict("Not now").into()),
        Some("wrap-401") => Ok(request.into_response(HttpResponse::Unauthorized())),
        _ => next.call(request).await,
    }
}

async fn interceptor(call: Call<'_>) -> Result<HttpResponse> {
    note("interceptor");
    if call
        .request()
        .headers()
        .get("x-stop")
        .is_some_and(|step| step == "interceptor")
    {
        return Err(
            ApiError::new(actix_web::http::StatusCode::TOO_MANY_REQUESTS, "Slow down").into(),
        );
    }
    Ok(call.run().await)
}

async fn filter(params: Params) -> Result<(), ApiError> {
    note("filter");
    match params.get("note") {
        Some("rude") => Err(ApiError::forbidden("Be polite")),
        _ => Ok(()),
    }
}

struct Orders;

#[controller("/orders", require(Me, "admin"), require(Shelf), wrap = from_fn(middleware), intercept = interceptor)]
impl Orders {
    #[put("/{id}", tool, body_limit = 30, guard = guard::fn_guard(|context| context.head().headers.get("x-stop").is_none_or(|step| step != "guard")))]
    fn annotate(_order: OwnOrder, #[rule(length = 1..)] _note: &str) -> u8 {
        note("method");
        1
    }
}

#[actix_web::test]
async fn a_call_takes_the_steps_of_its_request() {
    let all = "wrap filter me shelf interceptor order method";
    // The token, the step that a header stops, the id, the shelf, the note, the status, and the last step.
    let rows = [
        ("admin", "", 7, 1, "a", 200, "method"),
        ("admin", "guard", 7, 1, "a", 404, ""),
        ("admin", "wrap", 7, 1, "a", 409, "wrap"),
        ("admin", "wrap-401", 7, 1, "a", 401, "wrap"),
        ("admin", "", 7, 1, &"a".repeat(30), 413, "wrap"),
        ("admin", "", 7, 1, "rude", 403, "filter"),
        ("", "", 7, 1, "", 401, "filter"),
        ("forged", "", 7, 1, "", 401, "me"),
        ("expired", "", 7, 1, "", 401, "me"),
        ("down", "", 7, 1, "", 500, "me"),
        ("ada", "", 7, 1, "", 403, "me"),
        ("admin", "", 7, 99, "a", 400, "me"),
        ("admin", "", 7, 0, "a", 404, "shelf"),
        ("admin", "interceptor", 7, 1, "a", 429, "interceptor"),
        ("admin", "", 8, 1, "a", 404, "order"),
        ("admin", "", 7, 1, "", 400, "order"),
    ];
    for envelope in [Envelope::bare(), Envelope::status().always_ok()] {
        let is_bare = envelope == Envelope::bare();
        let client = Client::new(
            Api::new()
                .envelope(envelope)
                .filter(filter)
                .mcp("/mcp")
                .controller(Orders),
        )
        .await;
        for (token, stop, id, shelf, text, status, last) in rows {
            let (authorization, case) = (
                if token.is_empty() {
                    String::new()
                } else {
                    format!("Bearer {token}")
                },
                format!("{token} {stop} {id} {shelf} {text}"),
            );
            let steps = &all[..all.find(last).unwrap() + last.len()];
            let direct = client
                .put(format!("/orders/{id}?shelf={shelf}"))
                .json(&json!({ "note": text }));
            let direct = direct
                .header("authorization", &authorization)
                .header("x-stop", stop)
                .await;
            assert_eq!(ran(), steps, "{case}");
            assert!(!is_bare || direct.status() == status, "{case}");

            let call = client.post("/mcp").json(&tool_call(
                "orders_annotate",
                json!({ "id": id, "shelf": shelf, "note": text }),
            ));
            let reply = call
                .header("authorization", &authorization)
                .header("x-stop", stop)
                .await;
            assert_eq!(ran(), steps, "{case}");
            if status == 401 || token == "ada" {
                assert_eq!(reply.status(), status, "{case}");
                assert_eq!(
                    reply.header("www-authenticate"),
                    direct.header("www-authenticate"),
                    "{case}"
                );
                continue;
            }
            match outcome(&reply.json()["result"]) {
                Value::String(failure) => assert!(
                    failure.starts_with(&status.to_string()),
                    "{case}: {failure}"
                ),
                value => assert_eq!((value, status), (json!({ "result": 1 }), 200), "{case}"),
            }
        }
    }
}

#[actix_web::test]
async fn only_a_caller_with_access_learns_that_an_argument_is_wrong() {
    let client = Client::new(Api::new().mcp("/mcp").controller(Orders)).await;
    for arguments in [
        json!({ "id": 7, "nota": "a" }),
        json!({ "id": "" }),
        json!({ "id": 7, "shelf": [] }),
    ] {
        let call = |token| {
            client
                .post("/mcp")
                .bearer(token)
                .json(&tool_call("orders_annotate", arguments.clone()))
        };
        assert_eq!(
            (call("forged").await.status().as_u16(), &*ran()),
            (401, "wrap me")
        );
        assert_eq!(
            (call("ada").await.status().as_u16(), &*ran()),
            (403, "wrap me")
        );
        assert_eq!(
            (&call("admin").await.json()["result"]["isError"], &*ran()),
            (&json!(true), "wrap me shelf")
        );
    }
}
