//! What a call looks like outside the `Api`: to the app's middleware, and on its connection.

use std::sync::mpsc::{self, Sender};
use std::time::Duration;

use actix_controller::prelude::*;
use actix_web::body::BoxBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::middleware::{Next, from_fn};
use actix_web::test::TestRequest;
use actix_web::{App, Result};
use serde_json::json;
use tests::{JSON, Request, Server};

use super::{outcome, tool_call};
use crate::site::Site;

struct Admin;

#[controller("/admin")]
impl Admin {
    #[delete("/{id}", tool)]
    fn remove(id: u8) -> u8 {
        id
    }
}

/// Tells in a header what the request was before the `Api` got it, and what it is afterwards.
async fn watch(request: ServiceRequest, next: Next<BoxBody>) -> Result<ServiceResponse> {
    let before = format!("{} {}", request.method(), request.path());
    let mut response = next.call(request).await?;
    let after = response.request();
    let seen = format!("{before}, then {} {}", after.method(), after.path());
    let headers = response.headers_mut();
    headers.insert("x-seen".parse().unwrap(), seen.parse().unwrap());
    Ok(response)
}

#[actix_web::test]
async fn outer_middleware_sees_the_route_only_after_the_call() {
    let api = Api::new().mcp("/mcp").controller(Admin);
    let site = Site::new(App::new().wrap(from_fn(watch)).service(api)).await;
    let call = tool_call("admin_remove", json!({ "id": 7 }));
    let reply = site
        .send(TestRequest::post().uri("/mcp").set_json(call))
        .await;
    assert_eq!(outcome(&reply.json()["result"]), json!({ "result": 7 }));
    assert_eq!(
        reply.header("x-seen").unwrap(),
        "POST /mcp, then DELETE /admin/7"
    );
}

struct Endless(Sender<&'static str>);

/// Reports that the method which holds it has been dropped.
struct Work<'s>(&'s Sender<&'static str>);

impl Drop for Work<'_> {
    fn drop(&mut self) {
        _ = self.0.send("stopped");
    }
}

#[controller]
impl Endless {
    #[post("/wait", tool)]
    async fn wait(&self) {
        let _work = Work(&self.0);
        self.0.send("started").unwrap();
        std::future::pending().await
    }
}

#[test]
fn closing_the_connection_stops_the_method() {
    let (sender, reports) = mpsc::channel();
    let server = Server::without_half_closing(Api::new().mcp("/mcp").controller(Endless(sender)));
    let next_report = || reports.recv_timeout(Duration::from_secs(20));
    let call = Request::post(
        "/mcp",
        JSON,
        tool_call("endless_wait", json!({})).to_string(),
    );
    let mut connection = server.connect();
    connection
        .announce(&call, call.body().len())
        .write(call.body());
    assert_eq!(next_report(), Ok("started"));
    assert!(reports.try_recv().is_err());
    drop(connection);
    assert_eq!(next_report(), Ok("stopped"));
}
