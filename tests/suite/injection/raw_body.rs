//! `web::Bytes` as the raw body, and app data that is stored as it is.

use std::fmt::Display;
use std::sync::Arc;

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::App;
use actix_web::test::TestRequest;
use actix_web::web::{Bytes, Data, PayloadConfig};
use serde_json::json;

use crate::openapi::{keys, places};
use crate::site::Site;

struct Images;

#[controller]
impl Images {
    #[post("/any")]
    fn any(image: Bytes) -> usize {
        image.len()
    }

    #[post("/small", body_limit = 10)]
    fn small(image: Bytes) -> usize {
        image.len()
    }

    #[post("/typed", consumes = "image/*", consumes = "application/pdf")]
    fn typed(title: String, image: Bytes) -> (String, usize) {
        (title, image.len())
    }

    #[get("/label")]
    fn label(label: Data<dyn Display + Send + Sync>) -> String {
        label.to_string()
    }
}

#[actix_web::test]
async fn it_obeys_the_nearest_limit_that_the_app_has_set() {
    let api = Api::new().controller(Images);
    let limited = api.clone().body_limit(400_000);
    let config = PayloadConfig::new(100);
    let sites = [
        Site::new(App::new().service(api)).await,
        Site::new(App::new().service(limited.clone())).await,
        Site::new(App::new().app_data(config).service(limited)).await,
    ];
    for (uri, size, statuses) in [
        ("/any", 200, [200, 200, 413]),
        ("/any", 400_000, [413, 200, 413]),
        ("/any", 400_001, [413, 413, 413]),
        ("/small", 11, [413, 413, 413]),
    ] {
        for (site, status) in sites.iter().zip(statuses) {
            let request = TestRequest::post().uri(uri).set_payload(vec![0; size]);
            assert_eq!(site.send(request).await.status, status, "{uri} {size}");
        }
    }
}

#[actix_web::test]
async fn consumes_takes_media_types() {
    let site = Site::new(App::new().service(Api::new().controller(Images))).await;
    for (content_type, expected) in [
        (Some("IMAGE/png"), r#"["a",3]"#),
        (Some("application/pdf; version=2"), r#"["a",3]"#),
        (Some("application/json"), "415"),
        (None, "415"),
    ] {
        let request = TestRequest::post().uri("/typed?title=a").set_payload("png");
        let request = content_type.into_iter().fold(request, |request, value| {
            request.insert_header(("content-type", value))
        });
        assert_eq!(
            site.send(request).await.summary(),
            expected,
            "{content_type:?}"
        );
    }
}

struct WithoutBytes;

#[controller]
impl WithoutBytes {
    #[post("/", consumes = "image/png")]
    fn create(_title: String) {}
}

#[test]
fn a_media_type_without_a_raw_body_is_a_mount_error() {
    let problem = Api::new().controller(WithoutBytes).check().unwrap_err();
    assert!(problem.to_string().contains("add a `web::Bytes` argument"));
}

#[test]
fn the_document_shows_it() {
    let api = Api::new().controller(Images);
    for document in [api.openapi(), api.openapi_3_0()] {
        let operation = |path: &str| &document["paths"][path]["post"];
        assert_eq!(
            operation("/any")["requestBody"]["content"],
            json!({"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}})
        );
        assert_eq!(
            keys(&operation("/typed")["requestBody"]["content"]),
            ["application/pdf", "image/*"]
        );
        assert_eq!(places(operation("/typed")), ["query title!"]);
    }
}

#[actix_web::test]
async fn app_data_is_stored_as_it_is() {
    let label: Arc<dyn Display + Send + Sync> = Arc::new(7);
    let client = Client::new(Api::new().app_data(Data::from(label)).controller(Images)).await;
    assert_eq!(client.get("/label").await.json(), "7");
}
