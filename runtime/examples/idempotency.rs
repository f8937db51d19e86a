//! Idempotency keys: a client may repeat a POST after a lost reply, and the order is placed only once.
//!
//! Start it with `cargo run --example idempotency`, and try:
//!
//! ```console
//! $ curl localhost:8080/orders -H 'Authorization: Bearer ada' -H 'Idempotency-Key: k1' -d book=Dune
//! {"id":1,"book":"Dune"}
//! $ curl localhost:8080/orders -H 'Authorization: Bearer ada' -H 'Idempotency-Key: k1' -d book=Dune
//! {"id":1,"book":"Dune"}
//! $ curl localhost:8080/orders -H 'Authorization: Bearer ada' -H 'Idempotency-Key: k1' -d book=Emma
//! {…"status":422,"detail":"This key was used for another request",…}
//! ```

use std::collections::HashMap;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use actix_controller::{Call, Interceptor, Operation, Schema, prelude::*};
use actix_web::http::{StatusCode, header::HeaderMap};
use actix_web::{App, HttpResponse, HttpServer, body, web::Bytes};
use serde_json::json;
use sha2::{Digest, Sha256};

const KEPT_FOR: Duration = Duration::from_secs(24 * 60 * 60);

#[derive(Clone)]
struct Me(String);

#[extractor]
impl Me {
    /// Here the token is just a user's name. The example `jwt` verifies a real one.
    fn signed_in(#[credential(bearer)] token: &str) -> Self {
        Self(token.into())
    }
}

struct Key(String);

#[extractor]
impl Key {
    fn sent(
        #[header]
        #[rule(length = 1..=64)]
        idempotency_key: String,
    ) -> Self {
        Self(idempotency_key)
    }
}

/// A user and one of their keys.
type Id = (String, String);

struct Attempt {
    fingerprint: Vec<u8>,
    started: Instant,
    /// `None` while the method runs.
    reply: Option<(StatusCode, HeaderMap, Bytes)>,
}

/// With several servers, keep the attempts in your database.
#[derive(Default)]
struct Idempotent(Mutex<HashMap<Id, Attempt>>);

impl Idempotent {
    fn attempts(&self) -> MutexGuard<'_, HashMap<Id, Attempt>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Gives the reply to an earlier attempt, or else notes that this one has begun.
    fn begin(&self, id: &Id, fingerprint: Vec<u8>) -> Result<Option<HttpResponse>, ApiError> {
        let mut attempts = self.attempts();
        attempts.retain(|_, attempt| attempt.started.elapsed() < KEPT_FOR);
        let Some(earlier) = attempts.get(id) else {
            let attempt = Attempt {
                fingerprint,
                started: Instant::now(),
                reply: None,
            };
            attempts.insert(id.clone(), attempt);
            return Ok(None);
        };
        if earlier.fingerprint != fingerprint {
            return Err(ApiError::new(
                StatusCode::UNPROCESSABLE_ENTITY,
                "This key was used for another request",
            ));
        }
        let still_running = || ApiError::conflict("A request with this key is still running");
        let (status, headers, body) = earlier.reply.clone().ok_or_else(still_running)?;
        let mut response = HttpResponse::with_body(status, body);
        *response.headers_mut() = headers;
        Ok(Some(response.map_into_boxed_body()))
    }
}

/// Frees the key of an attempt that has failed or was dropped, so that the client can try again.
struct Running<'a>(&'a Idempotent, &'a Id);

impl Drop for Running<'_> {
    fn drop(&mut self) {
        let mut attempts = self.0.attempts();
        if attempts
            .get(self.1)
            .is_some_and(|attempt| attempt.reply.is_none())
        {
            attempts.remove(self.1);
        }
    }
}

