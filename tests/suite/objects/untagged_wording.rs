//! An untagged enum that words its own mismatch binds as any other does.

use serde::{Deserialize, Serialize};

use crate::support::client;
use crate::table::{echo_controller, expect, expect_from_all_text};

#[derive(Deserialize, Serialize)]
#[serde(untagged, expecting = "send a flag or a name")]
enum Choice {
    Flag(bool),
    Name(String),
    Place { zip: String, floor: u8 },
}

#[derive(Deserialize, Serialize)]
struct Settings {
    choice: Option<Choice>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "send an age")]
enum Age {
    Years(u8),
    Words(String),
}

#[derive(Deserialize, Serialize)]
#[serde(try_from = "Age")]
struct Adult(String);

impl TryFrom<Age> for Adult {
    type Error = &'static str;

    fn try_from(age: Age) -> Result<Self, Self::Error> {
        match age {
            Age::Years(..18) => Err("too young"),
            Age::Years(years) => Ok(Self(years.to_string())),
            Age::Words(words) => Ok(Self(words)),
        }
    }
}

#[derive(Deserialize, Serialize)]
struct Outer {
    #[serde(flatten)]
    settings: Settings,
}

echo_controller!(Choices {
    "/flattened" => flattened(Outer),
    "/choice" => choice(Choice),
    "/choices" => choices(Vec<Choice>),
    "/settings" => settings(Settings),
    "/adult" => adult(Adult),
});

#[actix_web::test]
async fn text_that_looks_like_a_number_still_finds_its_variant() {
    #[rustfmt::skip]
    expect_from_all_text(&client(Choices).await, &[
        ("/choice?v=5", r#""5""#),
        ("/choice?v=true", "true"),
        ("/choice?zip=10115&floor=3", r#"{"zip":"10115","floor":3}"#),
        ("/choices?v=5&v=true&v=6", r#"["5",true,"6"]"#),
        ("/flattened?choice=5", r#"{"choice":"5"}"#),
        ("/settings?choice=5", r#"{"choice":"5"}"#),
    ])
    .await;
}

#[actix_web::test]
async fn a_true_mismatch_and_a_refusal_by_the_app_keep_their_words() {
    let client = client(Choices).await;
    #[rustfmt::skip]
    expect(&client, &[
        ("GET /choice?other=1", "400 query v missing"),
        ("GET /flattened?choice[zip]=a&choice[floor]=3", "400 query  invalid"),
        ("GET /adult?v=30", r#""30""#),
        ("GET /adult?v=300", r#""300""#),
    ])
    .await;
    for (uri, words) in [
        ("/choice?v[a]=5", "send a flag or a name"),
        ("/adult?v=5", "too young"),
    ] {
        let reply = client.get(uri).await;
        assert_eq!(reply.status(), 400, "{uri}");
        assert!(reply.text().contains(words), "{}", reply.text());
    }
}
