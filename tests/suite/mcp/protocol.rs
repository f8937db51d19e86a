//! JSON-RPC and HTTP, in both eras.

use actix_controller::testing::{Client, Response};
use actix_controller::{Mcp, prelude::*};
use serde_json::{Value, json};
use tests::{JSON, Request, Server};

use super::message;

const MODERN: &str = "2026-07-28";

struct Notes;

#[controller]
impl Notes {
    #[get("/count", tool)]
    fn count() -> u8 {
        3
    }
}

fn api() -> Api {
    let api = Api::new()
        .mcp(Mcp::at("/mcp").instructions("Count first."))
        .title("Notes")
        .version("1.2");
    api.trust_origin("https://app.example")
        .body_limit(1000)
        .controller(Notes)
}

/// The HTTP status, the error's code and the id.
fn summary(reply: &Response) -> (u16, Value, Value) {
    let body = reply.json();
    assert_eq!(
        (&body["jsonrpc"], reply.header("content-type")),
        (&json!("2.0"), Some(JSON))
    );
    (
        reply.status().as_u16(),
        body["error"]["code"].clone(),
        body.get("id").cloned().unwrap_or("none".into()),
    )
}

#[actix_web::test]
async fn a_bad_message_gets_its_error() {
    let client = Client::new(api()).await;
    let no_id = || json!("none");
    let rows = [
        ("", 400, -32700, no_id()),
        (r#"{"jsonrpc":"2.0","id":1"#, 400, -32700, no_id()),
        (
            r#"{"jsonrpc":"2.0","id":1,"method":"ping"} x"#,
            400,
            -32700,
            no_id(),
        ),
        (
            r#"[{"jsonrpc":"2.0","id":1,"method":"ping"}]"#,
            400,
            -32600,
            no_id(),
        ),
        ("7", 400, -32600, no_id()),
        (
            r#"{"jsonrpc":"2.0","id":1,"method":"ping","\ud800":1}"#,
            400,
            -32600,
            no_id(),
        ),
        (
            r#"{"jsonrpc":"2.0","id":1,"method":"ping","\u0069d":2}"#,
            400,
            -32600,
            json!(1),
        ),
        (
            r#"{"jsonrpc":"2.0","id":null,"method":"ping"}"#,
            400,
            -32600,
            no_id(),
        ),
        (
            r#"{"jsonrpc":"2.0","id":1.5,"method":"ping"}"#,
            400,
            -32600,
            no_id(),
        ),
        (
            r#"{"jsonrpc":"2.0","id":{},"method":"ping"}"#,
            400,
            -32600,
            no_id(),
        ),
        (r#"{"id":1,"method":"ping"}"#, 400, -32600, json!(1)),
        (
            r#"{"jsonrpc":"1.0","id":"a","method":"ping"}"#,
            400,
            -32600,
            json!("a"),
        ),
        (r#"{"jsonrpc":"2.0","id":0}"#, 400, -32600, json!(0)),
        (
            r#"{"jsonrpc":"2.0","id":1,"method":7}"#,
            400,
            -32600,
            json!(1),
        ),
        (
            r#"{"jsonrpc":"2.0","id":1,"method":"ping","params":7}"#,
            400,
            -32600,
            json!(1),
        ),
        (
            r#"{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"a","name":"notes_count"}}"#,
            400,
            -32600,
            json!(1),
        ),
        (
            r#"{"jsonrpc":"2.0","id":-1,"method":"prompts/list"}"#,
            200,
            -32601,
            json!(-1),
        ),
        (
            r#"{"jsonrpc":"2.0","id":1,"method":"server/discover"}"#,
            200,
            -32601,
            json!(1),
        ),
        (
            r#"{"jsonrpc":"2.0","id":1,"method":"tools/list","params":{"cursor":"2"}}"#,
            200,
            -32602,
            json!(1),
        ),
        (
            r#"{"jsonrpc":"2.0","id":1,"method":"tools/call"}"#,
            200,
            -32602,
            json!(1),
        ),
        (
            r#"{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":7}}"#,
            200,
            -32602,
            json!(1),
        ),
        (
            r#"{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"Notes_count"}}"#,
            200,
            -32602,
            json!(1),
        ),
        (
            r#"{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"notes_count","arguments":[]}}"#,
            200,
            -32602,
            json!(1),
        ),
    ];
    for (text, status, code, id) in rows {
        assert_eq!(
            summary(&client.post("/mcp").body(JSON, text).await),
            (status, json!(code), id),
            "{text}"
        );
    }
    assert_eq!(
        summary(&client.post("/mcp").body(JSON, b"\"\xff\"").await),
        (400, json!(-32700), no_id())
    );
    let long_id = r#"{"jsonrpc":"2.0","id":123456789012345678901234567890,"method":"ping"}"#;
    assert_eq!(
        client.post("/mcp").body(JSON, long_id).await.text(),
        long_id.replace(r#""method":"ping""#, r#""result":{}"#)
    );
}

/// Each text that differs from `text` in one character.
fn single_edits(text: &str) -> impl Iterator<Item = String> {
    let others = [
        "", "{", "}", "[", "]", ",", ":", "\"", "\\", "0", "x", " ", "\n", "\u{1}", "\u{c}", "é",
    ];
    (0..=text.len()).flat_map(move |at| {
        let (before, after) = text.split_at(at);
        let rests = [after, after.get(1..).unwrap_or_default()];
        rests
            .into_iter()
            .flat_map(move |rest| others.map(|other| [before, other, rest].concat()))
    })
}

#[actix_web::test]
async fn a_request_may_have_members_that_are_not_read() {
    let client = Client::new(api()).await;
    let ping = json!({ "jsonrpc": "2.0", "id": 1, "method": "ping", "result": 1, "error": 2 });
    let reply = client.post("/mcp").json(&ping).await;
    assert_eq!(
        reply.json(),
        json!({ "jsonrpc": "2.0", "id": 1, "result": {} })
    );
}

#[actix_web::test]
async fn the_syntax_of_a_message_is_judged_as_serde_json_judges_it() {
    let client = Client::new(api()).await;
    let sent = r#"{"id":1,"params":{"_meta":{"a":[1]},"arguments":{},"n\u0061me":"notes_count"},"method":"tools/call","jsonrpc":"2.0"}"#;
    let meant: Value = serde_json::from_str(sent).unwrap();
    for text in single_edits(sent) {
        let reply = client.post("/mcp").body(JSON, &text).await;
        let is_parse_error = reply.text().contains("-32700");
        let read = serde_json::from_str::<Value>(&text);
        assert_eq!(is_parse_error, read.is_err(), "{text}");
        // Valid JSON that the endpoint could not read would get this message.
        assert!(!reply.text().contains("surrogate"), "{text}");
        if read.is_ok_and(|read| read == meant) {
            let result = &reply.json()["result"]["structuredContent"];
            assert_eq!(result, &json!({ "result": 3 }), "{text}");
        }
    }
}

#[actix_web::test]
async fn only_a_post_of_json_from_an_acceptable_origin_is_read() {
    let client = Client::new(api()).await;
    let ping = || {
        client
            .post("/mcp/")
            .header("mcp-session-id", "old")
            .json(&message("ping", json!({})))
    };
    for reply in [client.get("/mcp").await, client.delete("/mcp").await] {
        assert_eq!(
            (reply.status().as_u16(), reply.header("allow")),
            (405, Some("POST"))
        );
    }
    assert_eq!(
        client.post("/mcp").body("text/plain", "{}").await.status(),
        415
    );
    for origin in [
        "http://localhost:6274",
        "http://127.0.0.1",
        "http://[::1]:3000",
        "https://app.example",
    ] {
        let reply = ping().header("origin", origin).await;
        assert_eq!(
            (reply.status().as_u16(), reply.header("mcp-session-id")),
            (200, None),
            "{origin}"
        );
    }
    for origin in [
        "http://other.example",
        "null",
        "http://localhost.other.example",
        "http://127.0.0.1.other.example",
    ] {
        let rebound = ping()
            .header("origin", origin)
            .header("host", origin.trim_start_matches("http://"));
        assert_eq!(
            rebound
                .header("sec-fetch-site", "same-origin")
                .await
                .status(),
            403,
            "{origin}"
        );
    }
    for unanswered in [
        json!({ "method": "notifications/initialized" }),
        json!({ "method": "tools/call" }),
        json!({ "id": 1, "result": {} }),
    ] {
        let mut sent = unanswered;
        sent["jsonrpc"] = "2.0".into();
        let reply = client.post("/mcp").json(&sent).await;
        assert_eq!((reply.status().as_u16(), reply.text()), (202, ""));
    }
}

#[test]
fn a_message_past_the_limit_is_refused_before_it_is_read() {
    let server = Server::start(api());
    let request = Request::post("/mcp", JSON, "[".repeat(1001));
    // In the first case, no byte of the body is ever sent.
    for answer in [
        server.connect().announce(&request, 10_000_000).answer(),
        server.connect().send_chunked(&request, 100),
    ] {
        assert_eq!(answer.status, 413);
        assert_eq!(
            answer.json()["error"]["message"],
            "The body is larger than the body_limit of 1000 bytes"
        );
    }
    let mut connection = server.connect();
    for _ in 0..2 {
        assert_eq!(
            connection
                .send(&Request::post(
                    "/mcp",
                    "text/plain",
                    "a refusal keeps the connection"
                ))
                .status,
            415
        );
    }
}

#[actix_web::test]
async fn the_legacy_handshake_settles_on_a_legacy_version() {
    let client = Client::new(api()).await;
    for (asked, agreed) in [
        ("2025-06-18", "2025-06-18"),
        ("2025-11-25", "2025-11-25"),
        (MODERN, "2025-11-25"),
        ("1", "2025-11-25"),
    ] {
        let reply = client
            .post("/mcp")
            .json(&message("initialize", json!({ "protocolVersion": asked })))
            .await;
        let expected = json!({
            "protocolVersion": agreed,
            "capabilities": { "tools": {} },
            "serverInfo": { "name": "Notes", "version": "1.2" },
            "instructions": "Count first.",
        });
        assert_eq!(reply.json()["result"], expected);
    }
    let call = message(
        "tools/call",
        json!({ "name": "notes_count", "_meta": { "progressToken": 1 } }),
    );
    let with_version = |version| {
        client
            .post("/mcp")
            .header("mcp-protocol-version", version)
            .json(&call)
    };
    assert_eq!(
        with_version("2025-06-18").await.json()["result"]["structuredContent"],
        json!({ "result": 3 })
    );
    assert_eq!(with_version("2024-11-05").await.status(), 400);
}

fn meta(version: &str) -> Value {
    json!({ "io.modelcontextprotocol/protocolVersion": version, "io.modelcontextprotocol/clientCapabilities": {} })
}

async fn modern(client: &Client, method: &str, meta: Value, headers: &[(&str, &str)]) -> Response {
    let request = client.post("/mcp").json(&message(
        method,
        json!({ "name": "notes_count", "_meta": meta }),
    ));
    headers
        .iter()
        .fold(request, |request, (name, value)| {
            request.header(name, value)
        })
        .await
}

#[actix_web::test]
async fn a_modern_request_has_to_agree_with_its_headers() {
    let client = Client::new(api()).await;
    let (version, method, name) = (
        ("mcp-protocol-version", MODERN),
        ("mcp-method", "tools/call"),
        ("mcp-name", "notes_count"),
    );
    let rows: [(Value, &[_], i32); 10] = [
        (json!({}), &[version, method, name], -32602),
        (
            json!({ "io.modelcontextprotocol/protocolVersion": MODERN }),
            &[version, method, name],
            -32602,
        ),
        (meta(MODERN), &[method, name], -32020),
        (
            meta(MODERN),
            &[("mcp-protocol-version", "2025-11-25"), method, name],
            -32020,
        ),
        (
            meta("2030-01-01"),
            &[("mcp-protocol-version", "2030-01-01"), method, name],
            -32022,
        ),
        (meta(MODERN), &[version, name], -32020),
        (
            meta(MODERN),
            &[version, ("mcp-method", "Tools/Call"), name],
            -32020,
        ),
        (meta(MODERN), &[version, method], -32020),
        (
            meta(MODERN),
            &[version, method, ("mcp-name", "=?base64?!?=")],
            -32020,
        ),
        (meta(MODERN), &[version, method, name, name], -32020),
    ];
    for (meta, headers, code) in rows {
        let reply = modern(&client, "tools/call", meta, headers).await;
        assert_eq!(summary(&reply), (400, json!(code), json!(1)), "{headers:?}");
        if code == -32022 {
            assert_eq!(
                reply.json()["error"]["data"],
                json!({ "supported": [MODERN, "2025-11-25", "2025-06-18"], "requested": "2030-01-01" })
            );
        }
    }
    let encoded = [
        version,
        method,
        ("mcp-name", " =?base64?bm90ZXNfY291bnQ=?= "),
    ];
    let expected = json!({
        "content": [{ "type": "text", "text": r#"{"result":3}"# }],
        "structuredContent": { "result": 3 },
        "resultType": "complete",
        "_meta": { "io.modelcontextprotocol/serverInfo": { "name": "Notes", "version": "1.2" } },
    });
    assert_eq!(
        modern(&client, "tools/call", meta(MODERN), &encoded)
            .await
            .json()["result"],
        expected
    );

    let send = async |method| {
        modern(
            &client,
            method,
            meta(MODERN),
            &[version, ("mcp-method", method)],
        )
        .await
    };
    for method in ["ping", "initialize", "subscriptions/listen"] {
        assert_eq!(summary(&send(method).await), (404, json!(-32601), json!(1)));
    }
    for method in ["server/discover", "tools/list"] {
        let result = &send(method).await.json()["result"];
        assert_eq!(
            json!([result["resultType"], result["ttlMs"], result["cacheScope"]]),
            json!(["complete", 0, "private"])
        );
    }
}

#[actix_web::test]
async fn each_object_of_a_message_has_to_be_one_and_to_stand_once() {
    let client = Client::new(api()).await;
    let call = async |rest: &str| {
        let text = format!(r#"{{"jsonrpc":"2.0","id":1,"method":"tools/call",{rest}}}"#);
        summary(&client.post("/mcp").body(JSON, text).await)
    };
    let in_params = |members: &str| format!(r#""params":{{"name":"notes_count",{members}}}"#);
    let (invalid_request, served) = ((400, json!(-32600), json!(1)), (200, Value::Null, json!(1)));
    for other in ["true", "7", "-7", "0.5", r#""a\n""#, "[]", r#"[{"a":[1]}]"#] {
        assert_eq!(
            call(&format!(r#""params":{other}"#)).await,
            invalid_request,
            "{other}"
        );
        let arguments = call(&in_params(&format!(r#""arguments":{other}"#))).await;
        assert_eq!(arguments, (200, json!(-32602), json!(1)), "{other}");
        assert_eq!(
            call(&in_params(&format!(r#""_meta":{other}"#))).await,
            served,
            "{other}"
        );
    }
    assert_eq!(
        call(&in_params(r#""arguments":null,"_meta":null"#)).await,
        served
    );
    for repeated in [
        in_params(r#""arguments":null,"argum\u0065nts":{}"#),
        in_params(r#""_meta":{},"_meta":{}"#),
        format!(r#""params":null,{}"#, in_params(r#""arguments":{}"#)),
    ] {
        assert_eq!(call(&repeated).await, invalid_request, "{repeated}");
    }
}
