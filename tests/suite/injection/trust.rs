//! Which arguments are injected, and that no client can supply those.

use std::future::{Ready, ready};

use actix_controller::prelude::*;
use actix_web::dev::Payload;
use actix_web::error::ErrorUnauthorized;
use actix_web::http::Method;
use actix_web::test::TestRequest;
use actix_web::{App, Error, FromRequest, HttpRequest, web};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::site::Site;
use crate::support::{client, ok};
use crate::table::{Report, expect, with_logged_cause};

/// Both an extractor and `Deserialize`, as the claims of a token usually are.
#[derive(Deserialize, Serialize, Validate)]
struct Claims {
    role: String,
}

impl FromRequest for Claims {
    type Error = Error;
    type Future = Ready<Result<Self, Error>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        let signed_in = request.headers().contains_key("authorization");
        let claims = signed_in.then(|| Self {
            role: "reader".into(),
        });
        ready(claims.ok_or_else(|| ErrorUnauthorized("sign in")))
    }
}

#[derive(Deserialize)]
struct Config {
    role: String,
}

type Caller = Claims;
type MaybeCaller = Option<Claims>;
type Settings = web::Data<Config>;

struct Trusted;

#[controller]
impl Trusted {
    #[post("/claims")]
    fn claims(who: Claims) -> String {
        who.role
    }

    #[post("/claims/alias")]
    fn claims_alias(who: Caller) -> String {
        who.role
    }

    #[post("/claims/inject")]
    fn claims_inject(#[inject] who: Claims) -> String {
        who.role
    }

    #[post("/claims/tuple")]
    fn claims_tuple(#[inject] who: (Claims, Method)) -> String {
        who.0.role
    }

    #[post("/claims/option")]
    fn claims_option(who: Option<Claims>) -> Option<String> {
        Some(who?.role)
    }

    #[post("/claims/option-alias")]
    fn claims_option_alias(who: MaybeCaller) -> Option<String> {
        Some(who?.role)
    }

    #[post("/claims/result")]
    fn claims_result(who: Result<Claims, Error>) -> Option<String> {
        Some(who.ok()?.role)
    }

    #[post("/data")]
    fn data(who: web::Data<Config>) -> String {
        who.role.clone()
    }

    #[post("/data/alias")]
    fn data_alias(who: Settings) -> String {
        who.role.clone()
    }

    #[post("/data/option")]
    fn data_option(who: Option<Settings>) -> Option<String> {
        Some(who?.role.clone())
    }
}

