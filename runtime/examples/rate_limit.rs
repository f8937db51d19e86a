//! A rate limit for each user, with the headers that tell a client how much is left.
//!
//! Start it with `cargo run --example rate_limit`, and try:
//!
//! ```console
//! $ curl -i localhost:8080/search -H 'Authorization: Bearer ada'
//! HTTP/1.1 200 OK
//! ratelimit-remaining: 1
//!
//! "found"
//! $ curl localhost:8080/search -H 'Authorization: Bearer ada'
//! "found"
//! $ curl localhost:8080/search -H 'Authorization: Bearer ada'
//! {…"status":429,"detail":"Too many requests",…}
//! ```

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use actix_controller::{Call, Interceptor, Operation, prelude::*};
use actix_web::http::StatusCode;
use actix_web::http::header::{HeaderName, RETRY_AFTER};
use actix_web::{App, HttpResponse, HttpServer};
use serde_json::json;

#[derive(Clone)]
struct Me(String);

#[extractor]
impl Me {
    /// Here the token is just a user's name. The example `jwt` verifies a real one.
    fn signed_in(#[credential(bearer)] token: &str) -> Self {
        Self(token.into())
    }
}

struct RateLimit {
    calls: u64,
    period: Duration,
    /// When the current period began, and each user's calls since then.
    used: Mutex<(Instant, HashMap<String, u64>)>,
}

impl RateLimit {
    fn new(calls: u64, period: Duration) -> Self {
        let used = Mutex::new((Instant::now(), HashMap::new()));
        Self {
            calls,
            period,
            used,
        }
    }

    /// Counts a call. It gives the user's calls in this period, and the seconds until the next period.
    fn count(&self, user: String) -> (u64, u64) {
        let mut used = self.used.lock().unwrap_or_else(PoisonError::into_inner);
        if used.0.elapsed() >= self.period {
            *used = (Instant::now(), HashMap::new());
        }
        let left = self.period.saturating_sub(used.0.elapsed());
        let calls = used.1.entry(user).or_default();
        *calls += 1;
        (*calls, left.as_secs() + 1)
    }
}

impl Interceptor for RateLimit {
    async fn intercept(&self, call: Call<'_>) -> actix_web::Result<HttpResponse> {
        let (calls, reset) = self.count(call.extract::<Me>().await?.0);
        let Some(remaining) = self.calls.checked_sub(calls) else {
            let refusal = ApiError::new(StatusCode::TOO_MANY_REQUESTS, "Too many requests");
            return Err(refusal.with_header(RETRY_AFTER, reset).into());
        };
        let mut response = call.run().await;
        let headers = [
            ("ratelimit-limit", self.calls),
            ("ratelimit-remaining", remaining),
            ("ratelimit-reset", reset),
        ];
        for (name, value) in headers {
            response
                .headers_mut()
                .insert(HeaderName::from_static(name), value.into());
        }
        Ok(response)
    }

    fn describe(&self, operation: &mut Operation) {
        operation
            .header("RateLimit-Limit", "The calls that each period allows.")
            .header(
                "RateLimit-Remaining",
                "The calls that are left in this period.",
            )
            .header("RateLimit-Reset", "The seconds until the next period.")
            .failure(
                429,
                format!("More than {} calls in {:?}", self.calls, self.period),
            )
            .edit(|json| {
                json["responses"]["429"]["headers"]["Retry-After"] =
                    json!({ "schema": { "type": "integer" } })
            });
    }
}

struct Books;

// The expression is evaluated once, so both routes and all workers share the counts.
#[controller(require(Me), intercept = RateLimit::new(2, Duration::from_secs(60)))]
impl Books {
    #[get("/search")]
    fn search() -> &'static str {
        "found"
    }

    #[get("/suggest")]
    fn suggest() -> &'static str {
        "Dune"
    }
}

fn api() -> Api {
    Api::new().controller(Books)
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

#[actix_web::test]
async fn each_user_has_one_count_for_all_routes() {
    let client = actix_controller::testing::Client::new(api()).await;
    for (uri, remaining) in [("/search", "1"), ("/suggest", "0")] {
        let reply = client.get(uri).bearer("ada").await;
        assert_eq!(reply.header("ratelimit-limit"), Some("2"));
        assert_eq!(reply.header("ratelimit-remaining"), Some(remaining));
    }
    let refused = client.get("/search").bearer("ada").await;
    assert_eq!(refused.status(), 429);
    assert!((1..=60).contains(&refused.header("retry-after").unwrap().parse().unwrap()));
    assert_eq!(client.get("/search").bearer("bob").await.status(), 200);
}

#[cfg(feature = "openapi")]
#[test]
fn the_document_shows_the_headers_and_the_refusal() {
    let responses = &api().openapi()["paths"]["/search"]["get"]["responses"];
    assert_eq!(responses["200"]["headers"].as_object().unwrap().len(), 3);
    assert_eq!(responses["429"]["description"], "More than 2 calls in 60s");
    assert_eq!(
        responses["429"]["headers"]["Retry-After"]["schema"]["type"],
        "integer"
    );
}
