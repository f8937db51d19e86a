//! The headers of a multipart body's parts.

use actix_controller::prelude::*;
use actix_controller::testing::Response;
use serde_json::{Value, json};
use tests::{MULTIPART, Multipart};

use crate::requests::assert_refused;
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
