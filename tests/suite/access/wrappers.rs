//! An extractor means the same when `from_request` reaches it.

use std::future::{Ready, ready};
use std::time::Duration;

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::dev::Payload;
use actix_web::test::TestRequest;
use actix_web::{App, Either, Error, FromRequest, HttpMessage, HttpRequest, web};
use futures_util::future::LocalBoxFuture;
use serde_json::json;

use super::{Me, OwnOrder, note, ran};
use crate::logs::logged;
use crate::site::Site;
use crate::support::client;
use crate::table::expect;

struct Id(u32);

#[extractor]
impl Id {
    fn read(id: u32) -> Self {
        Self(id)
    }
}

/// Asks for a `T` only once it is polled.
struct ByHand<T>(T);

impl<T: FromRequest<Error = Error> + 'static> FromRequest for ByHand<T> {
    type Error = Error;
    type Future = LocalBoxFuture<'static, Result<Self, Error>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        let request = request.clone();
        Box::pin(async move { T::extract(&request).await.map(Self) })
    }
}

struct Wrapped;

#[controller(body_limit = 20)]
impl Wrapped {
    #[post("/result")]
    fn result(id: Result<Id, Error>) -> Result<u32, Error> {
        Ok(id?.0)
    }

    #[post("/either")]
    fn either(id: Either<Id, Me>) -> Option<u32> {
        match id {
            Either::Left(id) => Some(id.0),
            Either::Right(_) => None,
        }
    }

    #[post("/tuple")]
    fn tuple(#[inject] (id, _again): (Id, Id)) -> u32 {
        id.0
    }

    #[post("/by-hand")]
    fn by_hand(id: ByHand<Id>) -> u32 {
        id.0.0
    }

    #[post("/in-method")]
    async fn in_method(request: HttpRequest) -> Result<u32, Error> {
        Ok(Id::extract(&request).await?.0)
    }
}

