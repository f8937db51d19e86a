//! Headers and cookies, read as RFC 9110 and browsers mean them.

use actix_controller::prelude::*;
use serde_json::{Value, json};
use tests::Server;

use crate::support::{client, ok};

struct Heads;

#[controller]
impl Heads {
    #[get("/flags")]
    fn flags(
        #[header] x_flags: Vec<String>,
        #[header(name = "X-Flags", split)] cut: Vec<String>,
    ) -> Value {
        assert_eq!(x_flags, cut);
        json!(cut)
    }

    #[get("/ids")]
    fn ids(#[header] x_ids: Vec<u8>, #[header] x_note: &str) -> Value {
        json!([x_ids, x_note])
    }

    #[get("/kinds")]
    fn kinds(#[header(default = "a, b")] x_kinds: Vec<String>) -> Vec<String> {
        x_kinds
    }

    #[get("/theme")]
    fn theme(#[cookie] theme: &str, #[cookie] size: u8) -> Value {
        json!([theme, size])
    }

    #[get("/since")]
    fn since(#[header(timestamp)] if_unmodified_since: i64) -> i64 {
        if_unmodified_since
    }

    #[get("/host")]
    fn host(#[server] server_name: String) -> String {
        server_name
    }

    #[delete("/item", consumes = "json")]
    fn remove(reason: Option<String>) -> Value {
        json!([reason])
    }
}

#[actix_web::test]
async fn a_list_is_cut_at_commas_outside_quotes_over_all_lines() {
    let client = client(Heads).await;
    let rows: [(&[&str], Value); 4] = [
        (&["a, b"], json!(["a", "b"])),
        (&["a,\tb", "c"], json!(["a", "b", "c"])),
        (&["a, , b,"], json!(["a", "b"])),
        (
            &[r#""a, \", b", W/"c""#],
            json!([r#""a, \", b""#, r#"W/"c""#]),
        ),
    ];
    for (lines, items) in rows {
        let start = client.get("/flags");
        let request = lines
            .iter()
            .fold(start, |request, line| request.header("x-flags", line));
        assert_eq!(ok(&request.await), items);
    }
    let request = client.get("/ids").header("x-ids", "1, 2");
    let reply = request.header("x-note", "a, b").await;
    assert_eq!(ok(&reply), json!([[1, 2], "a, b"]));
}

#[actix_web::test]
async fn of_two_cookies_with_one_name_the_first_counts() {
    let client = client(Heads).await;
    let cookies = "theme=dark; size=1; theme=light; size=2";
    let reply = client.get("/theme").header("cookie", cookies).await;
    assert_eq!(ok(&reply), json!(["dark", 1]));
}

#[actix_web::test]
async fn a_timestamp_reads_each_form_of_http_date() {
    let client = client(Heads).await;
    for date in [
        "Sun, 06 Nov 1994 08:49:37 GMT",
        "Sunday, 06-Nov-94 08:49:37 GMT",
        "Sun Nov  6 08:49:37 1994",
    ] {
        let reply = client.get("/since").header("if-unmodified-since", date);
        assert_eq!(ok(&reply.await), 784_111_777, "{date}");
    }
}

#[test]
fn the_target_of_a_request_in_absolute_form_outranks_its_host_header() {
    let server = Server::start(Api::new().controller(Heads));
    let request = tests::Request::new("GET", "http://shop.example:8080/host");
    assert_eq!(server.connect().send(&request).json(), "shop.example");
}

#[actix_web::test]
async fn consumes_judges_only_a_request_with_a_body() {
    let client = client(Heads).await;
    let typed = || client.delete("/item").header("content-type", "text/plain");
    assert_eq!(ok(&typed().await), json!([null]));
    assert_eq!(ok(&typed().body("text/plain", "").await), json!([null]));
    assert_eq!(typed().body("text/plain", "x").await.status(), 415);
}

#[actix_web::test]
async fn a_default_list_is_cut_as_a_sent_one_is() {
    let reply = client(Heads).await.get("/kinds").await;
    assert_eq!(ok(&reply), json!(["a", "b"]));
}
