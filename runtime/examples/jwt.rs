//! Sign-in with JSON Web Tokens from jsonwebtoken, and scopes.
//!
//! Start it with `cargo run --example jwt`, and try:
//!
//! ```console
//! $ token=$(curl localhost:8080/tokens -d name=reader -d password=secret)
//! $ curl localhost:8080/reports -H "Authorization: Bearer $token"
//! "The reports of reader"
//! $ curl localhost:8080/reports -H "Authorization: Bearer $token" -X DELETE
//! {"type":"about:blank","title":"Forbidden","status":403,"kind":"insufficient_scope",…}
//! $ curl localhost:8080/reports
//! {"type":"about:blank","title":"Unauthorized","status":401,"kind":"missing_credential",…}
//! ```

use actix_controller::{Scopes, prelude::*};
use actix_web::web::Data;
use actix_web::{App, HttpServer};
use jsonwebtoken::{Algorithm, DecodingKey, EncodingKey, Header, Validation};
use serde::{Deserialize, Serialize};

const ISSUER: &str = "https://reports.example";
const READ: &str = "reports:read";
const WRITE: &str = "reports:write";

/// Although this type is `Deserialize`, a client cannot send it: an extractor always fills it.
#[derive(Serialize, Deserialize)]
struct Claims {
    iss: String,
    sub: String,
    scope: String,
    exp: u64,
}

#[extractor]
impl Claims {
    /// A token from `POST /tokens`.
    fn verify(#[credential(bearer)] token: &str, key: Data<DecodingKey>) -> Option<Self> {
        // By default this checks the signature and `exp`, but neither `nbf` nor who issued the token.
        let mut validation = Validation::new(Algorithm::HS256);
        validation.validate_nbf = true;
        validation.set_issuer(&[ISSUER]);
        validation.set_required_spec_claims(&["exp", "iss"]);
        // `None` is a 401.
        let token = jsonwebtoken::decode(token, &key, &validation).ok()?;
        Some(token.claims)
    }
}

impl Scopes for Claims {
    fn allows(&self, scope: &str) -> bool {
        self.scope.split(' ').any(|granted| granted == scope)
    }
}

struct Tokens {
    key: EncodingKey,
}

#[controller("/tokens", public)]
impl Tokens {
    /// Without `produces`, the token would be sent as a JSON string, in quotes.
    #[post(produces = "text/plain")]
    fn issue(&self, #[body] name: String, #[body] password: &str) -> Result<String, ApiError> {
        // A real service looks the user up, and checks a hash of the password.
        let scopes: &[&str] = match (name.as_str(), password) {
            ("reader", "secret") => &[READ],
            ("editor", "secret") => &[READ, WRITE],
            _ => return Err(ApiError::unauthorized("The name or the password is wrong")),
        };
        let claims = Claims {
            iss: ISSUER.into(),
            sub: name,
            scope: scopes.join(" "),
            exp: jsonwebtoken::get_current_timestamp() + 3600,
        };
        jsonwebtoken::encode(&Header::default(), &claims, &self.key).map_err(ApiError::internal)
    }
}

struct Reports;

#[controller("/reports")]
impl Reports {
    #[get(require(Claims, READ))]
    fn list(claims: Claims) -> String {
        format!("The reports of {}", claims.sub)
    }

    #[delete(require(Claims, WRITE))]
    fn clear() {}
}

fn api(secret: &[u8]) -> jsonwebtoken::errors::Result<Api> {
    let key = EncodingKey::from_secret(secret)?;
    Ok(Api::new()
        // Every route needs a token, unless it says `public`.
        .require::<Claims>()
        .data(DecodingKey::from_secret(secret)?)
        .controller(Tokens { key })
        .controller(Reports))
}

#[actix_web::main]
async fn main() -> anyhow::Result<()> {
    let port = std::env::var("PORT").unwrap_or("8080".into());
    let api = api(b"a real service reads this from its settings")?;
    let server = HttpServer::new(move || App::new().service(api.clone()));
    let server = server.bind(format!("127.0.0.1:{port}"))?;
    println!("Listening on http://{}", server.addrs()[0]);
    Ok(server.run().await?)
}

#[actix_web::test]
async fn only_a_true_token_with_the_scope_may_delete() {
    use actix_controller::testing::Client;

    let ours = Client::new(api(b"our secret").unwrap()).await;
    let other = Client::new(api(b"another secret").unwrap()).await;
    let cases = [
        (&ours, "editor", 204),
        (&ours, "reader", 403),
        (&other, "editor", 401),
    ];
    for (issuer, name, status) in cases {
        let login = [("name", name), ("password", "secret")];
        let token = issuer.post("/tokens").form(&login).await;
        let bearer = format!("Bearer {}", token.text());
        let reply = ours
            .delete("/reports")
            .header("authorization", bearer)
            .await;
        assert_eq!(reply.status(), status);
    }
}

#[actix_web::test]
async fn a_token_must_be_ours_and_valid_now() {
    use serde_json::json;

    let client = actix_controller::testing::Client::new(api(b"our secret").unwrap()).await;
    let key = EncodingKey::from_secret(b"our secret").unwrap();
    let now = jsonwebtoken::get_current_timestamp();
    for (claim, value, status) in [
        ("nbf", json!(now), 200),
        ("nbf", json!(now + 600), 401),
        ("exp", json!(now - 600), 401),
        ("iss", json!("https://other.example"), 401),
        ("iss", json!(null), 401),
        ("aud", json!("another service"), 401),
    ] {
        let mut claims = json!({ "iss": ISSUER, "sub": "ada", "scope": READ, "exp": now + 3600 });
        claims[claim] = value;
        let token = jsonwebtoken::encode(&Header::default(), &claims, &key).unwrap();
        let bearer = format!("Bearer {token}");
        let reply = client.get("/reports").header("authorization", bearer).await;
        assert_eq!(reply.status(), status, "{claims}");
    }
}
