//! Assertions that every topic uses.

use actix_controller::testing::{Client, Response};
use actix_controller::{Api, Controller};
use serde_json::Value;

/// A client for one controller with the default settings.
pub async fn client(controller: impl Controller) -> Client {
    Client::new(Api::new().controller(controller)).await
}

/// The body of a 200 reply.
#[track_caller]
pub fn ok(reply: &Response) -> Value {
    assert_eq!(reply.status(), 200, "{}", reply.text());
    reply.json()
}

/// The faults of a 400 reply, each as `"in name code"`.
#[track_caller]
pub fn faults(reply: &Response) -> Vec<String> {
    assert_eq!(reply.status(), 400, "{}", reply.text());
    let body = reply.json();
    let errors = body["errors"]
        .as_array()
        .expect("a failure lists its faults");
    let describe = |fault: &Value| {
        ["in", "name", "code"]
            .map(|key| fault[key].as_str().expect("a fault's members are text"))
            .join(" ")
    };
    errors.iter().map(describe).collect()
}
