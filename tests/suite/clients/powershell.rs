//! The habits of PowerShell and .NET. These requests are not recordings: the multipart ones follow
//! the reports in PowerShell's tracker (6780, 9241 and 23843).

use actix_controller::prelude::*;
use serde_json::{Value, json};
use tests::{JSON, Request, Server};

use crate::outcome::Outcome::Binds;
use crate::outcome::assert_bodies;
use crate::support::client;

struct Reports;

#[controller]
impl Reports {
    #[post("/reports")]
    fn create(title: String, draft: bool, doc: Option<Upload>) -> Value {
        json!([title, draft, doc.as_ref().and_then(Upload::file_name)])
    }
}

#[actix_web::test]
async fn multipart_with_a_quoted_boundary_and_unquoted_names() {
    let boundary = "0b6f3c1e-52a4-4d0f-9a77-6c1d2e3f4a5b";
    let text = "Content-Type: text/plain; charset=utf-8\r\nContent-Disposition: form-data";
    let body = |file_name: &str| {
        format!(
            "--{boundary}\r\n{text}; name=title\r\n\r\nQ1\r\n\
             --{boundary}\r\n{text}; name=draft\r\n\r\nTrue\r\n\
             --{boundary}\r\nContent-Disposition: form-data; name=doc; {file_name}\r\n\
             Content-Type: application/octet-stream\r\n\r\nabc\r\n--{boundary}--\r\n"
        )
    };
    let names = [
        ("filename=q1.csv; filename*=utf-8''q1.csv", "q1.csv"),
        (
            "filename=\"=?utf-8?B?bWVuw7wudHh0?=\"; filename*=utf-8''men%C3%BC.txt",
            "menü.txt",
        ),
        // Before 7.4 the encoded word comes alone.
        ("filename=\"=?utf-8?B?bWVuw7wudHh0?=\"", "menü.txt"),
    ];
    let rows = names.map(|(sent, name)| (body(sent), Binds(json!(["Q1", true, name]))));
    let content_type = format!("multipart/form-data; boundary=\"{boundary}\"");
    assert_bodies(&client(Reports).await, "/reports", &content_type, &rows).await;
}

#[actix_web::test]
async fn json_from_a_utf16_file_with_windows_line_ends() {
    let text =
        "\u{feff}{\r\n    \"title\":  \"Q1 \\u0026 Köln\",\r\n    \"draft\":  false\r\n}\r\n";
    let body: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let rows = [(body, Binds(json!(["Q1 & Köln", false, null])))];
    assert_bodies(&client(Reports).await, "/reports", JSON, &rows).await;
}

#[test]
fn a_body_that_waits_for_100_continue() {
    let server = Server::start(Api::new().controller(Reports));
    let request = Request::post("/reports", JSON, r#"{"title":"Q1","draft":"False"}"#)
        .header("expect", "100-continue");
    let mut connection = server.connect();
    assert_eq!(
        connection
            .announce(&request, request.body().len())
            .answer()
            .status,
        100
    );
    assert_eq!(
        connection.write(request.body()).answer().json(),
        json!(["Q1", false, null])
    );
}