#[actix_web::test]
async fn it_has_the_routes_precedence_limits_and_rewrites() {
    let api = Api::new()
        .precedence([Source::Body, Source::Query])
        .controller(Wrapped);
    let rewritten = Client::new(api.clone().rewrite(|params| {
        params.replace_body(json!({"id": 4}));
        Ok(())
    }))
    .await;
    let client = Client::new(api).await;
    for path in ["result", "either", "tuple", "by-hand", "in-method"] {
        let both = format!(r#"POST /{path}?id=1 {{"id":2}}"#);
        let long = format!(r#"POST /{path} {{"id":2,"more":"than twenty bytes"}}"#);
        expect(&client, &[(&both, "2"), (&long, "413")]).await;
        expect(&rewritten, &[(&both, "4")]).await;
    }
}

struct Once;

#[controller]
impl Once {
    #[get("/{id}")]
    fn show(#[inject] _all: (Me, ByHand<Me>, OwnOrder), _last: Result<Me, Error>) {}
}

#[actix_web::test]
async fn one_that_is_clone_runs_once_though_several_ask_at_the_same_time() {
    let plain = web::get().to(async |_: Me, _: ByHand<Me>, _: OwnOrder| "");
    let app = App::new().route("/plain/{id}", plain);
    let site = Site::new(app.service(Api::new().controller(Once))).await;
    for uri in ["/7", "/plain/7"] {
        let request = TestRequest::with_uri(uri).insert_header(("authorization", "Bearer ada"));
        assert!(site.send(request).await.status.is_success());
        assert_eq!(ran(), "me order", "{uri}");
    }
}

/// Starts a `Slow` in a task of its own, and does not wait for it.
struct Prefetch;

impl FromRequest for Prefetch {
    type Error = Error;
    type Future = Ready<Result<Self, Error>>;

    fn from_request(request: &HttpRequest, payload: &mut Payload) -> Self::Future {
        actix_web::rt::spawn(Slow::from_request(request, payload));
        ready(Ok(Self))
    }
}

#[derive(Clone)]
struct Slow;

#[extractor]
impl Slow {
    async fn load() -> Self {
        note("slow");
        actix_web::rt::time::sleep(Duration::from_millis(1)).await;
        Self
    }
}

struct Prefetching;

#[controller]
impl Prefetching {
    #[get("/")]
    fn show(_prefetch: Prefetch, _slow: Slow) {}
}

#[actix_web::test]
async fn one_that_is_clone_runs_once_though_a_task_and_an_argument_ask_at_the_same_time() {
    let reply = client(Prefetching).await.get("/").await;
    assert_eq!((reply.status().as_u16(), &*ran()), (204, "slow"));
}

/// Is not `Clone`, and takes one that is.
struct Ticket;

#[extractor]
impl Ticket {
    fn issue(_me: Me) -> Self {
        note("ticket");
        Self
    }
}

struct Tickets;

#[controller]
impl Tickets {
    #[get("/", require(Ticket))]
    fn two(_one: Ticket, _other: Ticket) {}
}

#[actix_web::test]
async fn one_that_is_not_clone_runs_for_each_argument() {
    let client = client(Tickets).await;
    let reply = client.get("/").header("authorization", "Bearer ada").await;
    assert_eq!(
        (reply.status().as_u16(), &*ran()),
        (204, "me ticket ticket")
    );
}

#[derive(Clone)]
struct Chicken;
#[derive(Clone)]
struct Egg;
struct Mirror;

#[extractor]
impl Chicken {
    async fn hatch(request: HttpRequest) -> Result<Self, Error> {
        actix_web::rt::task::yield_now().await;
        Egg::extract(&request).await.map(|_| Self)
    }
}

#[extractor]
impl Egg {
    fn lay(_chicken: Result<Chicken, Error>) -> Self {
        Self
    }
}

#[extractor]
impl Mirror {
    fn reflect(_itself: Result<Mirror, Error>) -> Self {
        Self
    }
}

/// Passes only once in a request.
struct Nonce;

#[extractor]
impl Nonce {
    fn spend(request: HttpRequest) -> Option<Self> {
        let earlier = request.extensions_mut().insert(Self);
        earlier.is_none().then_some(Self)
    }
}

/// A second run would fail before it got to the cycle.
struct GuardedMirror;

#[extractor]
impl GuardedMirror {
    fn reflect(_nonce: Nonce, _itself: Result<GuardedMirror, Error>) -> Self {
        Self
    }
}

struct Cycles;

#[controller]
impl Cycles {
    #[get("/one")]
    fn one(_egg: Egg) {}

    #[get("/both")]
    fn both(#[inject] _both: (Chicken, Egg)) {}

    #[get("/guarded")]
    fn guarded(_mirror: GuardedMirror) {}

    #[get("/required", require(GuardedMirror))]
    fn required() {}

    #[get("/mirror")]
    fn mirror(_mirror: Result<Mirror, Error>) {}
}

#[actix_web::test]
async fn a_cycle_is_a_logged_500() {
    let app = App::new().route("/plain", web::get().to(async |_: Chicken, _: Egg| ""));
    let site = Site::new(app.service(Api::new().controller(Cycles))).await;
    for uri in [
        "/one",
        "/both",
        "/mirror",
        "/guarded",
        "/required",
        "/plain",
    ] {
        let (answer, log) = logged(site.get(uri)).await;
        assert_eq!(answer.status, 500, "{uri}");
        assert!(log.concat().contains("extractors form a cycle"), "{log:?}");
    }
}

/// Gives a request a body of its own.
struct Refill;

impl FromRequest for Refill {
    type Error = Error;
    type Future = Ready<Result<Self, Error>>;

    fn from_request(_: &HttpRequest, payload: &mut Payload) -> Self::Future {
        *payload = web::Bytes::from_static(b"made up").into();
        ready(Ok(Self))
    }
}

struct Refilled;

#[controller]
impl Refilled {
    #[get("/")]
    fn length(_refill: Refill, body: web::Bytes) -> usize {
        body.len()
    }
}

#[actix_web::test]
async fn a_payload_that_one_argument_puts_in_a_get_reaches_the_next() {
    let app = App::new().service(Api::new().controller(Refilled));
    let app = actix_web::test::init_service(app).await;
    let mut request = TestRequest::get().to_request();
    // A test request has an empty payload, where a real GET has none.
    request.take_payload();
    let body = actix_web::test::call_and_read_body(&app, request).await;
    assert_eq!(body, "7");
}
