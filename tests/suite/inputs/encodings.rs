//! Percent-escapes and character sets: text arrives exactly, or is refused.

use actix_controller::prelude::*;
use serde_json::json;
use tests::{FORM, JSON, MULTIPART, Multipart, XML};

use crate::outcome::Outcome::{Binds, Fault};
use crate::outcome::{assert_bodies, assert_refused, assert_text, send_as_text};
use crate::support::{client, faults, ok};

struct Texts;

#[controller]
impl Texts {
    #[route("/name", method = "GET", method = "POST")]
    fn name(name: String) -> String {
        name
    }

    #[route("/pairs", method = "GET", method = "POST")]
    fn pairs(params: Params) -> Vec<(String, String)> {
        params
            .pairs()
            .map(|(name, value)| (name.into(), value.into()))
            .collect()
    }

    #[get("/keys/{key}")]
    #[get("/rest/{key}*")]
    fn key(key: String) -> String {
        key
    }

    #[get("/tail", tail = "pairs")]
    fn tail(key: String) -> String {
        key
    }

    #[get("/town")]
    fn town(#[header] x_town: String) -> String {
        x_town
    }

    #[get("/lang")]
    fn lang(#[cookie] lang: String) -> String {
        lang
    }
}

#[actix_web::test]
async fn pairs_are_split_as_the_url_standard_says() {
    let client = client(Texts).await;
    let rows = [
        ("a=1&&b=2&", json!([["a", "1"], ["b", "2"]])),
        ("a=1;b=2", json!([["a", "1;b=2"]])),
        ("a==1=", json!([["a", "=1="]])),
        ("a&=b", json!([["a", ""], ["", "b"]])),
        ("a+b=c+d%2B", json!([["a b", "c d+"]])),
        (
            "a=%&b=%4&c=%zz&d=%%41",
            json!([["a", "%"], ["b", "%4"], ["c", "%zz"], ["d", "%A"]]),
        ),
        ("a%3Db=%26c%3D", json!([["a=b", "&c="]])),
        ("a=%2541", json!([["a", "%41"]])),
        ("?a=%00", json!([["?a", "\0"]])),
        ("a=%EF%BB%BFb", json!([["a", "\u{feff}b"]])),
    ];
    for (pairs, expected) in rows {
        let [(_, query), (_, form), _] = send_as_text(&client, "/pairs", pairs).await;
        assert_eq!(ok(&query), expected, "query {pairs}");
        assert_eq!(ok(&form), expected, "form {pairs}");
    }
}

#[actix_web::test]
async fn a_form_is_unescaped_to_bytes_and_then_decoded() {
    let client = client(Texts).await;
    let rows: [(&str, &[u8], &str); 6] = [
        ("GBK", b"name=%B1%B1%BE%A9", "北京"),
        ("\"gb2312\"", b"name=\xB1\xB1%BE%A9", "北京"),
        // The second byte of this character is a backslash in ASCII.
        ("Shift_JIS", b"name=%83%5C", "ソ"),
        ("ISO-8859-1", b"name=cr%E8me", "crème"),
        // These bytes are valid UTF-8 too, and the label must win.
        ("ISO-8859-1", b"name=%C3%A9", "Ã©"),
        ("utf-8", "name=北京".as_bytes(), "北京"),
    ];
    for (charset, body, text) in rows {
        let content_type = format!("{FORM}; charset={charset}");
        assert_bodies(
            &client,
            "/name",
            &content_type,
            &[(body, Binds(json!(text)))],
        )
        .await;
    }
}

