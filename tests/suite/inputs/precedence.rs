//! Which source fills an argument when several have its name.

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::web::Json;
use serde::Deserialize;
use serde_json::json;

use crate::support::{client, ok};
use crate::table::{Report, expect, summary};

type Found = Json<Option<String>>;

#[derive(Deserialize)]
struct Plain {
    v: Option<String>,
}

#[derive(Deserialize, Validate)]
struct Validated {
    v: Option<String>,
}

struct Readers;

#[controller]
impl Readers {
    #[post("/bare")]
    #[post("/bare/{v}")]
    fn bare(v: Option<String>) -> Found {
        Json(v)
    }

    #[post("/bind")]
    #[post("/bind/{v}")]
    fn bind(#[bind] v: Option<String>) -> Found {
        Json(v)
    }

    #[post("/plain")]
    #[post("/plain/{v}")]
    fn plain(object: Plain) -> Found {
        Json(object.v)
    }

    #[post("/validated")]
    #[post("/validated/{v}")]
    fn validated(object: Validated) -> Found {
        Json(object.v)
    }

    #[route(
        "/typed",
        method = "GET",
        method = "HEAD",
        method = "OPTIONS",
        method = "POST"
    )]
    #[route("/typed", method = "PUT", method = "PATCH", method = "DELETE")]
    #[post("/typed/{v}")]
    fn typed(v: Option<u32>) -> Json<Option<u32>> {
        Json(v)
    }

    #[route(
        "/required",
        method = "GET",
        method = "POST",
        method = "PUT",
        method = "PATCH",
        method = "DELETE"
    )]
    fn required(v: u32) -> u32 {
        v
    }
}

/// The variable is in the prefix, where a method is free to leave it.
struct Pinned;

#[controller]
impl Pinned {
    #[post("/query")]
    fn query(#[query] v: Option<String>) -> Found {
        Json(v)
    }

    #[post("/body")]
    fn body(#[body] v: Option<String>) -> Found {
        Json(v)
    }

    #[post("/header")]
    fn header(#[header] v: Option<String>) -> Found {
        Json(v)
    }

    #[post("/cookie")]
    fn cookie(#[cookie] v: Option<String>) -> Found {
        Json(v)
    }
}

struct PinnedPath;

#[controller]
impl PinnedPath {
    #[post("/{v}")]
    fn path(#[path] v: String) -> String {
        v
    }
}

/// Posts to `path` with every combination of the other sources, in every body format. Each source
/// sends its own name as `v`, and the first of `order` that was sent must win.
async fn expect_winner(client: &Client, path: &str, order: &[&str]) {
    let mut report = Report::default();
    for combination in 0..16 {
        let sources = ["query", "body", "header", "cookie"]
            .into_iter()
            .enumerate();
        let mut sent: Vec<_> = sources
            .filter(|(bit, _)| combination >> bit & 1 == 1)
            .map(|(_, source)| source)
            .collect();
        if path.contains("/path") {
            sent.push("path");
        }
        let key = |source| if sent.contains(&source) { "v" } else { "other" };
        let winner = order.iter().find(|source| sent.contains(source));

        for format in ["json", "form", "multipart"] {
            let request = client
                .post(format!("{path}?{}=query", key("query")))
                .header(key("header"), "header")
                .cookie(key("cookie"), "cookie");
            let reply = match format {
                "json" => request.json(&json!({ key("body"): "body" })).await,
                "form" => request.form(&[(key("body"), "body")]).await,
                _ => request.text(key("body"), "body").await,
            };
            let case = format!("{path} with {sent:?} as {format}");
            report.compare(&case, &summary(&reply), &json!(winner).to_string());
        }
    }
    report.finish();
}

#[actix_web::test]
async fn path_beats_query_beats_body_in_every_combination() {
    let client = client(Readers).await;
    for route in ["/bare", "/bind", "/plain", "/validated"] {
        for path in [route.to_owned(), format!("{route}/path")] {
            expect_winner(&client, &path, &["path", "query", "body"]).await;
        }
    }
}

#[actix_web::test]
async fn a_pinned_argument_reads_only_its_source_in_every_combination() {
    let without_path = client(Pinned).await;
    let with_path = Client::new(Api::new().prefix("/{v}").controller(Pinned)).await;
    for source in ["query", "body", "header", "cookie"] {
        expect_winner(&without_path, &format!("/{source}"), &[source]).await;
        expect_winner(&with_path, &format!("/path/{source}"), &[source]).await;
    }
    expect_winner(&client(PinnedPath).await, "/path", &["path"]).await;
}

#[actix_web::test]
async fn the_first_source_wins_even_when_empty_or_bad() {
    let rows = [
        ("POST /bare?v= v=body", r#""""#),
        ("POST /plain?v= v=body", r#""""#),
        ("POST /typed?v= v=5", "null"),
        (r#"POST /typed?v= {"v":5}"#, "null"),
        ("POST /required?v= v=5", "400 query v missing"),
        ("POST /typed?v=x v=5", "400 query v invalid"),
        ("POST /typed/x?v=5", "400 path v invalid"),
        ("POST /typed v=x", "400 body v invalid"),
        ("POST /typed/1?v=x v=y", "1"),
        (r#"POST /typed?v=2 {"v":[{}]}"#, "2"),
    ];
    expect(&client(Readers).await, &rows).await;
}

#[actix_web::test]
async fn null_in_the_first_source_wins_too() {
    let api =
        Api::new()
            .controller(Readers)
            .precedence([Source::Path, Source::Body, Source::Query]);
    let client = Client::new(api).await;
    assert_eq!(
        ok(&client.post("/typed?v=5").json(&json!({ "v": null })).await),
        json!(null)
    );
    assert_eq!(ok(&client.post("/typed?v=5").json(&json!({})).await), 5);
}

#[actix_web::test]
async fn get_head_and_options_have_no_body() {
    let rows = [
        ("GET /typed v=5", "null"),
        ("GET /typed {broken", "null"),
        ("HEAD /typed v=x", ""),
        ("OPTIONS /typed v=5", "null"),
        ("POST /typed v=5", "5"),
        ("PUT /typed v=5", "5"),
        ("PATCH /typed v=5", "5"),
        ("DELETE /typed v=5", "5"),
    ];
    expect(&client(Readers).await, &rows).await;
}

#[actix_web::test]
async fn a_missing_value_is_reported_where_the_method_usually_carries_it() {
    let rows = [
        ("GET /required", "400 query v missing"),
        ("DELETE /required", "400 query v missing"),
        ("POST /required", "400 body v missing"),
        ("PUT /required", "400 body v missing"),
        ("PATCH /required", "400 body v missing"),
    ];
    expect(&client(Readers).await, &rows).await;
}
