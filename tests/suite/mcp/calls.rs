//! A call is its route's own request.

use std::collections::BTreeMap;

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::test::TestRequest;
use actix_web::{App, HttpRequest, guard, web};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tests::JSON;

use super::{call, client, outcome, problem, result, tool_call};
use crate::site::Site;

#[derive(Serialize, Deserialize, Validate)]
struct Line {
    #[rule(min = 1)]
    qty: u8,
}

#[derive(Serialize, Deserialize, Validate)]
struct Range {
    min: u8,
    tags: Vec<String>,
}

#[derive(Deserialize, Validate)]
#[serde(tag = "kind")]
enum Shape {
    Dot,
    Line { _length: u8 },
}

struct Key(String);

#[extractor]
impl Key {
    fn sent(#[credential(query = "key")] key: &str) -> Self {
        Self(key.into())
    }
}

struct Shop;

#[controller]
impl Shop {
    #[put("/books/{id}", tool, strict)]
    fn seen(
        id: &str,
        #[query] s: Option<&str>,
        title: &str,
        key: Option<Key>,
        request: HttpRequest,
        params: Params,
    ) -> Value {
        let mut headers: Vec<_> = request.headers().keys().map(ToString::to_string).collect();
        headers.sort();
        json!({
            "values": [id, s, title, key.map(|key| key.0)],
            "request": format!("{} {}", request.method(), request.uri()),
            "headers": headers,
            "filter": params.get("title"),
        })
    }

    #[get(r"/books/{id:\d+}/{_format}", tool)]
    fn numbered(id: u64) -> u64 {
        id
    }

    #[get("/books/feed")]
    fn feed() -> &'static str {
        "another route"
    }

    #[get("/books/{name}", tool)]
    fn named(name: &str) -> &str {
        name
    }

    #[post("/lines", tool, body_limit = 100)]
    fn lines(#[body(whole)] lines: Vec<Line>) -> Vec<Line> {
        lines
    }

    #[get("/search", tool)]
    fn search(
        tags: Vec<String>,
        ids: Option<Vec<u8>>,
        #[query(split)] words: Vec<String>,
        range: Option<Range>,
        #[query(json)] any: Option<Value>,
        limit: Option<u8>,
    ) -> Value {
        json!([tags, ids, words, range, any, limit])
    }

    #[get("/flat", tool)]
    fn flat(
        #[query(flat)] pairs: BTreeMap<String, String>,
        page: Option<u8>,
        #[query(hidden)] _user_id: Option<u8>,
        _key: Option<Key>,
    ) -> Value {
        json!([pairs, page])
    }

    #[post("/shapes", tool)]
    fn shape(shape: Shape) -> &'static str {
        match shape {
            Shape::Dot => "dot",
            Shape::Line { .. } => "line",
        }
    }

    #[post("/exact", tool)]
    fn exact(number: u128, event: Value) -> String {
        format!("{number} {event}")
    }

    #[get("/guarded", tool, guard = guard::fn_guard(|context| context.head().uri.query() == Some("word=open")))]
    fn guarded(_word: &str) -> &'static str {
        "guarded"
    }

    #[get("/guarded")]
    fn fallback() -> &'static str {
        "another route"
    }
}

#[actix_web::test]
async fn the_route_sees_its_own_method_path_query_and_body() {
    let client = client(Shop).await;
    let mut request = client.post("/mcp?s=lost&title=lost&k%65y=k3y");
    for name in [
        "accept-encoding",
        "range",
        "if-match",
        "if-none-match",
        "x-trace",
    ] {
        request = request.header(name, "x");
    }
    let seen = outcome(
        &result(
            request,
            "shop_seen",
            json!({ "id": "a/b é", "s": "x&key=1", "title": "Dune" }),
        )
        .await,
    );
    let expected = json!({
        "values": ["a/b é", "x&key=1", "Dune", "k3y"],
        "request": "PUT /books/a%2Fb%20%C3%A9?s=x%26key%3D1&k%65y=k3y",
        "headers": ["content-length", "content-type", "x-trace"],
        "filter": "Dune",
    });
    assert_eq!(seen["result"], expected);
}

