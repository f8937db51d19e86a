//! `wrap` and `guard`, and the order of a request's stages.

use std::cell::RefCell;
use std::future::{Ready, ready};
use std::sync::atomic::{AtomicU32, Ordering};

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::body::MessageBody;
use actix_web::dev::{Payload, ServiceRequest, ServiceResponse};
use actix_web::error::ErrorUnauthorized;
use actix_web::middleware::{DefaultHeaders, Next, from_fn};
use actix_web::rt::System;
use actix_web::{Error, FromRequest, HttpMessage, HttpRequest, guard};

use crate::support::{client, ok};
use crate::table::{expect, summary};

thread_local! {
    static STAGES: RefCell<Vec<&'static str>> = const { RefCell::new(Vec::new()) };
}

fn reach(stage: &'static str) {
    STAGES.with_borrow_mut(|stages| stages.push(stage));
}

/// Middleware that notes its name as a request enters it.
macro_rules! layer {
    ($name:literal) => {
        from_fn(|request: ServiceRequest, next: Next<_>| {
            reach($name);
            next.call(request)
        })
    };
}

fn noting_guard() -> impl guard::Guard {
    guard::fn_guard(|_| {
        reach("guard");
        true
    })
}

struct Noted;

impl FromRequest for Noted {
    type Error = Error;
    type Future = Ready<Result<Self, Error>>;

    fn from_request(_: &HttpRequest, _: &mut Payload) -> Self::Future {
        reach("extractor");
        ready(Ok(Self))
    }
}

fn noting_parse(text: &str) -> Result<u32, std::num::ParseIntError> {
    reach("binding");
    text.parse()
}

fn noting_check(_: &u32) -> Result<(), String> {
    reach("rule");
    Ok(())
}

struct Staged;

#[controller(wrap = layer!("controller inner"), wrap = layer!("controller outer"))]
impl Staged {
    #[get("/all", wrap = layer!("route inner"), wrap = layer!("route outer"), guard = noting_guard())]
    fn all(
        #[query(parse = noting_parse)]
        #[rule(check = noting_check)]
        n: u32,
        _noted: Noted,
    ) -> u32 {
        reach("method");
        n
    }

    #[get("/bare")]
    fn bare() {
        reach("method");
    }
}

#[actix_web::test]
async fn a_request_passes_its_stages_in_order() {
    let api = Api::new()
        .controller(Staged)
        .filter(|_: Params| async {
            reach("filter");
            Ok(())
        })
        .rewrite(|_: &mut Params| {
            reach("rewrite");
            Ok(())
        });
    assert_eq!(ok(&Client::new(api).await.get("/all?n=1").await), 1);
    assert_eq!(
        STAGES.take(),
        [
            "guard",
            "controller outer",
            "controller inner",
            "route outer",
            "route inner",
            "rewrite",
            "filter",
            "extractor",
            "binding",
            "rule",
            "method"
        ]
    );
}

#[actix_web::test]
async fn middleware_covers_only_its_own_routes() {
    let client = Client::new(Api::new().controller(Staged).controller(Guarded)).await;
    client.get("/bare").await;
    assert_eq!(
        STAGES.take(),
        ["controller outer", "controller inner", "method"]
    );
    assert_eq!(ok(&client.get("/feed").await), "stable");
    assert_eq!(client.get("/nowhere").await.status(), 404);
    assert_eq!(STAGES.take(), [""; 0]);
}

#[actix_web::test]
async fn an_automatic_options_reply_passes_the_middleware_of_the_controller() {
    assert_eq!(client(Staged).await.options("/bare").await.status(), 204);
    assert_eq!(STAGES.take(), ["controller outer", "controller inner"]);
}

static BUILT: AtomicU32 = AtomicU32::new(0);

fn numbered() -> DefaultHeaders {
    DefaultHeaders::new().add(("x-built", BUILT.fetch_add(1, Ordering::Relaxed)))
}