impl Interceptor for Idempotent {
    async fn intercept(&self, call: Call<'_>) -> actix_web::Result<HttpResponse> {
        let id = (
            call.extract::<Me>().await?.0,
            call.extract::<Key>().await?.0,
        );
        // At the service endpoint, the URI alone does not name the route.
        let target = format!("{} {}\n", call.route().operation_id(), call.request().uri());
        let fingerprint = Sha256::new_with_prefix(target).chain_update(call.body().await?);
        if let Some(replayed) = self.begin(&id, fingerprint.finalize().to_vec())? {
            return Ok(replayed);
        }
        let _running = Running(self, &id);
        let response = call.run().await;
        if response.error().is_some() {
            return Ok(response);
        }
        let (head, body) = response.into_parts();
        let body = body::to_bytes(body).await?;
        if let Some(attempt) = self.attempts().get_mut(&id) {
            attempt.reply = Some((head.status(), head.headers().clone(), body.clone()));
        }
        Ok(head.set_body(body).map_into_boxed_body())
    }

    fn describe(&self, operation: &mut Operation) {
        let key = Schema::from(json!({ "type": "string", "minLength": 1, "maxLength": 64 }));
        operation
            .required_parameter(
                Source::Header,
                "Idempotency-Key",
                key,
                "Repeat it to get the first reply again.",
            )
            .failure(409, "A request with this key is still running")
            .failure(422, "This key was used for another request");
    }
}

#[derive(serde::Serialize, serde::Deserialize)]
struct Order {
    id: u32,
    book: String,
}

#[derive(Default)]
struct Orders {
    placed: AtomicU32,
}

#[controller("/orders", require(Me))]
impl Orders {
    #[post(status = 201, intercept = Idempotent::default())]
    async fn place(&self, #[rule(not_blank)] book: String) -> Order {
        // This stands for the wait for a database.
        actix_web::rt::task::yield_now().await;
        let id = self.placed.fetch_add(1, Ordering::Relaxed) + 1;
        Order { id, book }
    }
}

fn api() -> Api {
    Api::new().controller(Orders::default())
}

#[actix_web::main]
async fn main() -> std::io::Result<()> {
    let port = std::env::var("PORT").unwrap_or("8080".into());
    let api = api();
    let server = HttpServer::new(move || App::new().service(api.clone()));
    let server = server.bind(format!("127.0.0.1:{port}"))?;
    println!("Listening on http://{}", server.addrs()[0]);
    server.run().await
}

#[cfg(test)]
mod tests {
    use actix_controller::testing::{Client, Response};

    use super::*;

    async fn order(client: &Client, user: &str, book: &str) -> Response {
        let request = client
            .post("/orders")
            .bearer(user)
            .header("idempotency-key", "k1");
        request.json(&json!({ "book": book })).await
    }

    #[actix_web::test]
    async fn a_key_stands_for_one_request_of_one_user() {
        let client = Client::new(api()).await;
        assert_eq!(order(&client, "ada", " ").await.status(), 400);
        for _ in 0..2 {
            let reply = order(&client, "ada", "Dune").await;
            assert_eq!(
                (reply.status().as_u16(), reply.json()),
                (201, json!({ "id": 1, "book": "Dune" }))
            );
            assert_eq!(reply.header("content-type"), Some("application/json"));
        }
        assert_eq!(order(&client, "ada", "Emma").await.status(), 422);
        assert_eq!(order(&client, "bob", "Dune").await.json()["id"], 2);

        let without_key = client.post("/orders?book=Dune").bearer("ada").await;
        assert_eq!(without_key.json()["errors"][0]["name"], "Idempotency-Key");
    }

    #[actix_web::test]
    async fn of_two_requests_at_once_only_one_runs() {
        let client = Client::new(api()).await;
        let both = futures_util::future::join(
            order(&client, "ada", "Dune"),
            order(&client, "ada", "Dune"),
        );
        let (first, second) = both.await;
        assert_eq!(
            (first.status().as_u16(), second.status().as_u16()),
            (201, 409)
        );
        assert_eq!(order(&client, "ada", "Dune").await.json()["id"], 1);
    }

    #[cfg(feature = "openapi")]
    #[test]
    fn the_document_shows_the_key_and_its_failures() {
        let place = &api().openapi()["paths"]["/orders"]["post"];
        assert_eq!(place["parameters"][0]["name"], "Idempotency-Key");
        assert_eq!(place["parameters"][0]["required"], true);
        assert_eq!(
            place["responses"]["409"]["description"],
            "A request with this key is still running"
        );
        assert_eq!(
            place["responses"]["422"]["description"],
            "This key was used for another request"
        );
    }
}
