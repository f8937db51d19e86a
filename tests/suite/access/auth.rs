//! `#[extractor(auth)]`, whose `None` means that nobody is signed in.

use actix_controller::Scopes;
use actix_controller::prelude::*;
use actix_controller::testing::{Client, Response};
use actix_session::storage::CookieSessionStore;
use actix_session::{Session, SessionMiddleware};
use actix_web::App;
use actix_web::cookie::Key;
use actix_web::test::TestRequest;
use serde_json::{Value, json};

use super::{AuthError, DOWN, Me, Shelf, ran, summary};
use crate::site::Site;
use crate::table::{Report, with_logged_cause};

#[derive(Clone)]
struct User(String);

#[extractor(auth)]
impl User {
    fn current(#[credential(bearer)] token: &str) -> Result<Option<Self>, AuthError> {
        match token {
            "expired" => Ok(None),
            "down" => Err(AuthError::Down),
            name => Ok(Some(Self(name.into()))),
        }
    }
}

impl Scopes for User {
    fn allows(&self, scope: &str) -> bool {
        self.0.split('+').any(|own| own == scope)
    }
}

struct Robot(u32);

#[extractor]
impl Robot {
    fn check(#[credential(header = "X-Key")] key: u32) -> Option<Self> {
        (key == 7).then_some(Self(key))
    }
}

struct Caller(String);

#[extractor(auth)]
impl Caller {
    fn either(user: Option<User>, robot: Option<Robot>) -> Option<Self> {
        let robot = robot.map(|robot| robot.0.to_string());
        user.map(|user| user.0).or(robot).map(Self)
    }
}

struct OAuthClient(String);

#[extractor(auth)]
impl OAuthClient {
    fn check(
        #[credential(basic)] basic: Option<(String, String)>,
        #[body] client_id: Option<String>,
    ) -> Option<Self> {
        let id = basic.map(|(id, _)| id).or(client_id);
        id.filter(|id| id == "a").map(Self)
    }
}

/// It needs a `Me` even where it is optional itself.
struct Admin;

#[extractor(auth)]
impl Admin {
    fn check(me: Me) -> Option<Self> {
        (me.0 == "admin").then_some(Self)
    }
}

const READ: &str = "read";

struct Doors;

#[controller]
impl Doors {
    #[post("/user")]
    fn user(_shelf: Shelf, user: User) -> String {
        user.0
    }

    #[post("/maybe_user")]
    fn maybe_user(user: Option<User>) -> Value {
        json!([user.map(|user| user.0)])
    }

    #[post("/caller")]
    fn caller(caller: Caller) -> String {
        caller.0
    }

    #[post("/maybe_caller")]
    fn maybe_caller(caller: Option<Caller>) -> Value {
        json!([caller.map(|caller| caller.0)])
    }

    #[post("/client")]
    fn client(client: OAuthClient) -> String {
        client.0
    }

    #[post("/maybe_client")]
    fn maybe_client(client: Option<OAuthClient>) -> Value {
        json!([client.map(|client| client.0)])
    }

    #[post("/maybe_admin")]
    fn maybe_admin(admin: Option<Admin>) -> bool {
        admin.is_some()
    }

    #[post("/scoped", require(User, READ, "write"))]
    fn scoped() {}
}

fn api() -> Api {
    Api::new().service_endpoint("/").controller(Doors)
}

/// `sent` is a header, or else a form.
async fn post(client: &Client, uri: &str, sent: &str) -> Response {
    match sent.split_once(": ") {
        Some((name, value)) => client.post(uri).header(name, value).await,
        None => client.post(uri).body(tests::FORM, sent).await,
    }
}

const MISSING: &str = "401 missing_credential";
const INVALID: &str = "401 invalid_credential";

