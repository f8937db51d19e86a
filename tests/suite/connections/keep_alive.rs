//! An answer given before a small body was needed leaves the connection usable.

use std::future::{Ready, ready};
use std::thread;
use std::time::Duration;

use actix_controller::prelude::*;
use actix_web::body::BoxBody;
use actix_web::dev::{Payload, ServiceRequest, ServiceResponse};
use actix_web::error::ErrorUnauthorized;
use actix_web::middleware::{Next, from_fn};
use actix_web::{Error, FromRequest, HttpRequest, HttpResponse};
use tests::{JSON, MULTIPART, Multipart, Request, Server};

struct Nobody;

impl FromRequest for Nobody {
    type Error = Error;
    type Future = Ready<Result<Self, Error>>;

    fn from_request(_: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(Err(ErrorUnauthorized("sign in")))
    }
}

async fn fail(_: ServiceRequest, _: Next<BoxBody>) -> Result<ServiceResponse, Error> {
    Err(ErrorUnauthorized("sign in"))
}

async fn respond(request: ServiceRequest, _: Next<BoxBody>) -> Result<ServiceResponse, Error> {
    Ok(request.into_response(HttpResponse::Unauthorized().finish()))
}

struct Early;

#[controller]
impl Early {
    #[post("/n", consumes = "json")]
    fn n(n: u32) -> u32 {
        n
    }

    #[post("/query")]
    fn query(#[query] page: u32) -> u32 {
        page
    }

    #[post("/extractor")]
    fn extractor(_user: Nobody, n: u32) -> u32 {
        n
    }

    #[post("/small", body_limit = 4, upload_limit = 4)]
    fn small(n: u32) -> u32 {
        n
    }

    #[post("/responding", wrap = from_fn(respond))]
    fn responding(n: u32) -> u32 {
        n
    }
}

struct Guarded;

#[controller(wrap = from_fn(fail))]
impl Guarded {
    #[post("/failing")]
    fn failing(n: u32) -> u32 {
        n
    }
}

fn assert_connection_survives(api: Api, request: &Request, status: u16) {
    let server = Server::start(api.controller(Early).controller(Guarded));
    let mut connection = server.connect();
    connection.announce(request, request.body().len());
    // The pause lets the server decide on the head alone. The test holds without it.
    thread::sleep(Duration::from_millis(30));
    let answer = connection.write(request.body()).answer();
    assert_eq!(answer.status, status, "{answer:?}");
    assert_ne!(answer.header("connection"), ["close"], "{answer:?}");
    assert_eq!(connection.send_chunked(request, 4).status, status);
    assert_eq!(connection.send(&json("/n")).body, "5");
}

fn json(uri: &str) -> Request {
    Request::post(uri, JSON, r#"{"n":5}"#)
}

fn parts(uri: &str) -> Request {
    Request::post(uri, MULTIPART, Multipart::default().text("n", "5").finish())
}

fn assert_survives_both_formats(uri: &str, status: u16) {
    assert_connection_survives(Api::new(), &json(uri), status);
    assert_connection_survives(Api::new(), &parts(uri), status);
}

#[test]
fn after_a_fault_in_the_query() {
    assert_survives_both_formats("/query?page=x", 400);
}

#[test]
fn after_a_success_that_ignores_the_body() {
    assert_survives_both_formats("/query?page=1", 200);
}

#[test]
fn after_an_extractor_refuses() {
    assert_survives_both_formats("/extractor", 401);
}

#[test]
fn after_controller_middleware_fails() {
    assert_survives_both_formats("/failing", 401);
}

#[test]
fn after_route_middleware_responds() {
    assert_survives_both_formats("/responding", 401);
}

#[test]
fn after_a_small_body_passes_a_smaller_limit() {
    assert_survives_both_formats("/small", 413);
}

#[test]
fn after_a_filter_refuses() {
    let api = Api::new().filter(|params: Params| async move {
        match params.route().action() {
            "query" => Err(ApiError::unauthorized("sign in")),
            _ => Ok(()),
        }
    });
    assert_connection_survives(api.clone(), &json("/query"), 401);
    assert_connection_survives(api, &parts("/query"), 401);
}

#[test]
fn after_a_wrong_method() {
    assert_connection_survives(
        Api::new(),
        &Request::new("PUT", "/n").with_body(JSON, "{}"),
        405,
    );
}

#[test]
fn after_a_wrong_content_type() {
    assert_connection_survives(Api::new(), &parts("/n"), 415);
    assert_connection_survives(Api::new(), &Request::post("/n", "text/plain", "5"), 415);
}
