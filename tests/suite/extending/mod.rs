//! Types and steps of an app's own: the describing traits, layers, interceptors and `JsonBinder`.

mod described_inputs;
mod described_replies;
mod interceptors;
mod json_binder;
mod layers;
mod test_client;

use actix_controller::Schema;
use serde::{Deserialize, Serialize};
use serde_json::json;

/// It has no `JsonSchema`, so its schema is traced.
#[derive(Serialize, Deserialize)]
struct Book {
    title: String,
}

fn dune() -> Book {
    Book {
        title: "Dune".into(),
    }
}

fn text() -> Schema {
    Schema::from(json!({ "type": "string" }))
}
