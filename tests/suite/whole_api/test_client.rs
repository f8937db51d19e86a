//! `testing::Client` sends what it is told to and shows what came back.

use actix_controller::prelude::*;
use actix_web::http::Method;
use actix_web::{HttpRequest, HttpResponse, web};
use serde_json::{Value, json};

use crate::support::{client, ok};

struct Mirror;

#[controller]
impl Mirror {
    #[route(
        "/raw",
        method = "GET",
        method = "POST",
        method = "PUT",
        method = "PATCH",
        method = "DELETE",
        method = "OPTIONS"
    )]
    fn raw(request: HttpRequest, body: web::Bytes) -> HttpResponse {
        let mut reply = HttpResponse::Accepted();
        reply.insert_header(("x-method", request.method().as_str()));
        for (name, value) in request.headers() {
            reply.append_header((format!("x-sent-{name}"), value));
        }
        reply.body(body)
    }

    #[post("/parts")]
    async fn parts(note: String, files: Vec<Upload>) -> std::io::Result<Value> {
        let mut described = Vec::new();
        for file in &files {
            described.push(json!([
                file.file_name(),
                file.content_type(),
                file.bytes().await?.to_vec()
            ]));
        }
        Ok(json!([note, described]))
    }

    #[get("/cookies")]
    fn cookies(#[cookie] a: u8, #[cookie] b: u8) -> [u8; 2] {
        [a, b]
    }
}

#[actix_web::test]
async fn each_http_method_has_a_shorthand() {
    let client = client(Mirror).await;
    for (request, method) in [
        (client.get("/raw"), "GET"),
        (client.head("/raw"), "HEAD"),
        (client.post("/raw"), "POST"),
        (client.put("/raw"), "PUT"),
        (client.patch("/raw"), "PATCH"),
        (client.delete("/raw"), "DELETE"),
        (client.options("/raw"), "OPTIONS"),
        (client.request(Method::PUT, "/raw"), "PUT"),
    ] {
        let reply = request.await;
        assert_eq!(
            (reply.status().as_u16(), reply.header("X-Method")),
            (202, Some(method))
        );
    }
}

#[actix_web::test]
async fn bodies_carry_their_content_type() {
    let client = client(Mirror).await;
    for (request, content_type, bytes) in [
        (
            client.post("/raw").json(&json!({"a": 1})),
            "application/json",
            &br#"{"a":1}"#[..],
        ),
        (
            client.post("/raw").form(&[("a", "1&=+é"), ("a", "")]),
            "application/x-www-form-urlencoded",
            b"a=1%26%3D%2B%C3%A9&a=",
        ),
        (
            client.post("/raw").body("image/png", vec![0, 255]),
            "image/png",
            &[0, 255],
        ),
    ] {
        let reply = request.await;
        assert_eq!(
            (reply.header("x-sent-content-type"), reply.bytes()),
            (Some(content_type), bytes)
        );
    }
}

#[actix_web::test]
async fn headers_and_cookies_add_up() {
    let client = client(Mirror).await;
    let reply = client
        .get("/raw")
        .header("x-tag", "a")
        .header("x-tag", "b")
        .await;
    assert_eq!(
        reply.headers().get_all("x-sent-x-tag").collect::<Vec<_>>(),
        ["a", "b"]
    );
    assert_eq!(reply.header("x-absent"), None);
    assert_eq!(
        client
            .get("/cookies")
            .cookie("a", "1")
            .cookie("b", "2")
            .await
            .json_as::<[u8; 2]>(),
        [1, 2]
    );
}

#[actix_web::test]
async fn multipart_keeps_text_names_and_bytes() {
    let client = client(Mirror).await;
    let reply = client
        .post("/parts")
        .file("files", "menü.bin", "image/png", vec![0, 13, 10, 255])
        .text("note", "a\r\n--b")
        .file("files", "empty.txt", "text/plain", Vec::new())
        .await;
    let files = json!([
        ["menü.bin", "image/png", [0, 13, 10, 255]],
        ["empty.txt", "text/plain", []]
    ]);
    assert_eq!(ok(&reply), json!(["a\r\n--b", files]));
}
