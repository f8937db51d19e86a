//! Each place of a credential: sent, not sent and malformed.

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::error::ErrorUnauthorized;
use serde_json::{Value, json};
use uuid::Uuid;

use super::{DOWN, Me, ran, summary};
use crate::logs::logged;
use crate::support::client;
use crate::table::{Report, with_logged_cause};

macro_rules! readers {
    ($($path:literal $name:ident $method:ident($($(#[$($how:tt)*])* $argument:ident: $type:ty),*);)*) => {
        $(
            struct $name(Value);

            #[extractor]
            impl $name {
                fn read($($(#[$($how)*])* $argument: $type),*) -> Self {
                    Self(json!([$($argument),*]))
                }
            }
        )*

        pub struct Readers;

        #[controller]
        impl Readers {$(
            #[get($path)]
            fn $method(read: $name) -> Value {
                read.0
            }
        )*}
    };
}

readers! {
    "/bearer" Bearer bearer(#[credential(bearer)] token: &str);
    "/token" Token token(#[credential(scheme = "Token")] token: String);
    "/basic" Basic basic(#[credential(basic)] login: (String, String));
    "/header" Header header(#[credential(header = "X-Key")] key: &str);
    "/cookie" Cookie cookie(#[credential(cookie = "sid")] sid: &str);
    "/query" Query query(#[credential(query = "key")] key: &str);
    "/typed" Typed typed(#[credential(header = "X-Key")] key: Uuid);
    "/both" Both both(#[credential(bearer)] token: &str, #[credential(header = "X-Key")] key: &str);
    "/pair" Pair pair(#[credential(header = "X-Id")] id: u32, #[credential(header = "X-Key")] key: &str);
    "/either" Either either(#[credential(bearer)] token: Option<&str>, #[credential(cookie = "sid")] sid: Option<String>);
}

const MISSING: &str = "401 missing_credential";
const INVALID: &str = "401 invalid_credential";

async fn expect(client: &Client, rows: &[(&str, &[&str], &str)]) {
    let mut report = Report::default();
    for (uri, lines, expected) in rows {
        let headers = lines.iter().filter_map(|line| line.split_once(':'));
        let request = headers.fold(client.get(uri), |request, (name, value)| {
            request.header(name, value)
        });
        let got = with_logged_cause(async { summary(&request.await) }).await;
        report.compare(&format!("{uri} {lines:?}"), &got, expected);
    }
    report.finish();
}

#[actix_web::test]
async fn a_credential_is_read_missing_or_malformed() {
    let client = Client::new(Api::new().escape_html().controller(Readers)).await;
    #[rustfmt::skip]
    expect(&client, &[
        ("/bearer", &["authorization:bEARER  a<b"], r#"["a<b"]"#),
        ("/bearer?token=a", &["token:a"], MISSING),
        ("/bearer", &["authorization:Basic YTpi"], MISSING),
        ("/bearer", &["authorization:Bearera"], MISSING),
        ("/bearer", &["authorization:Bearer"], INVALID),
        ("/bearer", &["authorization:Bearer a b"], INVALID),
        ("/bearer", &["authorization:Bearer a", "authorization:Bearer a"], INVALID),
        ("/bearer", &["authorization:Basic YTpi", "authorization:Bearer a"], INVALID),
        ("/token", &["authorization:token <a>"], r#"["<a>"]"#),
        ("/basic", &["authorization:Basic YTpiOmM="], r#"[["a","b:c"]]"#),
        ("/basic", &["authorization:Basic YTo="], r#"[["a",""]]"#),
        ("/basic", &["authorization:Basic YQ=="], INVALID),
        ("/basic", &["authorization:Basic !"], INVALID),
        ("/basic", &["authorization:Basic"], INVALID),
        ("/basic", &["authorization:Basic YQ06Yg=="], INVALID),
        ("/basic", &["authorization:Basic YTpiCg=="], INVALID),
        ("/basic", &["authorization:Basic YQA6Yg=="], INVALID),
        ("/header", &["x-key:a, b"], r#"["a, b"]"#),
        ("/header", &["x-key:"], INVALID),
        ("/header", &["x-key:a", "x-key:b"], INVALID),
        ("/cookie", &["cookie:sid=a; sid=b"], r#"["a"]"#),
        ("/cookie", &["cookie:sid=; sid=b"], INVALID),
        ("/cookie", &["cookie:other=a"], MISSING),
        ("/query?key=a%2Bb", &[], r#"["a+b"]"#),
        ("/query?key=a&key=a", &[], INVALID),
        ("/query?key", &[], INVALID),
        ("/query?key=%FF", &[], INVALID),
        ("/typed", &["x-key:7"], INVALID),
        ("/both", &["authorization:Bearer a", "x-key:b"], r#"["a","b"]"#),
        ("/both", &["x-key:b"], MISSING),
        ("/pair", &["x-id:7", "x-key:b"], r#"[7,"b"]"#),
        ("/pair", &["x-id:a", "x-key:b"], INVALID),
        ("/pair", &["x-id:a"], MISSING),
        ("/either", &["cookie:sid=b"], r#"[null,"b"]"#),
        ("/either", &["cookie:sid=b", "authorization:Bearer"], INVALID),
        ("/either", &[], MISSING),
    ])
    .await;
}

#[actix_web::test]
async fn a_bearer_token_has_only_visible_ascii_at_every_place() {
    let client = Client::new(Api::new().controller(Readers)).await;
    for length in 0..20 {
        for (sign, is_allowed) in [
            ('!', true),
            ('~', true),
            (' ', false),
            ('\t', false),
            ('é', false),
        ] {
            let token = format!("a{}{sign}{}", "b".repeat(length), "c".repeat(20 - length));
            let request = client
                .get("/bearer")
                .header("authorization", format!("Bearer {token}"));
            let expected = if is_allowed {
                json!([token]).to_string()
            } else {
                INVALID.into()
            };
            assert_eq!(summary(&request.await), expected, "{token:?}");
        }
    }
}

struct Refusing;

#[extractor]
impl Refusing {
    fn check(_me: Me) -> actix_web::Result<Self> {
        Err(ErrorUnauthorized("No"))
    }
}

struct Callers;

#[controller]
impl Callers {
    #[get("/optional")]
    fn optional(me: Option<Me>) -> Value {
        json!([me.map(|me| me.0)])
    }

    #[get("/injected")]
    fn injected(#[inject] me: Option<Me>) -> Value {
        json!([me.map(|me| me.0)])
    }

    #[get("/refusing")]
    fn refusing(_refusing: Refusing) {}
}

#[actix_web::test]
async fn an_option_is_none_only_without_a_credential() {
    let client = client(Callers).await;
    for path in ["/optional", "/injected"] {
        #[rustfmt::skip]
        expect(&client, &[
            (path, &[], "[null]"),
            (path, &["authorization:Basic YTpi"], "[null]"),
            (path, &["authorization:Bearer ada"], r#"["ada"]"#),
            (path, &["authorization:Bearer"], INVALID),
            (path, &["authorization:Bearer forged"], INVALID),
            (path, &["authorization:Bearer expired"], "401 expired"),
            (path, &["authorization:Bearer down"], DOWN),
        ])
        .await;
    }
    assert_eq!(ran(), ["me"; 8].join(" "));
}

#[actix_web::test]
async fn every_401_has_its_challenge_and_none_repeats_the_credential() {
    let client = Client::new(Api::new().controller(Callers).controller(Readers)).await;
    let invalid = Some(r#"Bearer error="invalid_token""#);
    let rows = [
        ("/optional", "Bearer forged", invalid),
        ("/optional", "Bearer expired", invalid),
        ("/refusing", "Bearer forged!", Some("Bearer")),
        ("/token", "Bearer forged", Some("Token")),
        (
            "/basic",
            "Basic forged",
            Some(r#"Basic realm="Basic", charset="UTF-8""#),
        ),
        ("/header", "Bearer forged", None),
    ];
    for (path, sent, challenge) in rows {
        let request = client.get(path).header("authorization", sent);
        let (reply, log) = logged(request.into_future()).await;
        assert_eq!(reply.status(), 401, "{path}");
        assert_eq!(reply.header("www-authenticate"), challenge, "{path}");
        assert_eq!(reply.json()["status"], 401);
        assert!(!(log.concat() + reply.text()).contains("forged"));
    }
}