#[actix_web::test]
async fn the_other_formats_follow_their_charset_too() {
    let client = client(Texts).await;
    let beijing = b"\xB1\xB1\xBE\xA9";
    let around =
        |before: &str, after: &str| [before.as_bytes(), beijing, after.as_bytes()].concat();
    let labelled = "name=\"name\"\r\nContent-Type: text/plain; charset=GBK";
    let rows = [
        (
            MULTIPART,
            Multipart::default().part(labelled, beijing).finish(),
        ),
        (
            "application/json; charset=GBK",
            around(r#"{"name":""#, r#""}"#),
        ),
        ("text/xml; charset=GBK", around("<r><name>", "</name></r>")),
        (
            XML,
            around(
                "<?xml version='1.0' encoding='GBK'?><r><name>",
                "</name></r>",
            ),
        ),
    ];
    for (content_type, body) in rows {
        assert_bodies(
            &client,
            "/name",
            content_type,
            &[(body, Binds(json!("北京")))],
        )
        .await;
    }
}

#[actix_web::test]
async fn bytes_that_do_not_fit_the_charset_are_refused() {
    let client = client(Texts).await;
    let gbk = format!("{FORM}; charset=GBK");
    assert_bodies(
        &client,
        "/name",
        &gbk,
        &[("name=%B1", Fault("name invalid"))],
    )
    .await;
    let reply = client
        .post("/name")
        .body(&format!("{FORM}; charset=klingon"), "name=%B1")
        .await;
    assert_refused(&reply, 415, &["charset"]);
}

#[actix_web::test]
async fn bad_utf8_in_a_bound_value_is_refused_and_never_replaced() {
    let client = client(Texts).await;
    for (source, reply) in send_as_text(&client, "/name", "name=cr%E8me").await {
        assert_eq!(faults(&reply), [format!("{source} name invalid")]);
        assert_refused(&reply, 400, &["UTF-8"]);
    }
    let replies = [
        client.get("/keys/cr%E8me").await,
        client.get("/tail/key/cr%E8me").await,
        client.get("/lang").header("cookie", "lang=cr%E8me").await,
        client
            .post("/name")
            .body(JSON, b"{\"name\":\"cr\xE8me\"}")
            .await,
        client
            .post("/name")
            .body(XML, b"<r><name>cr\xE8me</name></r>")
            .await,
    ];
    for reply in replies {
        assert_refused(&reply, 400, &["UTF-8"]);
    }
    let half_a_pair = client
        .post("/name")
        .body(JSON, r#"{"name":"\ud83d"}"#)
        .await;
    assert_eq!(half_a_pair.status(), 400, "{}", half_a_pair.text());
}

#[actix_web::test]
async fn bad_utf8_that_nothing_binds_is_ignored() {
    let rows = ["name=x&track=cr%E8me", "cr%E8me=1&name=x"].map(|pairs| (pairs, Binds(json!("x"))));
    assert_text(&client(Texts).await, "/name", &rows).await;
}

#[actix_web::test]
async fn text_is_decoded_exactly_once() {
    let client = client(Texts).await;
    let rows = [
        ("a%2Fb%252Fc%2Bd+e", "a/b%2Fc+d+e"),
        ("%2541", "%41"),
        ("%25%34%31", "%41"),
        ("%%34%31", "%41"),
        ("100%", "100%"),
        ("%E5%8C%97%20%3F%23", "北 ?#"),
        ("%EF%BF%BD", "\u{fffd}"),
    ];
    for (sent, text) in rows {
        for prefix in ["/keys", "/rest", "/tail/key"] {
            assert_eq!(
                ok(&client.get(format!("{prefix}/{sent}")).await),
                text,
                "{prefix}/{sent}"
            );
        }
    }
    assert_text(&client, "/name", &[("name=%252F%2B", Binds(json!("%2F+")))]).await;
    assert_bodies(
        &client,
        "/name",
        JSON,
        &[(r#"{"name":"%2F+"}"#, Binds(json!("%2F+")))],
    )
    .await;
    assert_bodies(
        &client,
        "/name",
        XML,
        &[("<r name='&amp;lt;'/>", Binds(json!("&lt;")))],
    )
    .await;
    assert_eq!(
        ok(&client.get("/town").header("x-town", "%2F+").await),
        "%2F+"
    );
    assert_eq!(
        ok(&client.get("/lang").header("cookie", "lang=%252F+").await),
        "%2F+"
    );
}

#[actix_web::test]
async fn a_header_is_utf8_or_else_latin1() {
    let client = client(Texts).await;
    for sent in [&b"K\xC3\xB6ln"[..], b"K\xF6ln"] {
        assert_eq!(
            ok(&client.get("/town").header("x-town", sent).await),
            "Köln"
        );
    }
}

#[actix_web::test]
async fn a_cookie_is_found_among_malformed_neighbours() {
    let client = client(Texts).await;
    let headers: [&[u8]; 6] = [
        b"flag; track=9%e9; lang=fr",
        b"track=\xE9;lang=fr;",
        b"=x; ;; lang=fr",
        b"prefs={\"a\":\"b=c\"}; lang=fr",
        b"slang=de; lang=fr; language=es",
        b"lang=\"fr\"",
    ];
    for header in headers {
        let reply = client.get("/lang").header("cookie", header).await;
        assert_eq!(ok(&reply), "fr", "{}", header.escape_ascii());
    }
    // HTTP/2 may send each cookie as a header of its own.
    let reply = client
        .get("/lang")
        .header("cookie", "flag")
        .header("cookie", "lang=fr")
        .await;
    assert_eq!(ok(&reply), "fr");
}
