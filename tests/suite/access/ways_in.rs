//! By no way into a route does a caller without access reach the method or another extractor.

use std::future::{Ready, ready};

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::dev::Payload;
use actix_web::test::TestRequest;
use actix_web::{App, FromRequest, HttpRequest, web};
use serde_json::json;
use tests::{MULTIPART, Request, Server};

use super::{Me, OwnOrder, Shelf, note, ran};
use crate::site::Site;
use crate::support::faults;

struct ByHand;

impl FromRequest for ByHand {
    type Error = ApiError;
    type Future = Ready<Result<Self, ApiError>>;

    fn from_request(_: &HttpRequest, _: &mut Payload) -> Self::Future {
        note("hand");
        ready(Ok(Self))
    }
}

struct Vault;

#[controller("/vault", auto, require(Me, "admin"))]
impl Vault {
    #[route("/{id}", method = "GET", method = "POST", method = "OPTIONS")]
    fn show(_hand: ByHand, _shelf: Shelf, _id: u8) {
        note("method");
    }

    #[get("/tail/of", tail = "pairs")]
    fn tail(_hand: ByHand, _shelf: Shelf, _id: u8) {
        note("method");
    }

    pub fn list(_hand: ByHand, _shelf: Shelf, _id: u8) {
        note("method");
    }

    #[post("/upload/it")]
    fn upload(_file: Upload, _params: Params) {}
}

fn api() -> Api {
    Api::new().service_endpoint("/rpc").controller(Vault)
}

#[actix_web::test]
async fn every_way_in_is_guarded() {
    let rewritten = api().rewrite(|params| {
        params.replace_body(json!({"id": 1, "me": "admin", "token": "admin"}));
        Ok(())
    });
    let sites = [
        ("", Site::new(App::new().service(api())).await),
        (
            "",
            Site::new(App::new().configure(|config| api().configure(config))).await,
        ),
        (
            "/v1",
            Site::new(App::new().service(web::scope("/v1").service(api()))).await,
        ),
        (
            "/api",
            Site::new(App::new().service(api().prefix("/api"))).await,
        ),
        ("", Site::new(App::new().service(rewritten)).await),
    ];
    // Each request, and whether it is valid.
    let ways = [
        ("GET", "/vault/1", true),
        ("HEAD", "/vault/1", true),
        ("OPTIONS", "/vault/1", true),
        ("POST", "/vault/1/", true),
        ("GET", "/v%61ult/%31", true),
        ("GET", "/vault/1?me=admin&_hand=1&token=admin", true),
        ("GET", "/vault/tail/of/id/1", true),
        ("GET", "/vault/vault/list?id=1", true),
        ("POST", "/rpc?s=Vault.Show&id=1", true),
        ("GET", "/vault/x?shelf=99", false),
        ("GET", "/vault/tail/of/id", false),
        ("GET", "/rpc?s=Vault.Show", false),
    ];
    let callers = [
        ("", 401, ""),
        ("Bearer forged", 401, "me"),
        ("Bearer ada", 403, "me"),
    ];
    for (base, site) in &sites {
        for (method, uri, is_valid) in ways {
            let send = |authorization: &str| {
                let request =
                    TestRequest::with_uri(&format!("{base}{uri}")).method(method.parse().unwrap());
                site.send(request.insert_header(("authorization", authorization)))
            };
            // A rewrite comes first, and has to read all of a request.
            if uri.ends_with("/id") && std::ptr::eq(site, &sites[4].1) {
                continue;
            }
            for (authorization, status, functions) in callers {
                let answer = send(authorization).await;
                assert_eq!(
                    (answer.status.as_u16(), &*ran()),
                    (status, functions),
                    "{method} {base}{uri}"
                );
            }
            let (status, functions) = (send("Bearer admin").await.status, ran());
            assert_eq!(
                status,
                if is_valid { 204 } else { 400 },
                "{method} {base}{uri}"
            );
            assert_eq!(
                functions == "me hand shelf method",
                is_valid,
                "{method} {base}{uri}"
            );
        }
    }
}

