//! Labels that are wrong for the bytes, and `_charset_`.

use tests::{FORM, MULTIPART, Multipart};

use crate::outcome::assert_refused;
use crate::support::{client, ok};
use crate::table::echo_controller;

echo_controller!(Texts { "/" => text(String), });

#[actix_web::test]
async fn utf_8_under_a_wrong_label_binds_or_names_the_label() {
    let client = client(Texts).await;
    let send = |format: &str, label: &str, body: &str| {
        client
            .post("/")
            .body(&format!("{format}; charset={label}"), body)
    };
    let documents = [
        ("application/json", r#"{"v":"é"}"#),
        ("application/xml", "<r><v>é</v></r>"),
    ];
    for (format, body) in documents {
        assert_eq!(ok(&send(format, "us-ascii", body).await), "é");
        let reply = send(format, "windows-1252", body).await;
        assert_refused(&reply, 400, &["windows-1252", "UTF-8"]);
    }
    assert_eq!(ok(&send(FORM, "US-ASCII", "v=%C3%A9").await), "é");
    let headers = "name=\"v\"\r\nContent-Type: text/plain; charset=us-ascii";
    let body = Multipart::default().part(headers, "é").finish();
    assert_eq!(ok(&client.post("/").body(MULTIPART, body).await), "é");
}

#[actix_web::test]
async fn a_charset_field_names_the_charset_of_the_others() {
    let client = client(Texts).await;
    for pairs in [
        "_charset_=windows-1252&v=%E9%80",
        "v=%E9%80&_charset_=windows-1252",
    ] {
        assert_eq!(ok(&client.post("/").body(FORM, pairs).await), "é€");
        assert_eq!(ok(&client.get(format!("/?{pairs}")).await), "é€");
    }
    let parts = Multipart::default().text("v", b"\xE9\x80");
    let body = parts.text("_charset_", "windows-1252").finish();
    assert_eq!(ok(&client.post("/").body(MULTIPART, body).await), "é€");
}