#[actix_web::test]
async fn each_value_arrives_unchanged_or_is_a_fault() {
    let client = client(Shop).await;
    let ok = |value: Value| json!({ "result": value });
    let range = json!({ "min": 1, "tags": [] });
    let rows = [
        (
            "named",
            json!({ "name": "feed" }),
            json!("400, name invalid"),
        ),
        ("named", json!({ "name": "feeds" }), ok(json!("feeds"))),
        ("shape", json!({}), json!("400, shape.kind missing")),
        (
            "shape",
            json!({ "shape": { "kind": "Dot" } }),
            ok(json!("dot")),
        ),
        (
            "flat",
            json!({ "pairs": { "userId": "2" } }),
            json!("400, pairs.userId invalid"),
        ),
        (
            "flat",
            json!({ "pairs": { "_charset_": "latin1" } }),
            json!("400, pairs._charset_ invalid"),
        ),
        (
            "flat",
            json!({ "pairs": { "a": null } }),
            json!("400, pairs.a invalid"),
        ),
        (
            "named",
            json!({ "name": "../%2F+?#" }),
            ok(json!("../%2F+?#")),
        ),
        ("named", json!({ "name": "" }), json!("400, name invalid")),
        (
            "named",
            json!({ "name": ["a"] }),
            json!("400, name invalid"),
        ),
        ("named", json!({ "name": null }), json!("400, name missing")),
        (
            "named",
            json!({ "name": "é".repeat(20_000) }),
            json!("400, name invalid"),
        ),
        (
            "named",
            json!({ "name": "a".repeat(70_000) }),
            json!("400, name invalid"),
        ),
        (
            "named",
            json!({ "nmae": "a" }),
            json!("400, nmae unknown_field, name missing"),
        ),
        (
            "numbered",
            json!({ "id": 7.0, "_format": "x" }),
            ok(json!(7)),
        ),
        (
            "numbered",
            json!({ "id": "x", "_format": "x" }),
            json!("400, id invalid, _format invalid"),
        ),
        (
            "lines",
            json!({ "lines": [{ "qty": 1 }] }),
            ok(json!([{ "qty": 1 }])),
        ),
        (
            "lines",
            json!({ "lines": [{ "qty": 1 }, { "qty": 0 }] }),
            json!("400, lines[1].qty min"),
        ),
        ("lines", json!({}), json!("400, lines missing")),
        (
            "lines",
            json!({ "qty": 1 }),
            json!("400, qty unknown_field"),
        ),
        (
            "lines",
            json!({ "lines": vec![json!({ "qty": 1 }); 11] }),
            json!("413"),
        ),
        (
            "search",
            json!({ "limit": null, "tags": [] }),
            ok(json!([[], null, [], null, null, null])),
        ),
        (
            "search",
            json!({ "tags": [""], "ids": [1], "words": ["a b", "c"], "range": range, "any": { "a": [null] } }),
            ok(json!([[""], [1], ["a b", "c"], range, { "a": [null] }, null])),
        ),
        ("search", json!({ "ids": [] }), json!("400, ids invalid")),
        (
            "search",
            json!({ "ids": [1, null] }),
            json!("400, ids[1] invalid"),
        ),
        (
            "search",
            json!({ "ids": [1, 300] }),
            json!("400, ids[1] invalid"),
        ),
        (
            "search",
            json!({ "words": ["a,b"] }),
            json!("400, words invalid"),
        ),
        (
            "search",
            json!({ "range": {} }),
            json!("400, range invalid"),
        ),
        (
            "search",
            json!({ "range": { "min": 1, "tags][0": "a" } }),
            json!("400, range.tags][0 invalid"),
        ),
        (
            "search",
            json!({ "limit": [1] }),
            json!("400, limit invalid"),
        ),
        (
            "flat",
            json!({ "pairs": { "a": "1" }, "page": 2 }),
            ok(json!([{ "a": "1" }, 2])),
        ),
        (
            "flat",
            json!({ "pairs": { "key": "forged" } }),
            json!("400, pairs.key invalid"),
        ),
        (
            "flat",
            json!({ "pairs": { "page": "2" } }),
            json!("400, pairs.page invalid"),
        ),
        (
            "flat",
            json!({ "pairs": { "key[]": "forged" } }),
            json!("400, pairs.key[] invalid"),
        ),
        (
            "exact",
            json!({ "number": 1, "event": { "event": 2, "number": 3 } }),
            ok(json!(r#"1 {"event":2,"number":3}"#)),
        ),
        ("guarded", json!({ "word": "open" }), ok(json!("guarded"))),
        ("guarded", json!({ "word": "shut" }), json!("404")),
    ];
    for (name, arguments, expected) in rows {
        assert_eq!(
            call(&client, &format!("shop_{name}"), arguments.clone()).await,
            expected,
            "{name} {:.200}",
            arguments.to_string()
        );
    }
    let raw = async |arguments: &str| {
        let text = tool_call("shop_exact", json!("…"))
            .to_string()
            .replace("\"…\"", arguments);
        outcome(&client.post("/mcp").body(JSON, text).await.json()["result"])
    };
    assert_eq!(
        raw(&format!(r#"{{"number":{},"event":1}}"#, u128::MAX)).await,
        ok(json!(format!("{} 1", u128::MAX)))
    );
    assert_eq!(
        raw(r#"{"number":1,"number":2,"event":1}"#).await,
        "400, number duplicate"
    );
    assert_eq!(
        raw(&format!(
            r#"{{"number":1,"event":{}{}}}"#,
            "[".repeat(50_000),
            "]".repeat(50_000)
        ))
        .await,
        "400"
    );
}

#[actix_web::test]
async fn a_fault_speaks_of_the_tools_names_in_the_clients_language() {
    let client = client(Shop).await;
    let request = client.post("/mcp").header("accept-language", "zh");
    let failure = result(request, "shop_lines", json!({ "lines": [{ "qty": 0 }] })).await;
    assert_eq!(problem(&failure)["detail"], "lines[0].qty 不能小于 1");
}

struct Tenants;

#[controller]
impl Tenants {
    #[get("/items/{id}", tool)]
    fn show(region: &str, tenant: &str, id: u8, request: HttpRequest) -> String {
        format!("{region} {tenant} {id} {}", request.path())
    }
}

#[actix_web::test]
async fn the_variables_around_the_endpoint_come_from_its_url() {
    let api = Api::new()
        .prefix("/{tenant}")
        .mcp("/tools/mcp")
        .controller(Tenants);
    let site = Site::new(App::new().service(web::scope("/v1/{region}").service(api))).await;
    let call = async |arguments| {
        let request = TestRequest::post()
            .uri("/v1/eu/a%2F%C3%A9/tools/mcp/")
            .set_json(tool_call("tenants_show", arguments));
        outcome(&site.send(request).await.json()["result"])
    };
    assert_eq!(
        call(json!({ "id": 7, "region": "eu" })).await["result"],
        "eu a/é 7 /v1/eu/a%2F%C3%A9/items/7"
    );
    assert_eq!(
        call(json!({ "id": 7, "region": "us" })).await,
        "400, region duplicate"
    );
    assert_eq!(
        call(json!({ "id": 7, "tenant": "b" })).await,
        "400, tenant unknown_field"
    );
}

#[derive(Deserialize, Validate)]
struct Versioned {
    #[rule(min = 2)]
    version: u8,
}

#[actix_web::test]
async fn common_parameters_filters_and_rewrites_apply() {
    let filter = async |params: Params| match params.get("name") {
        Some("secret") => Err(ApiError::forbidden("Not that one")),
        _ => Ok(()),
    };
    let rewrite = |params: &mut Params| match params.get("name") {
        Some("taken") => Err(ApiError::conflict("Taken")),
        _ => Ok(()),
    };
    let api = Api::new()
        .common::<Versioned>()
        .filter(filter)
        .rewrite(rewrite);
    let client = Client::new(api.mcp("/mcp").controller(Shop)).await;
    for (name, version, expected) in [
        ("a", 2, json!({ "result": "a" })),
        ("a", 1, json!("400, version min")),
        ("secret", 2, json!("403")),
        ("taken", 2, json!("409")),
    ] {
        assert_eq!(
            call(
                &client,
                "shop_named",
                json!({ "name": name, "version": version })
            )
            .await,
            expected
        );
    }
}

struct Shelf;

#[controller("/books/{_id}")]
impl Shelf {
    #[get]
    fn show() {}

    #[delete(tool)]
    fn remove(request: HttpRequest) -> Value {
        json!([
            request.match_name(),
            request.match_pattern(),
            request.path()
        ])
    }
}

#[actix_web::test]
async fn a_call_never_has_the_resource_name_of_another_route() {
    let seen = call(&client(Shelf).await, "shelf_remove", json!({ "_id": 7 })).await;
    assert_eq!(seen["result"], json!(["mcp", "/mcp", "/books/7"]));
}
