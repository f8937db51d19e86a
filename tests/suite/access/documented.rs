//! Access in the OpenAPI document.

use actix_controller::prelude::*;
use serde_json::json;

use super::credentials::Readers;
use super::{Me, OwnOrder, Shelf};
use crate::openapi::{document, inlined, keys, places};

struct Delegate;

#[extractor(security = "oauth")]
impl Delegate {
    fn verify(#[credential(bearer)] _token: &str) -> Self {
        Self
    }
}

struct Orders;

#[controller]
impl Orders {
    #[get("/orders/{id}", require(Me, "read"))]
    fn show(_order: OwnOrder, _shelf: Shelf) {}

    #[get("/optional")]
    fn optional(_me: Option<Me>) {}

    #[get("/delegated", require(Delegate))]
    fn delegated() {}

    #[get("/open")]
    fn open() {}
}

#[test]
fn an_operation_shows_its_extractors() {
    let oauth = json!({"type": "openIdConnect", "openIdConnectUrl": "https://example.org"});
    let api = Api::new().controller(Orders);
    assert!(
        api.check()
            .unwrap_err()
            .to_string()
            .contains("Api::security_scheme")
    );
    let document = inlined(&api.security_scheme("oauth", oauth.clone()));
    assert_eq!(
        document["components"]["securitySchemes"],
        json!({"oauth": oauth, "Me": {"type": "http", "scheme": "bearer", "description": "The token from signing in."}})
    );
    assert_eq!(document.get("security"), None);
    let operation = |path: &str| &document["paths"][path]["get"];
    let show = operation("/orders/{id}");
    assert_eq!(show["security"], json!([{"Me": ["read"]}]));
    assert_eq!(places(show), ["path id!", "query shelf"]);
    assert_eq!(
        keys(&show["responses"]),
        ["204", "400", "401", "403", "404", "default"]
    );
    assert!(
        show["responses"]["401"]["description"]
            .as_str()
            .unwrap()
            .ends_with("`expired`: The token is too old.")
    );
    assert_eq!(operation("/optional")["security"], json!([{"Me": []}, {}]));
    assert_eq!(operation("/delegated")["security"], json!([{"oauth": []}]));
    assert_eq!(operation("/open")["security"], json!([]));
}

#[test]
fn several_credentials_have_a_scheme_each() {
    let document = document(Readers);
    let security = |path: &str| &document["paths"][path]["get"]["security"];
    assert_eq!(
        *security("/both"),
        json!([{"Both_token": [], "Both_key": []}])
    );
    assert_eq!(
        *security("/either"),
        json!([{"Either_token": []}, {"Either_sid": []}])
    );
    let schemes = &document["components"]["securitySchemes"];
    assert_eq!(
        schemes["Query"],
        json!({"type": "apiKey", "in": "query", "name": "key"})
    );
    assert_eq!(schemes["Basic"], json!({"type": "http", "scheme": "basic"}));
}

#[test]
fn an_api_without_credentials_is_open_at_its_root() {
    assert_eq!(Api::new().openapi()["security"], json!([]));
}
