//! A larger app in several modules, which serves two versions of its API from one store.
//!
//! Start it with `cargo run --example modules`, and try:
//!
//! ```console
//! $ curl localhost:8080/v1/books/0
//! {"code":200,"message":"OK","data":{"title":"Good Omens","author":"Pratchett, Gaiman"}}
//! $ curl localhost:8080/v2/books/0
//! {"title":"Good Omens","authors":["Pratchett","Gaiman"]}
//! $ curl localhost:8080/v2/health
//! "up"
//! ```

mod health;
mod store;
mod v1;
mod v2;

use std::sync::Arc;

use actix_controller::prelude::*;
use actix_web::{App, HttpServer};

use crate::store::Store;

/// Each version is an `Api` of its own, with its own prefix, settings and OpenAPI document.
fn versions() -> (Api, Api) {
    let store = Arc::new(Store::with_samples());
    (v1::api(Arc::clone(&store)), v2::api(store))
}

#[actix_web::main]
async fn main() -> std::io::Result<()> {
    let port = std::env::var("PORT").unwrap_or("8080".into());
    let versions = versions();
    let server = HttpServer::new(move || App::new().service(versions.clone()));
    let server = server.bind(format!("127.0.0.1:{port}"))?;
    println!("Listening on http://{}", server.addrs()[0]);
    server.run().await
}

#[actix_web::test]
async fn each_version_keeps_its_own_shape() {
    use actix_web::test::{TestRequest, call_and_read_body_json, init_service};
    use serde_json::{Value, json};

    let app = init_service(App::new().service(versions())).await;
    let get = async |uri| -> Value {
        call_and_read_body_json(&app, TestRequest::with_uri(uri).to_request()).await
    };
    assert_eq!(
        get("/v1/books/0").await["data"]["author"],
        "Pratchett, Gaiman"
    );
    assert_eq!(
        get("/v2/books/0").await["authors"],
        json!(["Pratchett", "Gaiman"])
    );
    assert_eq!(get("/v1/health").await["data"], "up");
    assert_eq!(get("/v2/health").await, "up");
}
