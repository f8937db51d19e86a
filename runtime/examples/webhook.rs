//! A webhook whose signature an extractor checks over the raw body.
//!
//! Start it with `cargo run --example webhook`, and try:
//!
//! ```console
//! $ event='{"order": 7, "status": "paid"}'
//! $ signature=$(printf %s "$event" | openssl dgst -sha256 -hmac secret -r | cut -d' ' -f1)
//! $ curl localhost:8080/payments -H "X-Signature: $signature" --json "$event"
//! "Order 7 is paid"
//! $ curl localhost:8080/payments -H "X-Signature: $signature" --json '{"order": 8, "status": "paid"}'
//! {"type":"about:blank","title":"Unauthorized","status":401,"kind":"invalid_credential",…}
//! ```

use actix_controller::prelude::*;
use actix_web::web::{Bytes, Data};
use actix_web::{App, HttpServer};
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

type Key = Hmac<Sha256>;

struct Signed;

#[extractor]
impl Signed {
    /// The HMAC-SHA256 of the body, in hexadecimal.
    fn verify(
        #[credential(header = "X-Signature")] signature: &str,
        body: Bytes,
        key: Data<Key>,
    ) -> Option<Self> {
        let expected = Key::clone(&key).chain_update(&body);
        // Unlike `==`, `verify_slice` takes the same time wherever the first wrong byte is.
        expected.verify_slice(&hex::decode(signature).ok()?).ok()?;
        Some(Self)
    }
}

struct Webhooks;

#[controller(require(Signed), consumes = "json")]
impl Webhooks {
    /// The signature covers only the body, so `#[body]` keeps the query string out. Anyone who has
    /// seen a signed event can send it again, so handling it twice must do no harm.
    #[post("/payments")]
    fn payment(#[body] order: u64, #[body] status: &str) -> String {
        format!("Order {order} is {status}")
    }
}

fn key(secret: &[u8]) -> Key {
    Key::new_from_slice(secret).expect("HMAC takes a key of any length")
}

fn api(key: Key) -> Api {
    Api::new().data(key).controller(Webhooks)
}

#[actix_web::main]
async fn main() -> std::io::Result<()> {
    let port = std::env::var("PORT").unwrap_or("8080".into());
    let api = api(key(b"secret"));
    let server = HttpServer::new(move || App::new().service(api.clone()));
    let server = server.bind(format!("127.0.0.1:{port}"))?;
    println!("Listening on http://{}", server.addrs()[0]);
    server.run().await
}

#[actix_web::test]
async fn only_what_was_signed_reaches_the_method() {
    let client = actix_controller::testing::Client::new(api(key(b"secret"))).await;
    let event = r#"{"order": 7, "status": "paid"}"#;
    let signature = hex::encode(key(b"secret").chain_update(event).finalize().into_bytes());
    let post = |uri, body: &str| {
        let request = client.post(uri).header("x-signature", &signature);
        request.body("application/json", body)
    };

    assert_eq!(post("/payments", event).await.json(), "Order 7 is paid");
    assert_eq!(
        post("/payments?order=8", event).await.json(),
        "Order 7 is paid"
    );
    assert_eq!(
        post("/payments", &event.replace('7', "8")).await.status(),
        401
    );
}
