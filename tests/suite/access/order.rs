//! The order of the steps, and what a refusal tells the client and the log.

use std::collections::BTreeMap;
use std::future::{Ready, ready};

use actix_controller::Scopes;
use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::body::BoxBody;
use actix_web::dev::{Payload, ServiceRequest, ServiceResponse};
use actix_web::error::ErrorInternalServerError;
use actix_web::http::StatusCode;
use actix_web::middleware::{Next, from_fn};
use actix_web::test::{TestRequest, call_service, init_service};
use actix_web::web::Data;
use actix_web::{App, FromRequest, HttpRequest, HttpResponse, ResponseError};
use serde_json::json;

use super::{Me, note, ran};
use crate::logs::logged;
use crate::support::client;
use crate::table::expect;

struct ByHand;

impl FromRequest for ByHand {
    type Error = ApiError;
    type Future = Ready<Result<Self, ApiError>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        let is_known = request.query_string().contains("known");
        ready(
            is_known
                .then_some(Self)
                .ok_or(ApiError::unauthorized("Sign in")),
        )
    }
}

struct SignedIn;

#[extractor]
impl SignedIn {
    fn check(_by_hand: ByHand) -> Self {
        Self
    }
}

struct Page(u8);

#[extractor]
impl Page {
    fn load(id: u8) -> Option<Self> {
        note("page");
        (id < 3).then_some(Self(id))
    }
}

impl Scopes for Page {
    fn allows(&self, _: &str) -> bool {
        self.0 == 1
    }
}

struct Pages;

#[controller]
impl Pages {
    #[get("/{id}", require(Page, "edit"))]
    fn edit() {}

    #[get(
        "/twice/{id}",
        public,
        require(Page),
        require(SignedIn),
        require(Page, "edit")
    )]
    fn twice() {}
}

#[actix_web::test]
async fn requirements_run_from_the_api_inwards_each_with_its_scopes() {
    let client = Client::new(Api::new().require::<SignedIn>().controller(Pages)).await;
    expect(
        &client,
        &[("GET /1", "401"), ("GET /2", "401"), ("GET /3", "401")],
    )
    .await;
    assert_eq!(ran(), "");
    #[rustfmt::skip]
    expect(&client, &[
        ("GET /1?known", "204"),
        ("GET /2?known", "403"),
        ("GET /3?known", "404"),
        ("GET /twice/2", "401"),
        ("GET /twice/2?known", "403"),
        ("GET /twice/1?known", "204"),
    ])
    .await;
}

#[derive(Debug, thiserror::Error)]
#[error("Locked out")]
struct Locked;

impl ResponseError for Locked {
    fn status_code(&self) -> StatusCode {
        StatusCode::UNAUTHORIZED
    }
}

/// It leaves `status_code` at its default, which is 500.
#[derive(Debug, thiserror::Error)]
#[error("Revoked")]
struct Revoked;

impl ResponseError for Revoked {
    fn error_response(&self) -> HttpResponse {
        HttpResponse::Unauthorized().finish()
    }
}

struct Nobody;

#[extractor]
impl Nobody {
    fn refuse(#[credential(scheme = "Token")] token: &str) -> actix_web::Result<Self> {
        Err(if token == "locked" {
            Locked.into()
        } else {
            Revoked.into()
        })
    }
}

struct Key;

#[extractor]
impl Key {
    fn check(#[credential(query = "key")] _key: &str) -> Self {
        Self
    }
}

struct Pool;

async fn broken(_: ServiceRequest, _: Next<BoxBody>) -> actix_web::Result<ServiceResponse> {
    Err(ErrorInternalServerError("the cache is down"))
}

struct Doors;

#[controller]
impl Doors {
    #[get("/refused", require(Nobody))]
    fn refused() {}

    #[get("/wrapped", wrap = from_fn(broken))]
    fn wrapped() {}

    #[get("/pool")]
    fn pool(_pool: Data<Pool>) {}

    #[route("/all", method = "GET", method = "POST", require(Key))]
    fn all(all: BTreeMap<String, String>) -> BTreeMap<String, String> {
        all
    }

    #[post("/open")]
    fn open() -> &'static str {
        "open"
    }

    #[post("/other")]
    fn other() -> &'static str {
        "other"
    }

    #[post("/protected", require(Me))]
    fn protected() -> &'static str {
        "protected"
    }
}

#[actix_web::test]
async fn the_apps_own_401_keeps_its_type_and_gets_a_challenge() {
    let app = init_service(App::new().service(Api::new().controller(Doors))).await;
    for token in ["Token locked", "Token revoked"] {
        let request = TestRequest::with_uri("/refused").insert_header(("authorization", token));
        let (reply, log) = logged(call_service(&app, request.to_request())).await;
        assert_eq!(reply.status(), 401);
        assert_eq!(reply.headers().get("www-authenticate").unwrap(), "Token");
        let error = reply.response().error().unwrap();
        assert!(error.as_error::<Locked>().is_some() || error.as_error::<Revoked>().is_some());
        assert_eq!(log, [""; 0]);
    }
}

#[actix_web::test]
async fn a_server_error_is_logged_with_its_cause() {
    let client = client(Doors).await;
    for (uri, causes) in [
        ("/wrapped", ["the cache is down", "/wrapped"]),
        ("/pool", ["order::Pool", "Doors::pool"]),
    ] {
        let (reply, log) = logged(client.get(uri).into_future()).await;
        assert_eq!(reply.status(), 500);
        assert!(
            causes.iter().all(|cause| log.concat().contains(cause)),
            "{log:?}"
        );
        assert!(!reply.text().contains(causes[0]));
    }
}

#[actix_web::test]
async fn a_credential_in_the_query_is_not_in_a_map() {
    #[rustfmt::skip]
    expect(&client(Doors).await, &[
        ("GET /all?key=secret&a=1", r#"{"a":"1"}"#),
        (r#"POST /all?key=secret {"key":"posted"}"#, r#"{"key":"posted"}"#),
    ])
    .await;
}

#[actix_web::test]
async fn one_rule_chooses_the_service_whether_or_not_it_is_protected() {
    let client = Client::new(Api::new().service_endpoint("/").controller(Doors)).await;
    for named in ["open", "protected"] {
        for (padding, expected) in [(0, "other"), (70_000, named)] {
            let body = json!({"service": "Doors.other", "padding": " ".repeat(padding)});
            let request = client.post(format!("/?s=Doors.{named}")).json(&body);
            assert_eq!(
                request.header("authorization", "Bearer ada").await.json(),
                expected
            );
        }
    }
}
