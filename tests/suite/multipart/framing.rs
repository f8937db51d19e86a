//! The framing of a multipart body, and the headers of its parts.

use actix_controller::prelude::*;
use actix_controller::testing::Response;
use serde_json::{Value, json};
use tests::{MULTIPART, Multipart};

use crate::outcome::assert_refused;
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

async fn send(headers: &str, content: &str) -> Response {
    let body = Multipart::default().part(headers, content).finish();
    client(Parts).await.post("/").body(MULTIPART, body).await
}

#[actix_web::test]
async fn only_the_boundary_ends_a_part() {
    for length in ["2", "500", "0", "x"] {
        let headers = format!("name=\"note\"\r\nContent-Length: {length}");
        assert_eq!(ok(&send(&headers, "whole").await), json!(["whole", null]));
        let headers = format!("name=\"file\"; filename=\"a\"\r\nContent-Length: {length}");
        assert_eq!(ok(&send(&headers, "whole").await), json!([null, ["a", 5]]));
    }
}

const NOTE: &str = "--frontier\r\nContent-Disposition: form-data; name=note\r\n\r\nwhole\r\n";

async fn send_body(body: String) -> Response {
    client(Parts).await.post("/").body(MULTIPART, body).await
}

#[actix_web::test]
async fn the_closing_boundary_may_end_in_any_way() {
    for end in [
        "",
        "\n",
        "\r\n",
        " \t\r\n",
        "\r\nepilogue",
        "\n--frontier\r\n",
    ] {
        let reply = send_body(format!("{NOTE}--frontier--{end}")).await;
        assert_eq!(ok(&reply), json!(["whole", null]), "{end:?}");
    }
}

#[actix_web::test]
async fn the_preamble_is_skipped_and_the_first_part_is_not() {
    let long_line = "x".repeat(70_000) + "\r\n";
    for preamble in [
        "\r\n",
        "\n",
        "text\r\n",
        "text\n",
        "--other\r\n",
        &long_line,
    ] {
        let reply = send_body(format!("{preamble}{NOTE}--frontier--\r\n")).await;
        assert_eq!(ok(&reply), json!(["whole", null]), "{preamble:.9?}");
    }
}

#[actix_web::test]
async fn text_after_an_empty_line_in_the_headers_is_not_dropped() {
    for empty_line in ["\n\n", "\r\n\n", "\n\r\n"] {
        for text in ["lost", "Lost: too"] {
            let reply = send(&format!("name=\"note\"{empty_line}{text}"), "rest").await;
            assert_refused(&reply, 400, &["headers are damaged"]);
        }
    }
}

#[actix_web::test]
async fn a_damaged_part_after_a_good_one_fails_the_request() {
    let long_header = format!("\r\nA: {}", "x".repeat(70_000));
    for (head, reason) in [
        ("", "has no name"),
        ("x\r\nA: b", "goes on"),
        ("\r\nno colon", "headers are damaged"),
        ("\r\n: no name", "headers are damaged"),
        (&long_header, "headers are too long"),
    ] {
        let reply = send_body(format!("{NOTE}--frontier{head}\r\n\r\nx\r\n--frontier--")).await;
        assert_refused(&reply, 400, &[reason]);
    }
}

#[actix_web::test]
async fn a_boundary_is_found_whatever_it_is_made_of_or_else_refused() {
    let send_with = async |boundary: &str| {
        let body = format!("{NOTE}--frontier--\r\n").replace("frontier", boundary);
        let content_type = format!("multipart/form-data; boundary=\"{boundary}\"");
        client(Parts)
            .await
            .post("/")
            .body(&content_type, body)
            .await
    };
    for boundary in [
        "-",
        "--a",
        "a--",
        "A b",
        "'()+_,-./:=?",
        "a;b",
        &"x".repeat(256),
    ] {
        assert_eq!(ok(&send_with(boundary).await), json!(["whole", null]));
    }
    for boundary in ["a ", "a\tb", &"x".repeat(257)] {
        assert_refused(&send_with(boundary).await, 400, &["the boundary"]);
    }
}

#[actix_web::test]
async fn a_transfer_encoding_is_refused_unless_it_changes_nothing() {
    let headers = |name: &str| format!("name=\"note\"\r\nContent-Transfer-Encoding: {name}");
    for name in ["base64", "Quoted-Printable"] {
        let reply = send(&headers(name), "aGk=").await;
        assert_refused(&reply, 400, &["Content-Transfer-Encoding"]);
    }
    for name in ["8bit", "Binary"] {
        assert_eq!(ok(&send(&headers(name), "hi").await), json!(["hi", null]));
    }
}

#[actix_web::test]
async fn a_file_may_be_of_a_multipart_type() {
    let headers =
        "name=\"file\"; filename=\"a.mht\"\r\nContent-Type: multipart/related; boundary=b";
    let reply = send(headers, "--b--").await;
    assert_eq!(ok(&reply), json!([null, ["a.mht", 5]]));
}

#[actix_web::test]
async fn an_escaped_backslash_does_not_hide_the_closing_quote() {
    let reply = send(r#"filename="dir\\a\\"; name="file""#, "x").await;
    assert_eq!(ok(&reply), json!([null, [null, 1]]));
    let reply = send(r#"filename="a\"b"; name="file""#, "x").await;
    assert_eq!(ok(&reply), json!([null, ["a\"b", 1]]));
}

#[actix_web::test]
async fn a_file_name_is_never_a_windows_device() {
    let rows = [
        ("CON", "_CON"),
        ("nul.txt", "_nul.txt"),
        ("Com1 .tar.gz", "_Com1 .tar.gz"),
        ("console.txt", "console.txt"),
        ("COM10", "COM10"),
    ];
    for (sent, safe) in rows {
        let reply = send(&format!("name=\"file\"; filename=\"{sent}\""), "x").await;
        assert_eq!(ok(&reply), json!([null, [safe, 1]]));
    }
}

#[actix_web::test]
async fn multipart_without_its_boundary_says_so() {
    let body = Multipart::default().text("note", "5").finish();
    let reply = client(Parts)
        .await
        .post("/")
        .body("multipart/form-data", body)
        .await;
    assert_refused(&reply, 400, &["boundary"]);
}
