//! Rules that change a value.

use actix_controller::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::formats::answers;
use crate::support::client;

#[derive(Deserialize, Serialize, Validate)]
struct Texts {
    #[rule(trim)]
    trimmed: Option<String>,
    #[rule(lowercase)]
    lower: Option<String>,
    #[rule(uppercase)]
    upper: Option<String>,
    #[rule(escape_html)]
    escaped: Option<String>,
    #[rule(dedup)]
    distinct: Option<Vec<u8>>,
}

struct Rewrites;

#[controller]
impl Rewrites {
    #[post("/arguments")]
    fn arguments(
        #[rule(trim)] trimmed: Option<String>,
        #[rule(lowercase)] lower: Option<String>,
        #[rule(uppercase)] upper: Option<String>,
        #[rule(escape_html)] escaped: Option<String>,
        #[rule(dedup)] distinct: Option<Vec<u8>>,
    ) -> Texts {
        Texts {
            trimmed,
            lower,
            upper,
            escaped,
            distinct,
        }
    }

    #[post("/fields")]
    fn fields(texts: Texts) -> Texts {
        texts
    }

    #[post("/nested")]
    fn nested(all: Vec<Texts>) -> Vec<Option<String>> {
        all.into_iter().map(|texts| texts.upper).collect()
    }

    #[post("/borrowed")]
    fn borrowed(#[rule(trim, uppercase)] code: &str) -> Value {
        json!(code)
    }
}

#[actix_web::test]
async fn each_rewrite_changes_an_argument_and_a_field_alike() {
    let client = client(Rewrites).await;
    for (name, sent, received) in [
        ("trimmed", json!(" \t a b\n\u{3000}"), json!("a b")),
        ("trimmed", json!("  "), json!("")),
        ("lower", json!("ÀB1"), json!("àb1")),
        ("upper", json!("straße"), json!("STRASSE")),
        (
            "escaped",
            json!(r#"<a b="c">&amp;'"#),
            json!("&lt;a b=&quot;c&quot;&gt;&amp;amp;&#39;"),
        ),
        ("escaped", json!("北京"), json!("北京")),
        ("distinct", json!([3, 1, 3, 2, 1]), json!([3, 1, 2])),
    ] {
        let mut expected = json!({"trimmed": null, "lower": null, "upper": null, "escaped": null, "distinct": null});
        expected[name] = received;
        for uri in ["/arguments", "/fields"] {
            answers(&client, uri, json!({name: sent}), expected.clone()).await;
        }
    }
}

#[actix_web::test]
async fn rewrites_reach_nested_fields_and_borrowed_text() {
    let client = client(Rewrites).await;
    answers(
        &client,
        "/nested",
        json!({"all": [{"upper": "a"}, {"upper": "b"}]}),
        json!(["A", "B"]),
    )
    .await;
    answers(&client, "/borrowed", json!({"code": " ab "}), json!("AB")).await;
}