struct PerWorker;

#[controller]
impl PerWorker {
    #[get("/", wrap = numbered())]
    fn home() {}
}

#[test]
fn middleware_is_built_for_each_worker_and_then_kept() {
    let api = Api::new().controller(PerWorker);
    let [first, second] = [api.clone(), api].map(|api| {
        System::new().block_on(async {
            let client = Client::new(api).await;
            let built = client.get("/").await.header("x-built").unwrap().to_owned();
            assert_eq!(client.get("/").await.header("x-built"), Some(&*built));
            built
        })
    });
    assert_ne!(first, second);
}

async fn require_key(
    request: ServiceRequest,
    next: Next<impl MessageBody>,
) -> Result<ServiceResponse<impl MessageBody>, Error> {
    if !request.headers().contains_key("x-key") {
        return Err(ErrorUnauthorized("no key"));
    }
    next.call(request).await
}

struct Guarded;

#[controller]
impl Guarded {
    #[get("/feed")]
    fn stable() -> &'static str {
        "stable"
    }

    #[get("/feed", guard = guard::Header("x-channel", "beta"))]
    fn beta() -> &'static str {
        "beta"
    }

    #[get("/feed", guard = guard::Header("x-channel", "nightly"), guard = guard::Header("x-staff", "1"))]
    fn nightly() -> &'static str {
        "nightly"
    }

    #[get("/vault", wrap = from_fn(require_key))]
    fn vault(n: u32) -> u32 {
        n
    }

    #[post("/vault")]
    fn deposit() -> &'static str {
        "deposited"
    }
}

struct Staff;

#[controller("/staff", guard = guard::Header("x-staff", "1"))]
impl Staff {
    #[get]
    fn rota() -> &'static str {
        "rota"
    }

    #[get("/beta", guard = guard::Header("x-channel", "beta"))]
    fn beta() -> &'static str {
        "staff beta"
    }
}

#[actix_web::test]
async fn a_failed_guard_tries_the_next_route_and_then_gives_404() {
    let client = Client::new(Api::new().controller(Guarded).controller(Staff)).await;
    for (uri, channel, staff, expected) in [
        ("/feed", "beta", "0", r#""beta""#),
        ("/feed", "nightly", "1", r#""nightly""#),
        ("/feed", "nightly", "0", r#""stable""#),
        ("/feed", "other", "1", r#""stable""#),
        ("/staff", "other", "1", r#""rota""#),
        ("/staff", "other", "0", "404"),
        ("/st%61ff", "other", "0", "404"),
        ("/staff/beta", "beta", "1", r#""staff beta""#),
        ("/staff/beta", "beta", "0", "404"),
        ("/staff/beta", "other", "1", "404"),
    ] {
        let reply = client
            .get(uri)
            .header("x-channel", channel)
            .header("x-staff", staff)
            .await;
        assert_eq!(summary(&reply), expected, "{uri} {channel} {staff}");
    }
}

#[actix_web::test]
async fn middleware_can_refuse_a_request_before_binding() {
    let client = client(Guarded).await;
    let rows = [
        ("GET /vault?n=x", "401"),
        ("HEAD /vault?n=1", "401"),
        ("GET /v%61ult/?n=1", "401"),
        ("POST /vault", r#""deposited""#),
    ];
    expect(&client, &rows).await;
    assert_eq!(ok(&client.get("/vault?n=1").header("x-key", "k").await), 1);
}

struct Borrowing;

#[controller]
impl Borrowing {
    #[get("/borrowing", wrap = from_fn(|request: ServiceRequest, next: Next<_>| {
        let copy = request.request().clone();
        let _extensions = copy.extensions();
        next.call(request)
    }))]
    fn show() -> u32 {
        1
    }
}

#[actix_web::test]
async fn middleware_can_borrow_the_extensions_while_it_calls_the_next_service() {
    assert_eq!(ok(&client(Borrowing).await.get("/borrowing").await), 1);
}
