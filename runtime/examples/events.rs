//! Server-sent events that a browser resumes after a broken connection, and that end for good.
//!
//! Start it with `cargo run --example events`. Open <http://localhost:8080/>, or try:
//!
//! ```console
//! $ curl localhost:8080/progress -H 'Last-Event-ID: 4'
//! retry: 1000
//!
//! id: 5
//! data: {"step":5,"percent":100}
//!
//! $ curl -i localhost:8080/progress -H 'Last-Event-ID: 5'
//! HTTP/1.1 204 No Content
//! ```

use std::time::Duration;

use actix_controller::{Events, prelude::*};
use actix_web::{App, Either, HttpServer, rt};
use futures_util::{StreamExt, stream};
use serde::Serialize;

const STEPS: u32 = 5;

#[derive(Serialize)]
struct Progress {
    step: u32,
    percent: u32,
}

struct Job {
    step_time: Duration,
}

#[controller]
impl Job {
    /// A browser reconnects whenever a stream ends, even after the last event, and sends the last id
    /// that it saw. A 204 tells it to stop. So does `close()` on its `EventSource`.
    #[get("/progress")]
    fn progress(&self, #[header(default = 0)] last_event_id: u32) -> Either<Events<Progress>, ()> {
        if last_event_id >= STEPS {
            return Either::Right(());
        }
        // The stream outlives this call, so it cannot borrow `self`.
        let step_time = self.step_time;
        let steps = stream::iter(last_event_id + 1..=STEPS).then(move |step| async move {
            rt::time::sleep(step_time).await;
            let percent = step * 100 / STEPS;
            Progress { step, percent }
        });
        let events = Events::new(steps).id(|progress| progress.step);
        Either::Left(events.retry(Duration::from_secs(1)))
    }

    #[get("/", produces = "text/html")]
    fn page() -> &'static str {
        r#"<!doctype html>
        <progress id="bar" max="100" value="0"></progress>
        <script>
          new EventSource("/progress").onmessage = (event) => (bar.value = JSON.parse(event.data).percent);
        </script>"#
    }
}

#[actix_web::main]
async fn main() -> std::io::Result<()> {
    let port = std::env::var("PORT").unwrap_or("8080".into());
    let step_time = Duration::from_millis(500);
    let api = Api::new().controller(Job { step_time });
    let server = HttpServer::new(move || App::new().service(api.clone()))
        // With this setting, actix drops a quiet stream as soon as its client has left.
        .h1_allow_half_closed(false);
    let server = server.bind(format!("127.0.0.1:{port}"))?;
    println!("Listening on http://{}", server.addrs()[0]);
    server.run().await
}

#[actix_web::test]
async fn a_client_resumes_after_its_last_event_until_there_is_none_left() {
    let api = Api::new().controller(Job {
        step_time: Duration::ZERO,
    });
    let client = actix_controller::testing::Client::new(api).await;

    let reply = client.get("/progress").header("last-event-id", "3").await;
    let ids = reply.text().lines().filter(|line| line.starts_with("id"));
    assert_eq!(ids.collect::<Vec<_>>(), ["id: 4", "id: 5"]);

    let reply = client.get("/progress").header("last-event-id", "5").await;
    assert_eq!(reply.status(), 204);
}
