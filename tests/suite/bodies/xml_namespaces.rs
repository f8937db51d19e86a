//! XML namespaces, and characters that XML forbids.

use serde_json::{Value, json};
use tests::XML;

use crate::outcome::assert_refused;
use crate::support::{client, ok};
use crate::table::echo_controller;

echo_controller!(Documents { "/" => value(Value), });

#[actix_web::test]
async fn a_namespace_is_told_by_its_uri() {
    let client = client(Documents).await;
    let instance = "http://www.w3.org/2001/XMLSchema-instance";
    let rows = [
        (
            format!(r#"<r xmlns:i="{instance}"><v><a i:nil="true"/></v></r>"#),
            json!({"a": null}),
        ),
        (
            r#"<r xmlns:xsi="urn:other"><v><a xsi:nil="true"/></v></r>"#.to_owned(),
            json!({"a": {"nil": "true"}}),
        ),
    ];
    for (body, value) in rows {
        assert_eq!(ok(&client.post("/").body(XML, body).await), value);
    }
}

#[actix_web::test]
async fn a_forbidden_character_is_refused() {
    let client = client(Documents).await;
    for text in [
        "\u{1}",
        "&#1;",
        "&#xFFFF;",
        "<![CDATA[\u{8}]]>",
        "<a b='&#2;'/>",
    ] {
        let reply = client.post("/").body(XML, format!("<r><v>{text}</v></r>"));
        assert_refused(&reply.await, 400, &["XML"]);
    }
}
