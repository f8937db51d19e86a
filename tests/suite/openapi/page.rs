//! Serving the page and the document.

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::test::{TestRequest, call_and_read_body_json, call_service, init_service};
use actix_web::{App, web};
use serde_json::{Value, json};

use super::keys;
use crate::support::ok;

struct Pages;

#[controller]
impl Pages {
    #[get("/{name}")]
    fn show(name: String) -> String {
        name
    }

    #[post("/docs")]
    fn add() -> bool {
        true
    }
}

#[actix_web::test]
async fn the_page_and_every_file_that_it_names_are_served() {
    let api = Api::new().title("A <b> shop").docs("/docs").prefix("/api");
    let client = Client::new(api.controller(Pages)).await;
    for (uri, folder) in [("/api/docs", "/api/"), ("/api/docs/", "/api/docs/")] {
        let page = client.get(uri).await;
        assert_eq!(
            page.header("content-type"),
            Some("text/html; charset=utf-8")
        );
        assert!(
            page.header("content-security-policy")
                .unwrap()
                .starts_with("default-src 'none'")
        );
        assert!(page.text().contains("<title>A &lt;b&gt; shop</title>"));
        let links: Vec<_> = page
            .text()
            .split('"')
            .filter_map(|text| text.strip_prefix("./"))
            .collect();
        assert_eq!(links.len(), 3);
        for link in links {
            let file = client.get(format!("{folder}{link}")).await;
            assert_eq!(file.status(), 200, "{link}");
            assert!(file.text().to_lowercase().contains("swagger"), "{link}");
        }
    }
    for file in ["oauth2-redirect.html", "oauth2-redirect.js"] {
        assert_eq!(client.get(format!("/api/docs/{file}")).await.status(), 200);
    }
}

#[actix_web::test]
async fn the_docs_take_only_their_own_requests() {
    let api = Api::new().docs("/docs").controller(Pages);
    let client = Client::new(api.clone()).await;
    assert_eq!(ok(&client.get("/docs/openapi.json").await), api.openapi());
    assert_eq!(client.head("/docs").await.status(), 200);
    assert_eq!(ok(&client.post("/docs").await), true);
    assert_eq!(ok(&client.get("/other").await), "other");
    assert_eq!(client.get("/docs/other.js").await.status(), 404);
}

#[actix_web::test]
async fn in_a_scope_the_server_and_a_path_make_a_real_address() {
    let api = Api::new().prefix("/api").docs("/docs").controller(Pages);
    let app = init_service(App::new().service(web::scope("/{tenant}/v1").service(api))).await;
    let get = |uri: &str| TestRequest::get().uri(uri).to_request();
    let document: Value =
        call_and_read_body_json(&app, get("/acme/v1/api/docs/openapi.json")).await;
    assert_eq!(document["servers"], json!([{"url": "/acme/v1"}]));
    assert_eq!(keys(&document["paths"]), ["/api/docs", "/api/{name}"]);
    for uri in [
        "/acme/v1/api/emma",
        "/acme/v1/api/docs",
        "/acme/v1/api/docs/start.js",
    ] {
        assert_eq!(call_service(&app, get(uri)).await.status(), 200, "{uri}");
    }
}

#[actix_web::test]
async fn the_page_can_be_at_the_root() {
    let client = Client::new(Api::new().docs("/")).await;
    assert!(client.get("/").await.text().contains(r#""./start.js""#));
    assert_eq!(
        ok(&client.get("/openapi.json").await)["servers"],
        serde_json::json!([{"url": "/"}])
    );
}

struct Manual;

#[controller]
impl Manual {
    #[get("/docs")]
    fn read() {}
}

#[test]
fn a_route_at_the_same_path_is_a_mount_error() {
    for (api, rival) in [
        (Api::new().controller(Manual), "Manual::read"),
        (Api::new().service_endpoint("/docs"), "the service endpoint"),
    ] {
        let problem = api.docs("/docs/").check().unwrap_err().to_string();
        assert!(
            problem.contains(&format!("{rival} and the docs both serve GET /docs")),
            "{problem}"
        );
    }
}
