//! The headers of a multipart body's parts, as various clients write them.

use actix_controller::prelude::*;
use actix_controller::testing::Response;
use serde_json::{Value, json};
use tests::{MULTIPART, Multipart};

use crate::support::{client, ok};

struct Parts;

#[controller]
impl Parts {
    #[post("/")]
    fn read(note: Option<&str>, file: Option<Upload>) -> Value {
        let file = file.as_ref().map(|file| (file.file_name(), file.size()));
        json!([note, file])
    }
}

async fn send(content_type: &str, body: impl AsRef<[u8]>) -> Response {
    client(Parts).await.post("/").body(content_type, body).await
}

async fn send_part(headers: &str, content: &str) -> Response {
    send(
        MULTIPART,
        Multipart::default().part(headers, content).finish(),
    )
    .await
}

#[track_caller]
fn assert_malformed(reply: &Response, reason: &str) {
    assert_eq!(reply.status(), 400, "{}", reply.text());
    assert!(reply.text().contains(reason), "{}", reply.text());
}

const NOTE: &str = "--frontier\r\nContent-Disposition: form-data; name=note\r\n";
const FILE: &str = "--frontier\r\nContent-Disposition: form-data; name=file; filename=a\r\n";

#[actix_web::test]
async fn an_empty_part_needs_no_empty_line_after_its_headers() {
    for (parts, expected) in [
        (format!("{NOTE}\r\n{FILE}\r\nabc"), json!(["", ["a", 3]])),
        (format!("{FILE}\r\n{NOTE}\r\nabc"), json!(["abc", ["a", 0]])),
        (format!("{FILE}\r\n{NOTE}"), json!(["", ["a", 0]])),
    ] {
        let reply = send(MULTIPART, format!("{parts}\r\n--frontier--\r\n")).await;
        assert_eq!(ok(&reply), expected, "{parts}");
    }
}

#[actix_web::test]
async fn a_boundary_is_never_taken_for_a_header() {
    let body = format!("{NOTE}{FILE}\r\nabc\r\n--frontier--").replace("frontier", "a:b");
    let reply = send("multipart/form-data; boundary=\"a:b\"", body).await;
    assert_malformed(&reply, "headers are damaged");
}

#[actix_web::test]
async fn a_part_is_multipart_only_if_its_label_has_a_boundary() {
    let labelled = |label: &str| format!("name=\"note\"\r\nContent-Type: {label}");
    for label in ["multipart/form-data", "multipart/form-data; charset=utf-8"] {
        for text in ["café", ""] {
            let reply = send_part(&labelled(label), text).await;
            assert_eq!(ok(&reply), json!([text, null]));
        }
    }
    let reply = send_part(&labelled("multipart/mixed; boundary=b"), "--b--").await;
    assert_malformed(&reply, "itself multipart");
}

#[actix_web::test]
async fn a_quote_that_the_sender_did_not_escape_stays_in_the_file_name() {
    for name in [
        r#"12" tall.png"#,
        r#""Emma".pdf"#,
        r#"a "b"; c.txt"#,
        r#"12""#,
    ] {
        for headers in [
            format!(r#"name="file"; filename="{name}""#),
            format!(r#"filename="{name}" ; name="file""#),
            format!(r#"filename="{name}"; name=file"#),
        ] {
            let reply = send_part(&headers, "x").await;
            assert_eq!(ok(&reply), json!([null, [name, 1]]), "{headers}");
        }
    }
}
