//! `Api::precedence` and sources of the application's own.

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::HttpRequest;
use serde::Deserialize;
use serde_json::{Value, json};

use super::refused_at_mount;
use crate::support::{faults, ok};

#[derive(Deserialize)]
struct Flat {
    v: String,
}

struct Origins;

#[controller]
impl Origins {
    #[post("/argument")]
    #[post("/argument/{v}")]
    fn argument(v: String) -> String {
        v
    }

    #[post("/field")]
    fn field(flat: Flat) -> String {
        flat.v
    }

    #[post("/params")]
    fn params(params: Params) -> Option<String> {
        params.get("v").map(str::to_owned)
    }

    #[post("/pinned")]
    fn pinned(#[query] v: String) -> String {
        v
    }
}

struct Me;

#[controller]
impl Me {
    #[post("/me")]
    fn me(
        #[source("session")]
        #[rule(min = 1)]
        user: u32,
        #[source("session", name = "role", default = "guest")] kind: String,
    ) -> Value {
        json!([user, kind])
    }

    #[post("/unpinned")]
    fn unpinned(user: u32) -> u32 {
        user
    }
}

/// Stands in for a session store: `name` is read from the header `X-Session-{name}`.
fn session(request: &HttpRequest, name: &str) -> Option<String> {
    Some(
        request
            .headers()
            .get(format!("x-session-{name}"))?
            .to_str()
            .ok()?
            .to_owned(),
    )
}

#[actix_web::test]
async fn precedence_reorders_arguments_fields_and_params() {
    let client = Client::new(
        Api::new()
            .precedence([Source::Body, Source::Query, Source::Path])
            .controller(Origins),
    )
    .await;
    for path in ["/argument", "/argument/path", "/field", "/params"] {
        let request = || client.post(format!("{path}?v=query"));
        assert_eq!(
            ok(&request().json(&json!({"v": "body"})).await),
            "body",
            "{path}"
        );
        assert_eq!(
            ok(&request().form(&[("v", "body")]).await),
            "body",
            "{path}"
        );
        assert_eq!(ok(&request().await), "query", "{path}");
    }
    assert_eq!(ok(&client.post("/argument/path").await), "path");
    assert_eq!(
        ok(&client.post("/pinned?v=query").form(&[("v", "body")]).await),
        "query"
    );
}

#[actix_web::test]
async fn precedence_narrows_only_arguments_that_name_no_source() {
    let client = Client::new(
        Api::new()
            .precedence([Source::Path, Source::Body])
            .controller(Origins),
    )
    .await;
    assert_eq!(
        faults(&client.post("/argument?v=query").await),
        ["body v missing"]
    );
    assert_eq!(
        faults(&client.post("/field?v=query").await),
        ["body v missing"]
    );
    assert_eq!(client.post("/params?v=query").await.status(), 404);
    assert_eq!(ok(&client.post("/pinned?v=query").await), "query");
}

#[actix_web::test]
async fn a_custom_source_converts_defaults_and_reports_like_any_other() {
    let client = Client::new(Api::new().controller(Me).source("session", session)).await;
    let as_user = |user| client.post("/me").header("x-session-user", user);
    assert_eq!(ok(&as_user("7").await), json!([7, "guest"]));
    assert_eq!(
        ok(&as_user("7").header("x-session-role", "admin").await),
        json!([7, "admin"])
    );
    assert_eq!(faults(&as_user("0").await), ["session user min"]);
    assert_eq!(faults(&as_user("x").await), ["session user invalid"]);
}

#[actix_web::test]
async fn a_custom_source_and_the_request_never_stand_in_for_each_other() {
    let client = Client::new(Api::new().controller(Me).source("session", session)).await;
    assert_eq!(
        faults(&client.post("/me?user=1").json(&json!({"user": 1})).await),
        ["session user missing"]
    );
    assert_eq!(
        faults(&client.post("/unpinned").header("x-session-user", "1").await),
        ["body user missing"]
    );
}

#[actix_web::test]
async fn precedence_may_name_a_custom_source() {
    let api = Api::new()
        .source("session", session)
        .precedence([Source::Custom("session"), Source::Query]);
    let client = Client::new(api.controller(Me)).await;
    assert_eq!(
        ok(&client
            .post("/unpinned?user=2")
            .header("x-session-user", "1")
            .await),
        1
    );
    assert_eq!(ok(&client.post("/unpinned?user=2").await), 2);
}

#[test]
fn an_unknown_source_is_refused_at_mount() {
    refused_at_mount(Api::new().controller(Me), &["Me::me", "session"]);
    refused_at_mount(
        Api::new()
            .precedence([Source::Path, Source::Custom("vault")])
            .controller(Origins),
        &["vault"],
    );
}
