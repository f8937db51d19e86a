//! Sends each request with and without the fast paths.

use actix_controller::testing::Client;
use actix_controller::{Api, Controller};
use serde_json::Value;
use tests::JSON;

use crate::support::faults;

pub async fn clients(api: Api) -> [Client; 2] {
    [
        Client::new(api.clone()).await,
        Client::new(api.general_path_only()).await,
    ]
}

/// Posts each `(uri, content type, body, reply)` row.
pub async fn expect_values(controller: impl Controller, rows: &[(&str, &str, &str, Value)]) {
    for client in clients(Api::new().controller(controller)).await {
        for (uri, content_type, body, expected) in rows {
            let reply = client.post(uri).body(content_type, body).await;
            assert_eq!(reply.json(), *expected, "{uri} {body}");
        }
    }
}

/// Posts each `(uri, JSON body, only fault)` row.
pub async fn expect_faults(controller: impl Controller, rows: &[(&str, &str, &str)]) {
    for client in clients(Api::new().controller(controller)).await {
        for (uri, body, fault) in rows {
            let reply = client.post(uri).body(JSON, body).await;
            assert_eq!(faults(&reply), [*fault], "{uri} {body}");
        }
    }
}
