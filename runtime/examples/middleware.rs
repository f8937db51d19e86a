//! For production: middleware for CORS and for a tracing span, and an interceptor for a time limit.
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

use actix_controller::{Call, prelude::*};
use actix_cors::Cors;
use actix_web::http::StatusCode;
use actix_web::{App, HttpResponse, HttpServer, rt};
use tracing_actix_web::TracingLogger;

const TIME_LIMIT: Duration = Duration::from_millis(500);

/// Drops the method's future when the time is up. The limit covers neither sign-in nor a streamed reply.
async fn time_limit(call: Call<'_>) -> actix_web::Result<HttpResponse> {
    let reply = rt::time::timeout(TIME_LIMIT, call.run()).await;
    let too_late =
        |_| ApiError::new(StatusCode::SERVICE_UNAVAILABLE, "The request took too long").expose();
    Ok(reply.map_err(too_late)?)
}

struct Jobs;

#[controller(intercept = time_limit)]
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
