//! Each single-value rule at its boundaries, on an argument and on a field.

use actix_controller::prelude::*;
use actix_controller::testing::Response;
use serde::Deserialize;
use serde_json::{Value, json};

use super::formats::{FORMATS, urlencoded};
use crate::support::{client, faults};

/// A rule, the name that it guards, and values on both sides of it.
pub struct Case {
    pub name: &'static str,
    pub code: &'static str,
    pub passing: Vec<Value>,
    pub failing: Vec<Value>,
}

pub struct Catalogue;

macro_rules! catalogue {
    ($($name:ident: $type:ty, ($($rule:tt)*), $code:literal, [$($pass:expr),*], [$($fail:expr),*];)*) => {
        #[derive(Deserialize, Validate)]
        struct Fields {
            $(#[rule($($rule)*)] $name: Option<$type>,)*
        }

        #[controller]
        impl Catalogue {
            #[post("/arguments")]
            #[allow(clippy::too_many_arguments)]
            fn arguments($(#[rule($($rule)*)] $name: Option<$type>),*) -> usize {
                [$($name.is_some()),*].into_iter().filter(|bound| *bound).count()
            }

            #[post("/fields")]
            fn fields(all: Fields) -> usize {
                [$(all.$name.is_some()),*].into_iter().filter(|bound| *bound).count()
            }
        }

        pub fn cases() -> Vec<Case> {
            vec![$(Case {
                name: stringify!($name),
                code: $code,
                passing: vec![$(json!($pass)),*],
                failing: vec![$(json!($fail)),*],
            }),*]
        }
    };
}

const SEATS: u8 = 12;

catalogue! {
    floor: i32, (min = -3), "min", [-3, 0, i32::MAX], [-4, i32::MIN];
    seats: u8, (max = SEATS), "max", [0, 12], [13, 255];
    price: f64, (min = 0.01), "min", [0.01, 1e300], [0.009_999_999, 0, -1];
    share: f32, (max = 0.1), "max", [0.1, -1], [0.100_001];
    weight: f64, (min = 1), "min", [1, 1.5], [0.999];
    serial: u64, (max = 9_007_199_254_740_992), "max", [9_007_199_254_740_992_u64], [9_007_199_254_740_993_u64];
    wide: i128, (min = -18_446_744_073_709_551_617), "min", ["-18446744073709551617"], ["-18446744073709551618"];
    count: i64, (gt = 0), "gt", [1], [0, -1];
    ratio: f64, (lt = 1.0), "lt", [0.999_999_999, -5], [1, 1.5];
    port: u16, (not_between = 1..=5), "not_between", [0, 6], [1, 3, 5];

    pin: String, (length = 4), "length", ["abcd", "北京欢迎", "🦀🦀🦀🦀"], ["abc", "abcde", "", "🦀"];
    nick: String, (length = 2..=3), "length", ["ab", "äöü"], ["ä", "abcd"];
    initials: String, (length = 1..3), "length", ["a", "ab"], ["", "abc"];
    secret: String, (length = 6..), "length", ["abcdef", "abcdefg"], ["abcde"];
    note: String, (length = ..=2), "length", ["", "ab"], ["abc"];
    pair: Vec<u8>, (length = 2..=3), "length", [[1, 2], [1, 2, 3]], [[1], [1, 2, 3, 4]];
    blob: String, (size = ..=6), "size", ["", "abcdef", "北京"], ["abcdefg", "北京a"];
    salt: String, (size = 3..=4), "size", ["京", "abcd"], ["ab", "abcde"];

    state: String, (one_of("on", "off")), "one_of", ["on", "off"], ["ON", "o", "on ", ""];
    level: u8, (one_of(0, 2)), "one_of", [0, 2], [1, 3];
    login: String, (none_of("root", "admin")), "none_of", ["rooted", "Root", ""], ["root", "admin"];
    room: u8, (none_of(13)), "none_of", [12, 14], [13];
    title: String, (not_blank), "not_blank", ["a", " a "], ["", " ", "\t\n", "\u{3000}"];
    picks: Vec<u8>, (unique), "unique", [[1], [1, 2, 3]], [[1, 1], [1, 2, 1]];
    words: Vec<String>, (unique), "unique", [["a", "A"]], [["a", "b", "a"]];
    handle: String, (contains = "@x"), "contains", ["@x", "a@xb"], ["@ x", "@X", ""];

    sku: String, (regex = r"^[A-Z]{2}\d{2}$"), "regex", ["AB12"], ["AB1", "AB123", "ab12", "AB12\n", ""];
    phrase: String, (regex = r"\d"), "regex", ["7", "a7b", "٣"], ["ab"];
    mailbox: String, (email), "email",
        ["a@b.co", "first.last+tag@mail.example.com"],
        ["", "ab.co", "a@", "@b.co", "a@b@c.co", "a b@c.co", "a..b@c.co", "Ann <a@b.co>", "a@b.co\r\nBcc: c@d.co"];
    homepage: String, (url), "url",
        ["http://example.com", "https://example.com:8443/a?b=c#d"],
        ["", "example.com", "/a", "http://", "ftp://example.com", "javascript:alert(1)", "http://exam ple.com"];
    host: String, (ip), "ip", ["0.0.0.0", "::1"], ["", "1.2.3", "localhost", "1.2.3.4:80"];
    old_host: String, (ipv4), "ipv4", ["255.255.255.255"], ["", "256.0.0.1", "01.2.3.4", "::1"];
    new_host: String, (ipv6), "ipv6", ["::", "2001:db8::1"], ["", "1.2.3.4", "1::2::3", "[::1]"];
    plain: String, (ascii), "ascii", ["", "a ~", "\u{7f}"], ["\u{80}", "é"];
    letters: String, (alpha), "alpha", ["", "azAZ"], ["a1", "a b", "é", "@", "[", "`", "{"];
    token: String, (alphanumeric), "alphanumeric", ["", "azAZ09"], ["a_1", "a-1", "é", "٣"];
    digits: String, (numeric), "numeric", ["", "007"], ["-1", "1.5", "1e3", "/", ":", "٣"];
    permalink: String, (slug), "slug", ["a", "rust-2024"], ["", "-a", "a-", "a--b", "Rust", "a b", "é"];
    card: String, (credit_card), "credit_card",
        ["4111111111111111", "378282246310005"],
        ["", "0", "18", "4111111111111112", "411111111111111x"];
    surname: String, (chinese), "chinese", ["", "张三", "龍", "𠮷"], ["张a", "张 三", "さくら", "한"];
    mobile: String, (cn_mobile), "cn_mobile",
        ["13000000000", "19999999999"],
        ["", "12999999999", "23000000000", "1300000000", "130000000000", "1300000000x"];
    citizen: String, (cn_id_card), "cn_id_card",
        ["11010519491231002X", "11010519491231002x", "440524188001010014"],
        ["", "110105194912310021", "11010519491231002", "11010519491231002X0", "1101051949123100京"];

    born: String, (date), "date",
        ["2024-02-29", "2015-01-31 10:00:00", "2015/01/31", "2015-01-31T10:00:00Z"],
        ["", "2023-02-29", "2024-13-01", "soon"];
    day: String, (date = "%d.%m.%Y"), "date", ["29.02.2024"], ["", "29.02.2023", "2024-02-29", "29.02.2024 x"];
    start: String, (before = "2030-01-01"), "before",
        ["2029-12-31", "2029-12-31 23:59:59", "2030-01-01T07:59:59+08:00"],
        ["2030-01-01", "2030-01-01 00:00:01", "2029-12-31T23:00:00-01:00", "soon"];
    finish: String, (after = "2030-01-01"), "after", ["2030-01-01 00:00:01"], ["2030-01-01", "2029-12-31", "soon"];
    due: String, (after = "now"), "after", ["2999-01-01"], ["2001-01-01"];
    seen: String, (before = "now"), "before", ["2001-01-01"], ["2999-01-01"];

    even: u8, (check = |n: &u8| if n.is_multiple_of(2) { Ok(()) } else { Err("must be even") }), "check", [0, 2], [1];
    next: u8, (map = |n: u8| n.checked_add(1).ok_or("has no successor")), "map", [254], [255];
}

/// The replies to one value: as an argument and as a field, in the query and in each body format.
async fn replies(name: &str, value: &Value) -> Vec<(String, &'static str, Response)> {
    let client = client(Catalogue).await;
    let object = json!({ name: value });
    let mut replies = Vec::new();
    for uri in ["/arguments", "/fields"] {
        let reply = client.post(format!("{uri}?{}", urlencoded(&object))).await;
        replies.push((format!("{uri} Query {object}"), "query", reply));
        for format in FORMATS {
            let reply = format.post(&client, uri, &object).await;
            replies.push((format!("{uri} {format:?} {object}"), "body", reply));
        }
    }
    replies
}

#[actix_web::test]
async fn values_inside_a_rule_pass() {
    let mut wrong = Vec::new();
    for case in cases() {
        for value in &case.passing {
            let mut replies = replies(case.name, value).await.into_iter();
            let refused = replies.find(|(_, _, reply)| reply.text() != "1");
            wrong.extend(refused.map(|(sent, _, reply)| format!("{sent}: {}", reply.text())));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[actix_web::test]
async fn values_outside_a_rule_get_its_code() {
    let mut wrong = Vec::new();
    for Case {
        name,
        code,
        failing,
        ..
    } in cases()
    {
        for value in &failing {
            let missed = replies(name, value)
                .await
                .into_iter()
                .find(|(_, source, reply)| {
                    reply.status() != 400 || faults(reply) != [format!("{source} {name} {code}")]
                });
            wrong.extend(missed.map(|(sent, _, reply)| format!("{sent}: {}", reply.text())));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[actix_web::test]
async fn every_rule_skips_an_absent_or_null_value() {
    let client = client(Catalogue).await;
    let nulls: Value = cases()
        .iter()
        .map(|case| (case.name, Value::Null))
        .collect();
    for uri in ["/arguments", "/fields"] {
        assert_eq!(client.post(uri).await.text(), "0");
        assert_eq!(client.post(uri).json(&nulls).await.text(), "0");
    }
}

#[actix_web::test]
async fn every_rule_can_fail_in_one_request() {
    let client = client(Catalogue).await;
    let cases = cases();
    let object: Value = cases
        .iter()
        .map(|case| (case.name, case.failing[0].clone()))
        .collect();
    let expected: Vec<_> = cases
        .iter()
        .map(|case| format!("body {} {}", case.name, case.code))
        .collect();
    let expected: Vec<_> = expected.iter().map(String::as_str).collect();
    for uri in ["/arguments", "/fields"] {
        super::formats::refuses(&client, uri, object.clone(), &expected).await;
    }
}