/// Every way in which a client could send an argument `who` whose role is `admin`.
fn claims_to_be_admin(path: &str) -> Vec<TestRequest> {
    let post = |query: &str| TestRequest::post().uri(&format!("{path}{query}"));
    let part = "--b\r\nContent-Disposition: form-data; name=\"role\"\r\n\r\nadmin\r\n--b--\r\n";
    vec![
        post("?role=admin"),
        post("?who[role]=admin"),
        post("").set_json(json!({ "role": "admin" })),
        post("").set_json(json!({ "who": { "role": "admin" } })),
        post("").set_json(json!(["admin"])),
        post("").set_form([("role", "admin")]),
        post("").set_form([("who", r#"{"role":"admin"}"#)]),
        post("")
            .insert_header(("content-type", "multipart/form-data; boundary=b"))
            .set_payload(part),
    ]
}

#[actix_web::test]
async fn a_client_cannot_supply_an_extractor_that_is_also_deserialize() {
    let site = Site::new(App::new().service(Api::new().controller(Trusted))).await;
    let mut report = Report::default();
    for (path, anonymous) in [
        ("/claims", "401"),
        ("/claims/alias", "401"),
        ("/claims/inject", "401"),
        ("/claims/tuple", "401"),
        ("/claims/option", "404"),
        ("/claims/option-alias", "404"),
        ("/claims/result", "404"),
    ] {
        for request in claims_to_be_admin(path) {
            report.compare(path, site.send(request).await.summary(), anonymous);
        }
        for request in claims_to_be_admin(path) {
            let answer = site
                .send(request.insert_header(("authorization", "token")))
                .await;
            report.compare(path, answer.summary(), r#""reader""#);
        }
    }
    report.finish();
}

#[actix_web::test]
async fn a_client_cannot_supply_app_data() {
    let api = Api::new().controller(Trusted);
    let config = web::Data::new(Config {
        role: "configured".into(),
    });
    let with_data = Site::new(App::new().app_data(config).service(api.clone())).await;
    let without_data = Site::new(App::new().service(api)).await;
    let mut report = Report::default();
    for (path, unconfigured) in [
        ("/data", "500: Config>`, which was never added"),
        ("/data/alias", "500: Config>`, which was never added"),
        ("/data/option", "404"),
    ] {
        for (site, expected) in [
            (&with_data, r#""configured""#),
            (&without_data, unconfigured),
        ] {
            for request in claims_to_be_admin(path) {
                let summary = async { site.send(request).await.summary().to_owned() };
                report.compare(path, &with_logged_cause(summary).await, expected);
            }
        }
    }
    report.finish();
}

#[actix_web::test]
async fn app_data_of_an_enclosing_scope_is_injected() {
    let config = |role: &str| web::Data::new(Config { role: role.into() });
    let api = Api::new().controller(Trusted);
    let scope = web::scope("/in")
        .app_data(config("inner"))
        .service(api.clone());
    let site = Site::new(
        App::new()
            .app_data(config("outer"))
            .service(api)
            .service(scope),
    )
    .await;
    assert_eq!(
        site.send(TestRequest::post().uri("/in/data")).await.json(),
        "inner"
    );
    assert_eq!(
        site.send(TestRequest::post().uri("/data")).await.json(),
        "outer"
    );
}

#[derive(Deserialize)]
struct Wrapper {
    claims: Claims,
}

type Text = String;

mod lookalike {
    /// Named like an extractor, but only `Deserialize`.
    #[derive(serde::Deserialize)]
    pub struct HttpRequest {
        pub role: String,
    }
}

struct Untrusted;

#[controller]
impl Untrusted {
    #[post("/pinned")]
    fn pinned(#[body] who: Claims) -> String {
        who.role
    }

    #[post("/list")]
    fn list(who: Vec<Claims>) -> Vec<Claims> {
        who
    }

    #[post("/boxed")]
    fn boxed(who: Box<Claims>) -> Box<Claims> {
        who
    }

    #[post("/field")]
    fn field(wrapper: Wrapper) -> String {
        wrapper.claims.role
    }

    #[post("/lookalike")]
    fn lookalike(who: lookalike::HttpRequest) -> String {
        who.role
    }

    #[post("/text")]
    fn text(a: String, b: Text, c: Option<Text>, d: Option<Option<String>>) -> Value {
        json!([a, b, c, d])
    }

    #[post("/whole-body")]
    fn whole_body(#[inject] text: String) -> String {
        text
    }

    #[post("/guarded")]
    fn guarded(n: u32, _who: Claims) -> u32 {
        n
    }
}

#[actix_web::test]
async fn only_the_outer_type_without_a_source_attribute_is_injected() {
    let rows = [
        ("POST /pinned role=admin", r#""admin""#),
        ("POST /list who[0][role]=admin", r#"[{"role":"admin"}]"#),
        ("POST /boxed role=admin", r#"{"role":"admin"}"#),
        ("POST /field claims[role]=admin", r#""admin""#),
        ("POST /lookalike role=admin", r#""admin""#),
    ];
    expect(&client(Untrusted).await, &rows).await;
}

#[actix_web::test]
async fn strings_are_data_unless_marked_inject() {
    let rows = [
        ("POST /text a=1&b=2&c=3&d=4", r#"["1","2","3","4"]"#),
        ("POST /text a=1&b=2", r#"["1","2",null,null]"#),
        ("POST /whole-body text=1", r#""text=1""#),
    ];
    expect(&client(Untrusted).await, &rows).await;
}

#[actix_web::test]
async fn an_extractor_refuses_before_anything_is_bound() {
    let rows = [
        ("POST /guarded n=x", "401"),
        ("POST /guarded {broken", "401"),
    ];
    expect(&client(Untrusted).await, &rows).await;
}

struct Generic<A>(std::marker::PhantomData<fn() -> A>);

#[controller]
impl<A: FromRequest + Serialize + 'static> Generic<A> {
    #[post("/generic")]
    fn whoami(#[inject] who: A) -> web::Json<A> {
        web::Json(who)
    }
}

#[actix_web::test]
async fn a_type_parameter_is_injected_with_the_attribute() {
    let client = client(Generic::<Claims>(std::marker::PhantomData)).await;
    assert_eq!(client.post("/generic?role=admin").await.status(), 401);
    let reply = client
        .post("/generic?role=admin")
        .header("authorization", "token")
        .await;
    assert_eq!(ok(&reply), json!({ "role": "reader" }));
}
