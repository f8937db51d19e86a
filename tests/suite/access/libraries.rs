//! Sign-in with real libraries: a JWT with scopes, and a session.

use actix_controller::Scopes;
use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_session::storage::CookieSessionStore;
use actix_session::{Session, SessionMiddleware};
use actix_web::App;
use actix_web::cookie::Key;
use actix_web::test::TestRequest;
use actix_web::web::Data;
use jsonwebtoken::{Algorithm, DecodingKey, EncodingKey, Header, Validation};
use serde::{Deserialize, Serialize};

use crate::site::Site;

#[derive(Clone, Deserialize, Serialize)]
struct Claims {
    sub: String,
    scope: String,
    exp: u64,
}

#[extractor]
impl Claims {
    fn verify(#[credential(bearer)] token: &str, key: Data<DecodingKey>) -> Option<Self> {
        let token = jsonwebtoken::decode(token, &key, &Validation::new(Algorithm::HS256));
        token.ok().map(|token| token.claims)
    }
}

impl Scopes for Claims {
    fn allows(&self, scope: &str) -> bool {
        self.scope.split(' ').any(|own| own == scope)
    }
}

struct Reports;

#[controller]
impl Reports {
    #[post("/", require(Claims, "read", "write"))]
    fn write(claims: Claims) -> String {
        claims.sub
    }
}

#[actix_web::test]
async fn a_jwt_gives_the_scopes_of_its_claims() {
    let api = Api::new().data(DecodingKey::from_secret(b"secret").unwrap());
    let client = Client::new(api.controller(Reports)).await;
    let later = jsonwebtoken::get_current_timestamp() + 600;
    let rows = [
        ("secret", "read write", later, 200),
        ("secret", "read", later, 403),
        ("secret", "read write", 1, 401),
        ("a guess", "read write", later, 401),
    ];
    for (secret, scope, exp, status) in rows {
        let claims = Claims {
            sub: "ada".into(),
            scope: scope.into(),
            exp,
        };
        let key = EncodingKey::from_secret(secret.as_bytes()).unwrap();
        let token = jsonwebtoken::encode(&Header::default(), &claims, &key).unwrap();
        let request = client
            .post("/")
            .header("authorization", format!("Bearer {token}"));
        let reply = request
            .json(&Claims {
                sub: "root".into(),
                ..claims
            })
            .await;
        assert_eq!(reply.status(), status, "{secret} {scope}");
        match status {
            200 => assert_eq!(reply.json(), "ada"),
            403 => assert_eq!(reply.json()["kind"], "insufficient_scope"),
            _ => {}
        }
    }
}

struct Visitor(String);

#[extractor]
impl Visitor {
    fn signed_in(
        #[credential(cookie = "id")] _cookie: &str,
        session: Session,
    ) -> actix_web::Result<Option<Self>> {
        Ok(session.get("name")?.map(Self))
    }
}

struct Visits;

#[controller(require(Visitor))]
impl Visits {
    #[get("/sign-in", public)]
    fn sign_in(name: &str, session: Session) -> actix_web::Result<()> {
        Ok(session.insert("name", name)?)
    }

    #[get("/me")]
    fn me(visitor: Visitor) -> String {
        visitor.0
    }
}

#[actix_web::test]
async fn a_session_tells_who_calls() {
    let sessions = SessionMiddleware::new(CookieSessionStore::default(), Key::generate());
    let site = Site::new(
        App::new()
            .service(Api::new().controller(Visits))
            .wrap(sessions),
    )
    .await;
    let signed_in = site.get("/sign-in?name=ada").await;
    let cookie = signed_in
        .header("set-cookie")
        .unwrap()
        .split(';')
        .next()
        .unwrap();
    for (cookie, expected) in [(cookie, r#""ada""#), ("id=forged", "401"), ("a=b", "401")] {
        let request = TestRequest::with_uri("/me").insert_header(("cookie", cookie));
        assert_eq!(site.send(request).await.summary(), expected);
    }
}