#[actix_web::test]
async fn nobody_is_a_401_where_the_type_is_needed_and_none_in_an_option() {
    let (client, mut report) = (Client::new(api()).await, Report::default());
    #[rustfmt::skip]
    let rows = [
        ("user", "", MISSING, "[null]"),
        ("user", "authorization: Bearer", INVALID, "[null]"),
        ("user", "authorization: Bearer a b", INVALID, "[null]"),
        ("user", "authorization: Bearer expired", INVALID, "[null]"),
        ("user", "authorization: Bearer down", DOWN, DOWN),
        ("user", "authorization: Bearer ada", r#""ada""#, r#"["ada"]"#),
        ("caller", "", MISSING, "[null]"),
        ("caller", "authorization: Bearer expired", INVALID, "[null]"),
        ("caller", "authorization: Bearer down", DOWN, DOWN),
        ("caller", "x-key: 8", INVALID, INVALID),
        ("caller", "x-key: 7", r#""7""#, r#"["7"]"#),
        ("caller", "authorization: Bearer ada", r#""ada""#, r#"["ada"]"#),
        ("client", "", MISSING, "[null]"),
        ("client", "client_id=b", MISSING, "[null]"),
        ("client", "client_id=a", r#""a""#, r#"["a"]"#),
        ("client", "authorization: Basic YTpi", r#""a""#, r#"["a"]"#),
        ("client", "authorization: Basic Yjpi", INVALID, "[null]"),
        ("client", "authorization: Basic !", INVALID, "[null]"),
    ];
    for (name, sent, needed, optional) in rows {
        for (method, expected) in [
            (name.to_owned(), needed),
            (format!("maybe_{name}"), optional),
        ] {
            for uri in [format!("/{method}"), format!("/?s=Doors.{method}")] {
                let summary = async { summary(&post(&client, &uri, sent).await) };
                let got = with_logged_cause(summary).await;
                report.compare(&format!("{uri} {sent}"), &got, expected);
            }
        }
    }
    report.finish();
    // Only the two requests that `User` let in have reached the extractor before it.
    assert_eq!(ran(), "shelf shelf");
}

#[actix_web::test]
async fn a_bearer_challenge_says_what_is_wrong() {
    let client = Client::new(api()).await;
    let invalid = Some(r#"Bearer error="invalid_token""#);
    let lacking = Some(r#"Bearer error="insufficient_scope", scope="read write""#);
    for (uri, sent, status, challenge) in [
        ("/scoped", "", 401, Some("Bearer")),
        ("/scoped", "authorization: Bearer expired", 401, invalid),
        ("/scoped", "authorization: Bearer", 401, invalid),
        ("/scoped", "authorization: Bearer write", 403, lacking),
        ("/scoped", "authorization: Bearer read+write", 204, None),
        ("/caller", "", 401, Some("Bearer")),
        ("/caller", "authorization: Bearer expired", 401, invalid),
    ] {
        let reply = post(&client, uri, sent).await;
        let got = (reply.status().as_u16(), reply.header("www-authenticate"));
        assert_eq!(got, (status, challenge), "{uri} {sent}");
    }
}

#[actix_web::test]
async fn the_document_shows_what_is_enforced() {
    let (api, client) = (api(), Client::new(api()).await);
    let document = api.openapi();
    let credentials = [
        ("", ""),
        ("User", "authorization: Bearer read+write"),
        ("Me", "authorization: Bearer read+write"),
        ("Robot", "x-key: 7"),
        ("OAuthClient", "authorization: Basic YTpi"),
    ];
    for route in api.routes() {
        let operation = &document["paths"][route.path()]["post"];
        let choices = operation["security"].as_array().unwrap();
        let (mut is_ever_refused, mut is_open) = (false, false);
        for (_, sent) in credentials {
            let is_sent = |scheme: &String| credentials.contains(&(scheme, sent));
            let is_allowed = choices
                .iter()
                .any(|choice| choice.as_object().unwrap().keys().all(is_sent));
            let is_let_in = post(&client, route.path(), sent)
                .await
                .status()
                .is_success();
            assert_eq!(is_let_in, is_allowed, "{route} {sent}: {choices:?}");
            is_ever_refused |= !is_let_in;
            is_open |= is_let_in && sent.is_empty();
        }
        assert!(
            !is_ever_refused || operation["responses"].get("401").is_some(),
            "{route}"
        );
        assert_eq!(is_open, choices.contains(&json!({})), "{route}");
        assert_eq!(
            route.requires().count() == 0,
            route.path().contains("maybe"),
            "{route}"
        );
    }
    let security = |path: &str| &document["paths"][path]["post"]["security"];
    assert_eq!(*security("/caller"), json!([{"User": []}, {"Robot": []}]));
    assert_eq!(*security("/scoped"), json!([{"User": ["read", "write"]}]));
}

struct Visitor(String);

#[extractor(auth, security = "session")]
impl Visitor {
    fn current(session: Session) -> actix_web::Result<Option<Self>> {
        Ok(session.get("name")?.map(Self))
    }
}

struct Unnamed;

#[extractor(auth)]
impl Unnamed {
    fn current(_session: Session) -> Option<Self> {
        None
    }
}

struct Pages;

#[controller]
impl Pages {
    #[post("/sign-in")]
    fn sign_in(name: &str, session: Session) -> actix_web::Result<()> {
        Ok(session.insert("name", name)?)
    }

    #[get("/account")]
    fn account(visitor: Visitor) -> String {
        visitor.0
    }

    #[get("/home")]
    fn home(visitor: Option<Visitor>) -> String {
        visitor.map_or("stranger".into(), |visitor| visitor.0)
    }

    #[get("/unnamed")]
    fn unnamed(_unnamed: Unnamed) {}
}

#[actix_web::test]
async fn one_session_type_serves_a_required_and_an_optional_route() {
    let scheme = json!({"type": "apiKey", "in": "cookie", "name": "id"});
    let api = Api::new()
        .security_scheme("session", scheme)
        .controller(Pages);
    let document = api.openapi();
    let operation = |path: &str| &document["paths"][path]["get"];
    assert_eq!(operation("/account")["security"], json!([{"session": []}]));
    assert_eq!(operation("/home")["security"], json!([{"session": []}, {}]));
    assert_eq!(
        (
            operation("/unnamed").get("security"),
            document.get("security")
        ),
        (None, None)
    );
    assert!(operation("/unnamed")["responses"].get("401").is_some());

    let sessions = SessionMiddleware::new(CookieSessionStore::default(), Key::generate());
    let site = Site::new(App::new().service(api).wrap(sessions)).await;
    let signed_in = site
        .send(TestRequest::post().uri("/sign-in?name=ada"))
        .await;
    let cookie = signed_in
        .header("set-cookie")
        .unwrap()
        .split(';')
        .next()
        .unwrap();
    for (cookie, account, home) in [
        (cookie, r#""ada""#, r#""ada""#),
        ("id=expired", "401", r#""stranger""#),
        ("a=b", "401", r#""stranger""#),
    ] {
        for (uri, expected) in [("/account", account), ("/home", home)] {
            let request = TestRequest::with_uri(uri).insert_header(("cookie", cookie));
            assert_eq!(
                site.send(request).await.summary(),
                expected,
                "{uri} {cookie}"
            );
        }
    }
}