#[actix_web::test]
async fn the_endpoint_guards_a_service_that_the_body_names() {
    let client = Client::new(api()).await;
    for body in [
        json!({"s": "Vault.Show", "id": 1}),
        json!({"s": "Vault.Show"}),
    ] {
        assert_eq!(client.post("/rpc").json(&body).await.status(), 401);
    }
    let malformed = client.post("/rpc?s=Vault.Show").body(MULTIPART, "x");
    assert_eq!(malformed.await.status(), 401);
    assert_eq!(client.options("/vault/upload/it").await.status(), 204);
    assert_eq!(ran(), "");
}

#[test]
fn a_refused_upload_is_not_read() {
    let server = Server::start(api());
    for uri in ["/vault/upload/it", "/rpc?s=Vault.Upload"] {
        // No byte of the body is ever sent.
        let request = Request::post(uri, MULTIPART, "");
        assert_eq!(
            server
                .connect()
                .announce(&request, 10_000_000)
                .answer()
                .status,
            401
        );
    }
}

struct Levels;

#[controller("/a", require(Shelf))]
impl Levels {
    #[get("/all", require(Me, "admin"))]
    fn all() {}

    #[get("/open", open)]
    fn open(_shelf: Shelf) {}

    #[get("/public", public)]
    fn public(_me: Option<Me>) {}

    #[get("/own", public, require(Shelf))]
    fn own() {}

    #[get("/{id}", public)]
    fn nested(_shelf: Shelf, _order: OwnOrder, _me: Me) {}
}

struct Lobby;

#[controller("/b", public, require(Shelf))]
impl Lobby {
    #[get]
    fn enter() {}
}

#[actix_web::test]
async fn requirements_add_up_and_public_lifts_those_further_out() {
    let api = Api::new()
        .require::<Me>()
        .controller(Levels)
        .controller(Lobby);
    let requires: Vec<_> = api
        .routes()
        .iter()
        .map(|route| route.requires().collect::<Vec<_>>().join(" "))
        .collect();
    assert_eq!(
        requires,
        ["Me Shelf", "Me Shelf", "", "Shelf", "OwnOrder Me", "Shelf"]
    );
    let client = Client::new(api).await;
    let rows = [
        ("/a/all", "Bearer admin", 204, "me shelf"),
        ("/a/all", "Bearer ada", 403, "me"),
        ("/a/open", "", 401, ""),
        ("/a/open", "Bearer ada", 204, "me shelf"),
        ("/a/open?shelf=0", "Bearer ada", 404, "me shelf"),
        ("/a/public", "", 204, ""),
        ("/a/own", "", 204, "shelf"),
        ("/a/7", "Bearer forged", 401, "me"),
        ("/a/7", "Bearer ada", 204, "me shelf order"),
        ("/b", "", 204, "shelf"),
    ];
    for (uri, authorization, status, functions) in rows {
        let reply = client.get(uri).header("authorization", authorization).await;
        assert_eq!(
            (reply.status().as_u16(), &*ran()),
            (status, functions),
            "{uri}"
        );
    }
}

struct Tenant;

#[extractor]
impl Tenant {
    fn signed_in(#[credential(bearer)] _token: &str, #[header] _x_tenant: u8) -> Self {
        note("tenant");
        Self
    }
}

struct Tenants;

#[controller]
impl Tenants {
    #[get("/")]
    fn show(_hand: ByHand, _shelf: Shelf, _tenant: Tenant, _id: u8) {}
}

#[actix_web::test]
async fn nothing_runs_if_a_fault_keeps_a_credential_from_being_checked() {
    let client = Client::new(Api::new().controller(Tenants)).await;
    assert_eq!(client.get("/").await.status(), 401);
    let reply = client.get("/").header("authorization", "Bearer a").await;
    assert_eq!(faults(&reply), ["header X-Tenant missing"]);
    assert_eq!(ran(), "");
}
