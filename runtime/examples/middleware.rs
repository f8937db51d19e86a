//! Middleware for production: CORS, a tracing span for each request, and a time limit.
//!
//! Start it with `cargo run --example middleware`. Watch its log, and try:
//!
//! ```console
//! $ curl -i 'localhost:8080/work?millis=10' -H 'Origin: https://app.example.com'
//! HTTP/1.1 200 OK
//! access-control-allow-origin: https://app.example.com
//!
//! "done"
//! $ curl 'localhost:8080/work?millis=5000'
//! {"type":"about:blank","title":"Service Unavailable","status":503,"detail":"The request took too long","errors":[]}
//! ```

use std::time::Duration;

use actix_controller::prelude::*;
use actix_cors::Cors;
use actix_web::body::MessageBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::http::StatusCode;
use actix_web::middleware::{Next, from_fn};
use actix_web::{App, HttpServer, rt};
use tracing_actix_web::TracingLogger;

const TIME_LIMIT: Duration = Duration::from_millis(500);

/// Drops the method's future when the time is up. The limit does not cover a streamed reply.
async fn time_limit(
    request: ServiceRequest,
    next: Next<impl MessageBody>,
) -> actix_web::Result<ServiceResponse<impl MessageBody>> {
    let reply = rt::time::timeout(TIME_LIMIT, next.call(request)).await;
    reply.map_err(|_| {
        ApiError::new(StatusCode::SERVICE_UNAVAILABLE, "The request took too long").expose()
    })?
}

struct Jobs;

// The expression after `wrap =` is evaluated once for each worker, so each worker has its own
// middleware. Keep what they must share, such as the counts of a rate limit, in `Api::data`.
#[controller(wrap = from_fn(time_limit))]
impl Jobs {
    #[get("/work")]
    async fn work(millis: u64) -> &'static str {
        rt::time::sleep(Duration::from_millis(millis)).await;
        tracing::info!(millis, "the work is done");
        "done"
    }
}

fn cors() -> Cors {
    let cors = Cors::default().allowed_origin("https://app.example.com");
    cors.allow_any_method().allow_any_header()
}

#[actix_web::main]
async fn main() -> std::io::Result<()> {
    let port = std::env::var("PORT").unwrap_or("8080".into());
    tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .init();
    let api = Api::new().controller(Jobs);
    let server = HttpServer::new(move || {
        App::new()
            .wrap(cors())
            // The last middleware is the outermost, so the span covers all the others.
            .wrap(TracingLogger::default())
            .service(api.clone())
            .default_service(api.not_found())
    });
    let server = server.bind(format!("127.0.0.1:{port}"))?;
    println!("Listening on http://{}", server.addrs()[0]);
    server.run().await
}

#[actix_web::test]
async fn slow_work_is_cut_off() {
    let client = actix_controller::testing::Client::new(Api::new().controller(Jobs)).await;
    let reply = client.get("/work?millis=3600000").await;
    assert_eq!(reply.status(), 503);
    assert_eq!(reply.json()["detail"], "The request took too long");
}
