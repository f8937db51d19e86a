//! XML bodies.

use actix_controller::prelude::*;
use actix_controller::testing::{Client, Response};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::support::{client, faults, ok};

#[derive(Deserialize, Serialize, Validate)]
struct Line {
    sku: String,
    #[rule(min = 1)]
    qty: u8,
}

struct Notices;

#[controller]
impl Notices {
    #[post("/text")]
    fn text(name: String) -> String {
        name
    }

    #[post("/types")]
    fn types(id: u64, paid: bool, code: String, tip: Option<f64>) -> Value {
        json!([id, paid, code, tip])
    }

    #[post("/lists")]
    fn lists(ids: Vec<u8>, lines: Vec<Line>) -> Value {
        json!([ids, lines])
    }
}

async fn send(uri: &str, xml: &str) -> Response {
    client(Notices)
        .await
        .post(uri)
        .body("application/xml", xml)
        .await
}

#[actix_web::test]
async fn text_converts_as_form_text_does() {
    let reply = send(
        "/types",
        "<r id='7'>\n <paid>yes</paid>\n <code>007</code>\n <tip/>\n</r>",
    )
    .await;
    assert_eq!(ok(&reply), json!([7, true, "007", null]));
    let reply = send(
        "/types",
        "<r><id> 7 </id><paid>0</paid><code/><tip>1.5</tip></r>",
    )
    .await;
    assert_eq!(ok(&reply), json!([7, false, "", 1.5]));
    let reply = send(
        "/types",
        "<r><id/><paid>maybe</paid><code>a</code><code>b</code></r>",
    )
    .await;
    assert_eq!(
        faults(&reply),
        [
            "body id missing",
            "body paid invalid",
            "body code duplicate"
        ]
    );
}

#[actix_web::test]
async fn entities_cdata_and_comments_are_resolved() {
    for (xml, name) in [
        (
            "<r><name>a &amp; b &lt;&#233;&#x4EAC;&gt;</name></r>",
            "a & b <é京>",
        ),
        ("<r name='a &quot;b&quot;'/>", "a \"b\""),
        (
            "<r><name><![CDATA[<b>&amp;</b>]]></name></r>",
            "<b>&amp;</b>",
        ),
        (
            "<?xml version='1.0'?><!-- c --><r><name>a<!-- c -->b</name></r>\n",
            "ab",
        ),
        ("<r><name> a </name></r>", " a "),
    ] {
        assert_eq!(ok(&send("/text", xml).await), name, "{xml}");
    }
}

#[actix_web::test]
async fn repeated_and_wrapped_children_are_lists() {
    let line = json!({"sku": "a", "qty": 1});
    for (xml, expected) in [
        ("<r/>", json!([[], []])),
        ("<r><ids/><lines/></r>", json!([[], []])),
        ("<r><ids>1</ids></r>", json!([[1], []])),
        ("<r><ids>1</ids><x/><ids>2</ids></r>", json!([[1, 2], []])),
        ("<r><ids><id>1</id></ids></r>", json!([[1], []])),
        (
            "<r><ids><id>1</id><id>2</id></ids></r>",
            json!([[1, 2], []]),
        ),
        (
            "<r><lines><sku>a</sku><qty>1</qty></lines></r>",
            json!([[], [line]]),
        ),
        (
            "<r><lines sku='a' qty='1'/><lines sku='a' qty='1'/></r>",
            json!([[], [line, line]]),
        ),
        (
            "<r><lines><line sku='a' qty='1'/></lines></r>",
            json!([[], [line]]),
        ),
        (
            "<r><lines><line sku='a' qty='1'/><line sku='a' qty='1'/></lines></r>",
            json!([[], [line, line]]),
        ),
    ] {
        let reply = send("/lists", xml).await;
        assert_eq!(reply.json(), expected, "{xml}");
    }
}

#[actix_web::test]
async fn every_fault_is_reported() {
    let reply = send(
        "/lists",
        "<r><ids>x</ids><lines sku='a' qty='0'/><lines qty='1'/></r>",
    )
    .await;
    assert_eq!(
        faults(&reply),
        [
            "body ids[0] invalid",
            "body lines[0].qty min",
            "body lines[1].sku missing"
        ]
    );
}

#[actix_web::test]
async fn the_declared_encoding_is_followed() {
    let client = client(Notices).await;
    let utf16 = "\u{feff}<r name='北京'/>"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for (content_type, bytes) in [
        ("text/xml", "<r name='北京'/>".as_bytes().to_vec()),
        ("text/xml", "\u{feff}<r name='北京'/>".as_bytes().to_vec()),
        (
            "application/xml",
            b"<?xml version='1.0' encoding='GBK'?><r name='\xB1\xB1\xBE\xA9'/>".to_vec(),
        ),
        (
            "text/xml; charset=GBK",
            b"<r name='\xB1\xB1\xBE\xA9'/>".to_vec(),
        ),
        ("application/xml", utf16),
    ] {
        assert_eq!(
            ok(&client.post("/text").body(content_type, bytes).await),
            "北京",
            "{content_type}"
        );
    }
    assert_eq!(
        client
            .post("/text")
            .body("text/xml", b"<r name='cr\xE8me'/>")
            .await
            .status(),
        400
    );
}

#[actix_web::test]
async fn malformed_xml_and_any_dtd_get_400_in_the_envelope() {
    let client = Client::new(Api::new().envelope(Envelope::ret()).controller(Notices)).await;
    for xml in [
        "<r><name>a</name>",
        "<r><name>a</other></r>",
        "<r><name>a</name></r><r/>",
        "<r><name>&unknown;</name></r>",
        "name=a",
        "<!DOCTYPE r><r><name>a</name></r>",
        "<!DOCTYPE r [<!ENTITY e 'a'>]><r><name>&e;</name></r>",
    ] {
        // The query satisfies the method, so only the body can be at fault.
        let reply = client.post("/lists?ids=1").body("text/xml", xml).await;
        assert_eq!(
            (reply.status().as_u16(), &reply.json()["ret"]),
            (400, &json!(400)),
            "{xml}"
        );
    }
}

#[actix_web::test]
async fn nesting_obeys_the_depth_limit() {
    let nested = |depth| {
        format!(
            "<r name='a'>{}{}</r>",
            "<a>".repeat(depth),
            "</a>".repeat(depth)
        )
    };
    assert_eq!(ok(&send("/text", &nested(60)).await), "a");
    for depth in [70, 50_000] {
        let reply = send("/text", &nested(depth)).await;
        assert_eq!(reply.status(), 400);
        assert!(reply.text().contains("depth_limit"), "{}", reply.text());
    }
}
