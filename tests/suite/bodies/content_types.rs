//! Content types, byte-order marks, and bodies that are not what they claim to be.

use actix_controller::prelude::*;
use serde_json::{Value, json};
use tests::{FORM, JSON, MULTIPART, Multipart, XML};

use crate::outcome::Outcome::{Binds, Fault};
use crate::outcome::{assert_bodies, assert_refused};
use crate::support::{client, ok};

struct Bodies;

#[controller]
impl Bodies {
    #[route("/n", method = "POST", method = "DELETE")]
    fn n(n: i32) -> i32 {
        n
    }

    #[post("/reason")]
    fn reason(reason: Option<String>) -> Value {
        json!(reason)
    }
}

#[actix_web::test]
async fn a_byte_order_mark_is_followed() {
    let client = client(Bodies).await;
    for (content_type, text) in [
        (JSON, "\u{feff}{\"n\":5}"),
        (XML, "\u{feff}<r><n>5</n></r>"),
    ] {
        let encoded: [Vec<u8>; 3] = [
            text.into(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ];
        assert_bodies(
            &client,
            "/n",
            content_type,
            &encoded.map(|body| (body, Binds(json!(5)))),
        )
        .await;
    }
}

#[actix_web::test]
async fn a_content_type_is_known_in_any_spelling() {
    let client = client(Bodies).await;
    let parts = Multipart::default().text("n", "5").finish();
    let rows: [(&str, &[u8]); 10] = [
        ("application/merge-patch+json", br#"{"n":5}"#),
        ("application/vnd.api+JSON; ext=bulk", br#"{"n":5}"#),
        ("Application/JSON", br#"{"n":5}"#),
        ("application/json ;Charset=\"UTF-8\"", br#"{"n":5}"#),
        ("application/json;", br#"{"n":5}"#),
        ("Application/X-WWW-Form-Urlencoded", b"n=5"),
        ("Text/XML", b"<r n='5'/>"),
        ("Multipart/Form-Data; Boundary=frontier", &parts),
        ("multipart/form-data;boundary=\"frontier\"", &parts),
        (
            "multipart/form-data; charset=utf-8; boundary=frontier",
            &parts,
        ),
    ];
    for (content_type, body) in rows {
        assert_bodies(&client, "/n", content_type, &[(body, Binds(json!(5)))]).await;
    }
}

#[actix_web::test]
async fn an_empty_body_holds_no_values_whatever_its_type() {
    let client = client(Bodies).await;
    for content_type in [JSON, FORM, MULTIPART, XML, "text/plain"] {
        assert_bodies(
            &client,
            "/reason",
            content_type,
            &[("", Binds(json!(null)))],
        )
        .await;
        assert_bodies(&client, "/n", content_type, &[("", Fault("n missing"))]).await;
    }
    let no_parts = Multipart::default().finish();
    assert_bodies(
        &client,
        "/reason",
        MULTIPART,
        &[(no_parts, Binds(json!(null)))],
    )
    .await;
}

#[actix_web::test]
async fn broken_json_is_refused_with_its_position() {
    let client = client(Bodies).await;
    let rows = [
        (r#"{"n":"#, "line 1 column 5"),
        ("{\n  \"n\": 5,\n}", "line 3 column 1"),
        (r#"{"n":5} x"#, "line 1 column 9"),
        (r#"{"n":5,"unread":[1,]}"#, "line 1 column 20"),
    ];
    for (body, position) in rows {
        for path in ["/n", "/reason"] {
            assert_refused(&client.post(path).body(JSON, body).await, 400, &[position]);
        }
    }
}

#[actix_web::test]
async fn json_sent_as_a_form_is_explained_and_never_guessed() {
    let client = client(Bodies).await;
    for body in [r#"{"n":5}"#, r#" {"n":5,"pad":"a=b"}"#, r#"[{"n":5}]"#] {
        // With only optional arguments, reading it as a form would drop the data in silence.
        for path in ["/n", "/reason"] {
            assert_refused(&client.post(path).body(FORM, body).await, 400, &[JSON]);
        }
    }
}

#[actix_web::test]
async fn an_unknown_content_type_gets_the_accepted_ones() {
    let client = client(Bodies).await;
    for content_type in [
        "text/plain",
        "text/plain; x=application/json",
        "application/jsonp",
        "?",
    ] {
        for path in ["/n", "/reason"] {
            let reply = client.post(path).body(content_type, r#"{"n":5}"#).await;
            assert_refused(&reply, 415, &[JSON, FORM, "multipart/form-data"]);
        }
    }
}

#[actix_web::test]
async fn delete_has_a_body() {
    let client = client(Bodies).await;
    assert_eq!(ok(&client.delete("/n").form(&[("n", "5")]).await), 5);
    assert_eq!(ok(&client.delete("/n").json(&json!({"n": 5})).await), 5);
    assert_eq!(ok(&client.delete("/n").text("n", "5").await), 5);
    assert_eq!(ok(&client.delete("/n").body(XML, "<r n='5'/>").await), 5);
}
