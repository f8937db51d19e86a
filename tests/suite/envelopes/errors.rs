//! `ApiError`, and errors of the user's own.

use std::{fmt, io};

use actix_controller::prelude::*;
use actix_web::error::{ErrorBadGateway, InternalError};
use actix_web::http::StatusCode;
use actix_web::{App, HttpResponse, ResponseError};
use serde_json::json;

use crate::logs::logged;
use crate::site::Site;

/// Leaves its response to actix, which sends the `Display` text.
#[derive(Debug)]
struct Plain(StatusCode);

impl fmt::Display for Plain {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("shelf 4 is full")
    }
}

impl ResponseError for Plain {
    fn status_code(&self) -> StatusCode {
        self.0
    }
}

struct Failing;

#[controller]
impl Failing {
    #[get("/api/{kind}")]
    fn api(kind: &str) -> Result<(), ApiError> {
        Err(match kind {
            "bad_request" => ApiError::bad_request("No"),
            "unauthorized" => ApiError::unauthorized("No"),
            "forbidden" => ApiError::forbidden("No"),
            "not_found" => ApiError::not_found("No"),
            "conflict" => ApiError::conflict(String::from("No")),
            "internal" => ApiError::internal(io::Error::other("shelf 4 is full")),
            "unavailable" => ApiError::new(StatusCode::SERVICE_UNAVAILABLE, "shelf 4 is full"),
            _ => ApiError::new(StatusCode::GONE, "No"),
        })
    }

    #[get("/plain/{status}")]
    fn plain(status: u16) -> Result<(), Plain> {
        Err(Plain(StatusCode::from_u16(status).unwrap()))
    }

    #[get("/io")]
    fn io() -> io::Result<()> {
        Err(io::Error::other("shelf 4 is full"))
    }

    #[get("/helper")]
    fn helper() -> actix_web::Result<()> {
        Err(ErrorBadGateway("shelf 4 is full"))
    }

    #[get("/converted")]
    fn converted() -> actix_web::Result<()> {
        Err(ApiError::conflict("No").code(7).into())
    }

    #[get("/own-body")]
    fn own_body() -> actix_web::Result<()> {
        let response = HttpResponse::PaymentRequired().json(json!({ "owed": 5 }));
        Err(InternalError::from_response("unpaid", response).into())
    }

    #[get("/with-header")]
    fn with_header() -> actix_web::Result<()> {
        let response = HttpResponse::TooManyRequests()
            .insert_header(("retry-after", "30"))
            .content_type("text/plain; charset=utf-8")
            .body("Slow down");
        Err(InternalError::from_response("Slow down", response).into())
    }

    #[get("/faults")]
    fn faults(a: u32, b: u32) -> u32 {
        a + b
    }
}

async fn site() -> Site {
    let api = Api::new().envelope(Envelope::status()).controller(Failing);
    let handler = || async { Err::<String, _>(ApiError::conflict("No")) };
    Site::new(
        App::new()
            .service(api)
            .route("/handler", actix_web::web::get().to(handler)),
    )
    .await
}

fn failure(status: u16, message: &str) -> serde_json::Value {
    json!({ "status": status, "success": false, "message": message, "errors": [] })
}

#[actix_web::test]
async fn each_constructor_has_its_status() {
    let site = site().await;
    for (kind, status) in [
        ("bad_request", 400),
        ("unauthorized", 401),
        ("forbidden", 403),
        ("not_found", 404),
        ("conflict", 409),
        ("new", 410),
    ] {
        let answer = site.get(&format!("/api/{kind}")).await;
        assert_eq!(
            (answer.status.as_u16(), answer.json()),
            (status, failure(status, "No"))
        );
    }
}

#[test]
fn an_api_error_can_be_read_in_a_unit_test() {
    let error = Failing::api("conflict").unwrap_err();
    assert_eq!(error.status(), StatusCode::CONFLICT);
    assert_eq!(error.message(), "No");
    assert!(error.faults().is_empty());
}

#[actix_web::test]
async fn an_api_error_keeps_its_code_inside_an_actix_error() {
    let answer = site().await.get("/converted").await;
    assert_eq!(
        (answer.status.as_u16(), answer.json()),
        (409, failure(7, "No"))
    );
}

#[actix_web::test]
async fn an_api_error_from_a_plain_handler_is_a_problem() {
    let answer = site().await.get("/handler").await;
    assert_eq!(
        answer.header("content-type"),
        Some("application/problem+json")
    );
    assert_eq!(
        answer.json(),
        json!({ "type": "about:blank", "title": "Conflict", "status": 409, "detail": "No", "errors": [] })
    );
}

#[actix_web::test]
async fn an_error_in_plain_text_is_wrapped_and_keeps_its_headers() {
    let site = site().await;
    assert_eq!(
        site.get("/plain/422").await.json(),
        failure(422, "shelf 4 is full")
    );

    let answer = site.get("/with-header").await;
    assert_eq!(
        (answer.status.as_u16(), answer.json()),
        (429, failure(429, "Slow down"))
    );
    assert_eq!(answer.header("retry-after"), Some("30"));
    assert_eq!(answer.header("content-type"), Some("application/json"));
}

#[actix_web::test]
async fn an_error_with_a_body_of_its_own_keeps_it() {
    let answer = site().await.get("/own-body").await;
    assert_eq!(
        (answer.status.as_u16(), answer.json()),
        (402, json!({ "owed": 5 }))
    );
}

#[actix_web::test]
async fn the_text_of_a_5xx_is_logged_and_not_sent() {
    let site = site().await;
    for (uri, status) in [
        ("/api/internal", 500),
        ("/api/unavailable", 503),
        ("/plain/500", 500),
        ("/io", 500),
        ("/helper", 502),
    ] {
        let (answer, lines) = logged(site.get(uri)).await;
        assert_eq!(answer.status, status);
        assert_eq!(
            answer.json(),
            failure(status, answer.status.canonical_reason().unwrap()),
            "{uri}"
        );
        assert!(
            lines.iter().any(|line| line.contains("shelf 4 is full")),
            "{uri}: {lines:?}"
        );
    }
}

#[actix_web::test]
async fn the_message_of_several_faults_joins_theirs() {
    assert_eq!(
        site().await.get("/faults").await.json()["message"],
        "a is required; b is required"
    );
}

#[actix_web::test]
async fn middleware_still_sees_the_error() {
    let site = site().await;
    for (uri, text) in [
        ("/api/conflict", "No"),
        ("/api/internal", "shelf 4 is full"),
        ("/plain/422", "shelf 4 is full"),
        ("/io", "shelf 4 is full"),
        ("/own-body", "unpaid"),
        ("/faults?a=1", "b is required"),
    ] {
        assert_eq!(site.get(uri).await.error.as_deref(), Some(text), "{uri}");
    }
    assert_eq!(site.get("/faults?a=1&b=2").await.error, None);
}
