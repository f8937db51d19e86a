//! Sign-in at the endpoint. `access/through_mcp.rs` crosses it with the steps of a route.

use actix_controller::testing::Client;
use actix_controller::{Mcp, Scopes, prelude::*};
use actix_web::error::InternalError;
use actix_web::test::TestRequest;
use actix_web::{App, HttpResponse, web};
use serde_json::json;

use super::{message, tool_call};
use crate::site::Site;

struct Me(String);

#[extractor]
impl Me {
    fn signed_in(
        #[credential(bearer)] token: &str,
        forged: web::Data<&'static str>,
    ) -> Option<Self> {
        (token != **forged).then(|| Self(token.into()))
    }
}

impl Scopes for Me {
    fn allows(&self, scope: &str) -> bool {
        self.0.contains(scope)
    }
}

struct Books;

#[controller]
impl Books {
    #[post("/books", tool, require(Me, "read", "write"))]
    fn add() {}

    #[get("/books", tool, public)]
    fn list() {}
}

fn api(resource: &str) -> Api {
    let api = Api::new()
        .prefix("/api")
        .data("forged")
        .envelope(Envelope::ret().always_ok());
    api.require::<Me>()
        .mcp(Mcp::at("/mcp").oauth(resource, "https://issuer.example"))
        .controller(Books)
}

const METADATA: &str =
    r#"resource_metadata="https://shop.example/.well-known/oauth-protected-resource/api/mcp""#;

#[actix_web::test]
async fn a_refusal_of_sign_in_is_an_http_status_with_its_challenge() {
    let client = Client::new(api("https://shop.example/api/mcp")).await;
    let rows = [
        (message("initialize", json!({})), "", 401, ""),
        (
            message("tools/list", json!({})),
            "Bearer forged",
            401,
            r#"error="invalid_token", "#,
        ),
        (tool_call("no_such_tool", json!({})), "", 401, ""),
        (
            tool_call("books_add", json!({ "unknown": 1 })),
            "",
            401,
            r#"scope="read write", "#,
        ),
        (
            tool_call("books_add", json!({})),
            "Bearer read",
            403,
            r#"error="insufficient_scope", scope="read write", "#,
        ),
    ];
    for (sent, authorization, status, parameters) in rows {
        let reply = client
            .post("/api/mcp")
            .header("authorization", authorization)
            .json(&sent)
            .await;
        assert_eq!(reply.status(), status, "{sent}");
        assert_eq!(
            reply.header("www-authenticate"),
            Some(&*format!("Bearer {parameters}{METADATA}"))
        );
        assert_eq!(
            json!([reply.json()["id"], reply.json()["error"]["code"]]),
            json!([1, status])
        );
    }
    let allowed = [
        (message("tools/list", json!({})), "any"),
        (tool_call("books_add", json!({})), "read-write"),
    ];
    for (sent, token) in allowed {
        assert!(
            client
                .post("/api/mcp")
                .bearer(token)
                .json(&sent)
                .await
                .json()["result"]
                .is_object()
        );
    }
    assert_eq!(
        client
            .post("/api/mcp")
            .json(&tool_call("books_list", json!({})))
            .await
            .status(),
        200
    );
}

#[actix_web::test]
async fn the_metadata_is_served_without_sign_in_where_the_challenge_says() {
    let at_root = Site::new(App::new().service(api("https://shop.example/api/mcp"))).await;
    let in_scope = Site::new(
        App::new().service(web::scope("/v1").service(api("https://shop.example/v1/api/mcp"))),
    )
    .await;
    for (site, path) in [(at_root, "/api/mcp"), (in_scope, "/v1/api/mcp")] {
        let refusal = site
            .send(
                TestRequest::post()
                    .uri(path)
                    .set_json(message("ping", json!({}))),
            )
            .await;
        let url = refusal
            .header("www-authenticate")
            .unwrap()
            .split('"')
            .nth(1)
            .unwrap();
        let expected = json!({
            "resource": format!("https://shop.example{path}"),
            "authorization_servers": ["https://issuer.example"],
            "scopes_supported": ["read", "write"],
            "bearer_methods_supported": ["header"],
        });
        assert_eq!(
            site.get(url.strip_prefix("https://shop.example").unwrap())
                .await
                .json(),
            expected
        );
    }
}

struct Visitor;

#[extractor]
impl Visitor {
    fn signed_in() -> actix_web::Result<Self> {
        let redirect = HttpResponse::SeeOther()
            .insert_header(("location", "/sign-in"))
            .finish();
        Err(InternalError::from_response("nobody is signed in", redirect).into())
    }
}

struct Pages;

#[controller]
impl Pages {
    #[get(tool)]
    fn show() {}
}

#[actix_web::test]
async fn a_refusal_by_redirect_is_a_refusal() {
    for envelope in [Envelope::bare(), Envelope::status().always_ok()] {
        let api = Api::new()
            .envelope(envelope)
            .require::<Visitor>()
            .mcp("/mcp");
        let client = Client::new(api.controller(Pages)).await;
        let listed = client
            .post("/mcp")
            .json(&message("tools/list", json!({})))
            .await;
        assert_eq!(listed.status(), 403);
        assert_eq!(listed.json().get("result"), None);
        assert_eq!(super::call(&client, "pages_show", json!({})).await, "303");
    }
}
