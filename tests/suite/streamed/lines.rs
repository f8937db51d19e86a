//! `JsonLines` as an argument.

use actix_controller::testing::Client;
use actix_controller::{Api, Envelope};
use serde_json::json;

use super::{JSONL, Streams};
use crate::openapi::{document, keys, places};
use crate::support::{client, faults};

async fn rows(
    client: &Client,
    uri: &str,
    content_type: &str,
    body: impl AsRef<[u8]>,
) -> Vec<String> {
    client.post(uri).body(content_type, body).await.json_as()
}

#[actix_web::test]
async fn every_usual_form_of_a_file_gives_the_same_rows() {
    let client = client(Streams).await;
    let text = "{\"name\":\"Zoë\"}\n{\"name\":\"上\",\"age\":\"7\"}\n";
    let utf_16 = |to_bytes: fn(u16) -> [u8; 2], mark: &str| {
        Vec::from_iter(format!("{mark}{text}").encode_utf16().flat_map(to_bytes))
    };
    let files = [
        (JSONL, text.into()),
        (
            "application/x-ndjson; charset=utf-8",
            text.trim_end().into(),
        ),
        ("Application/JSONLines", text.replace('\n', "\r\n").into()),
        (
            "text/x-jsonl",
            format!("\u{feff}\n \t\n{}", text.replace('\n', " \n\r\n\u{feff}")).into(),
        ),
        (
            "application/jsonl; charset=latin1",
            format!("\u{feff}{text}").into(),
        ),
        (JSONL, utf_16(u16::to_le_bytes, "\u{feff}")),
        (
            "application/jsonl; charset=utf-16be",
            utf_16(u16::to_be_bytes, ""),
        ),
    ];
    for (content_type, file) in files {
        let expected = [r#"{"name":"Zoë","age":null}"#, r#"{"name":"上","age":7}"#];
        assert_eq!(
            rows(&client, "/contacts", content_type, &file).await,
            expected,
            "{}",
            file.escape_ascii()
        );
    }
    let latin = rows(
        &client,
        "/contacts",
        "application/jsonl; charset=latin1",
        b"{\"name\":\"Zo\xeb\"}",
    )
    .await;
    assert_eq!(latin, [r#"{"name":"Zoë","age":null}"#]);
    assert_eq!(rows(&client, "/contacts", JSONL, "").await, [""; 0]);
    let half_a_character = rows(&client, "/numbers", JSONL, b"1\0\n\x002\0\n").await;
    assert_eq!(half_a_character[0], "1");
    assert!(
        half_a_character[1].starts_with("400 The body is not valid UTF-16LE"),
        "{half_a_character:?}"
    );
}

#[actix_web::test]
async fn any_other_type_is_a_415() {
    let client = client(Streams).await;
    for content_type in [
        "application/json",
        "text/plain",
        "application/x-www-form-urlencoded",
        "",
    ] {
        let reply = client
            .post("/contacts")
            .body(content_type, "{\"name\":\"a\"}")
            .await;
        assert_eq!(reply.status(), 415);
        assert_eq!(
            reply.json()["detail"],
            "The body's content type must be one of: application/jsonl, application/x-ndjson"
        );
    }
}

#[actix_web::test]
async fn a_bad_line_is_named_as_an_item_and_the_stream_goes_on() {
    let client = Client::new(Api::new().depth_limit(2).controller(Streams)).await;
    let file = b"{\"name\":\"\",\"age\":-1}\n\n{\"name\":\nnull\n7\n\"\xff\"\n{\"x\":[[1]]}\n{} {}\n{\"name\":\"a\"}";
    let expected = [
        "400 Line 1: [0].name must have a length of 1 to 20; [0].age must be a whole number from 0 to 255",
        "400 Line 3: [1] must be one valid JSON value on a line of its own",
        "400 Line 4: [2] is required",
        "400 Line 5: [3] must be an object",
        "400 Line 6: [4] is not valid UTF-8 text",
        "400 Line 7: [5] is nested deeper than the depth_limit of 2",
        "400 Line 8: [6] must be one valid JSON value on a line of its own",
        r#"{"name":"a","age":null}"#,
    ];
    assert_eq!(rows(&client, "/contacts", JSONL, file).await, expected);

    let second = || {
        client
            .post("/first?skip=1")
            .body(JSONL, "{}\n\n{\"name\":\" \"}")
    };
    assert_eq!(faults(&second().await), ["body [1].name length"]);
    let translated = second().header("accept-language", "zh").await;
    assert_eq!(
        translated.json()["detail"],
        "第 3 行：[1].name 的长度必须在 1 到 20 之间"
    );
}

#[actix_web::test]
async fn a_line_has_the_settings_of_its_route() {
    let api = Api::new()
        .strict()
        .escape_html()
        .envelope(Envelope::bare())
        .body_limit(20);
    let client = Client::new(api.controller(Streams)).await;
    let file = "{\"name\":\"<b>\"}\n{\"name\":\"a\",\"x\":1}\n{\"name\":\"123456789\"}\r\n{\"name\":\"1234567890\"}\n{\"name\":\"a\"}";
    let expected = [
        r#"{"name":"&lt;b&gt;","age":null}"#,
        "400 Line 2: [1].x is not a known field",
        r#"{"name":"123456789","age":null}"#,
        "413 Line 4: The body is larger than the body_limit of 20 bytes",
    ];
    assert_eq!(rows(&client, "/contacts", JSONL, file).await, expected);
}

#[test]
fn the_document_shows_one_line_with_its_rules() {
    let first = &document(Streams)["paths"]["/first"]["post"];
    let body = &first["requestBody"];
    assert_eq!(places(first), ["query skip"]);
    assert_eq!(keys(&body["content"]), [JSONL, "application/x-ndjson"]);
    assert_eq!(
        body["content"][JSONL]["schema"]["required"],
        json!(["name"])
    );
    assert_eq!(
        body["content"][JSONL]["schema"]["properties"]["name"]["maxLength"],
        20
    );
    assert_eq!(
        keys(&first["responses"]),
        ["200", "400", "404", "413", "415", "default"]
    );
}

#[actix_web::test]
async fn the_rows_before_damaged_utf_16_are_delivered() {
    let client = Client::new(Api::new().controller(Streams)).await;
    let row = || "{\"name\":\"a\"}\n".encode_utf16();
    let units = row().chain(row()).chain([0xd800]).chain(row());
    let file = Vec::from_iter(units.flat_map(u16::to_le_bytes));
    let rows = rows(&client, "/contacts", JSONL, &file).await;
    assert_eq!(rows[..2], [r#"{"name":"a","age":null}"#; 2]);
    assert!(
        matches!(&rows[2..], [last] if last.starts_with("400 The body is not valid UTF-16LE")),
        "{rows:?}"
    );
}
