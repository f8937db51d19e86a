//! What an endpoint has to tell a route still gets there if the route's middleware runs an extractor.

use std::collections::BTreeMap;

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::Result;
use actix_web::body::BoxBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::middleware::{Next, from_fn};
use serde_json::json;

use super::{Me, summary};
use crate::mcp::{outcome, tool_call};

struct WholeQuery(BTreeMap<String, String>);

#[extractor]
impl WholeQuery {
    fn read(#[query] pairs: BTreeMap<String, String>) -> Self {
        Self(pairs)
    }
}

async fn early(mut request: ServiceRequest, next: Next<BoxBody>) -> Result<ServiceResponse> {
    if request.extract::<WholeQuery>().await?.0.contains_key("s") {
        return Err(ApiError::conflict("The name of the service is an input").into());
    }
    next.call(request).await
}

struct Tenant(Option<String>);

#[extractor]
impl Tenant {
    fn read(tenant: Option<String>) -> Self {
        Self(tenant)
    }
}

async fn for_tenant(mut request: ServiceRequest, next: Next<BoxBody>) -> Result<ServiceResponse> {
    request
        .extract::<Tenant>()
        .await?
        .0
        .ok_or_else(|| ApiError::conflict("No tenant"))?;
    next.call(request).await
}

struct Notes;

#[controller("/notes", wrap = from_fn(early))]
impl Notes {
    #[get(tool, strict)]
    fn list(tags: Option<Vec<String>>) -> usize {
        tags.map_or(0, |tags| tags.len())
    }

    #[get("/{id}", require(Me))]
    fn show(id: Option<u8>) -> Option<u8> {
        id
    }

    #[post(body_limit = 100)]
    fn scan(file: Upload) -> u64 {
        file.size()
    }

    #[post("/archive", wrap = from_fn(for_tenant))]
    fn archive(file: Upload) -> u64 {
        file.size()
    }
}

async fn client() -> Client {
    let api = Api::new().mcp("/mcp").service_endpoint("/api");
    Client::new(api.controller(Notes)).await
}

#[actix_web::test]
async fn a_tool_is_not_called_with_a_faulty_argument() {
    let client = client().await;
    for (arguments, expected) in [
        (json!({ "tags": ["a"] }), json!({ "result": 1 })),
        (json!({ "tag": ["a"] }), json!("400, tag unknown_field")),
        (
            json!({ "tags": ["a", null] }),
            json!("400, tags[1] invalid"),
        ),
    ] {
        let call = tool_call("notes_list", arguments);
        let reply = client.post("/mcp").json(&call).await;
        assert_eq!(outcome(&reply.json()["result"]), expected);
    }
}

#[actix_web::test]
async fn the_name_of_a_service_is_no_input() {
    let reply = client().await.get("/api?s=Notes.list&tags=a").await;
    assert_eq!(summary(&reply), "1");
}

#[actix_web::test]
async fn a_service_is_not_called_without_its_path_variable() {
    let client = client().await;
    let reply = client.get("/api?s=Notes.show").bearer("ada").await;
    assert_eq!(summary(&reply), "400");
}

#[actix_web::test]
async fn a_service_gets_the_files_that_the_endpoint_has_read() {
    let (client, bytes) = (client().await, vec![b'x'; 3 << 20]);
    for service in ["Notes.scan", "Notes.archive"] {
        let request = client.post("/api").text("s", service).text("tenant", "a");
        let reply = request.file("file", "scan.txt", "text/plain", &bytes).await;
        assert_eq!(summary(&reply), bytes.len().to_string(), "{service}");
    }
}
