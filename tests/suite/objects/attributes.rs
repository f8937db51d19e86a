//! The attributes of serde hold in every format.

use actix_controller::prelude::*;
use serde::{Deserialize, Serialize};

use crate::support::client;
use crate::table::{echo_controller, expect, expect_from_all_text};

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
struct Renamed {
    #[serde(alias = "cost")]
    list_price: u32,
    #[serde(rename = "n", default = "one")]
    copies: u32,
    #[serde(skip_deserializing)]
    approved: bool,
}

fn one() -> u32 {
    1
}

#[derive(Deserialize, Serialize)]
struct Search {
    q: String,
    #[serde(flatten)]
    paging: Paging,
}

#[derive(Deserialize, Serialize, Validate)]
struct CheckedSearch {
    q: String,
    #[serde(flatten)]
    paging: Paging,
}

#[derive(Deserialize, Serialize, Validate)]
struct Paging {
    page: u32,
    exact: bool,
    cursor: String,
}

#[derive(Deserialize, Serialize)]
#[serde(tag = "by", rename_all = "lowercase")]
enum Payment {
    Card { last_digits: String, months: u32 },
    Cash,
}

#[derive(Deserialize, Serialize)]
#[serde(tag = "kind", content = "value")]
enum Discount {
    Percent(u32),
}

#[derive(Deserialize, Serialize)]
#[serde(untagged)]
enum Lookup {
    Number { id: u32 },
    Name { slug: String },
}

#[derive(Deserialize, Serialize)]
struct Dated {
    #[serde(with = "time::serde::timestamp")]
    at: time::OffsetDateTime,
}

#[derive(Deserialize, Serialize)]
#[serde(try_from = "u32")]
struct Even(u32);

impl TryFrom<u32> for Even {
    type Error = &'static str;

    fn try_from(n: u32) -> Result<Self, Self::Error> {
        n.is_multiple_of(2).then_some(Self(n)).ok_or("must be even")
    }
}

echo_controller!(Attributes {
    "/renamed" => renamed(Renamed),
    "/flatten" => flatten(Search),
    "/flatten-checked" => flatten_checked(CheckedSearch),
    "/tag" => tagged(Payment),
    "/content" => adjacent(Discount),
    "/untagged" => untagged(Lookup),
    "/with" => with(Dated),
    "/try-from" => try_from(Even),
});

#[actix_web::test]
async fn fields_answer_to_the_names_and_defaults_of_serde() {
    let client = client(Attributes).await;
    let book = r#"{"listPrice":5,"n":1,"approved":false}"#;
    let rows = [
        ("/renamed?listPrice=5", book),
        ("/renamed?cost=5", book),
        ("/renamed?listPrice=5&n=", book),
        ("/renamed?listPrice=5&copies=3&approved=true", book),
        (
            "/renamed?listPrice=5&n=3",
            r#"{"listPrice":5,"n":3,"approved":false}"#,
        ),
        ("/renamed?list_price=5", "400 query listPrice missing"),
    ];
    expect_from_all_text(&client, &rows).await;
    let rows = [
        (r#"POST /renamed {"cost":5,"approved":true}"#, book),
        (r#"POST /renamed {"listPrice":5,"n":null}"#, book),
    ];
    expect(&client, &rows).await;
}

#[actix_web::test]
async fn flattened_fields_get_their_types_from_text() {
    let client = client(Attributes).await;
    let search = r#"{"q":"1","page":3,"exact":true,"cursor":"007"}"#;
    for path in ["/flatten", "/flatten-checked"] {
        let rows = [
            (&*format!("{path}?q=1&page=3&exact=true&cursor=007"), search),
            (&*format!("{path}?cursor=007&exact=on&page=3&q=1"), search),
            (
                &*format!("{path}?v[q]=1&v[page]=3&v[exact]=1&v[cursor]=007"),
                search,
            ),
            (
                &*format!("{path}?q=1&exact=true&cursor=007"),
                "400 query page missing",
            ),
        ];
        expect_from_all_text(&client, &rows).await;
        expect(&client, &[(&format!("POST {path} {search}"), search)]).await;
    }
    let rows = [(
        "/flatten-checked?q=1&page=x&exact=x&cursor=x",
        "400 query page invalid, query exact invalid",
    )];
    expect_from_all_text(&client, &rows).await;
}

#[actix_web::test]
async fn tagged_and_untagged_enums_get_their_types_from_text() {
    let client = client(Attributes).await;
    let card = r#"{"by":"card","last_digits":"4242","months":3}"#;
    let rows = [
        ("/tag?by=card&last_digits=4242&months=3", card),
        ("/tag?v[months]=3&v[last_digits]=4242&v[by]=card", card),
        ("/tag?by=cash", r#"{"by":"cash"}"#),
        ("/tag?by=barter", "400 query by invalid"),
        (
            "/content?kind=Percent&value=10",
            r#"{"kind":"Percent","value":10}"#,
        ),
        (
            "/content?value=10&kind=Percent",
            r#"{"kind":"Percent","value":10}"#,
        ),
        ("/untagged?id=7", r#"{"id":7}"#),
        ("/untagged?slug=7", r#"{"slug":"7"}"#),
    ];
    expect_from_all_text(&client, &rows).await;
    let rows = [
        (&*format!("POST /tag {card}"), card),
        (r#"POST /untagged {"id":7}"#, r#"{"id":7}"#),
    ];
    expect(&client, &rows).await;
}

#[actix_web::test]
async fn with_and_try_from_run() {
    let rows = [
        ("/with?at=86400", r#"{"at":86400}"#),
        ("/with?at=noon", "400 query at invalid"),
        ("/try-from?v=4", "4"),
        ("/try-from?v=5", "400 query v invalid"),
    ];
    expect_from_all_text(&client(Attributes).await, &rows).await;
}
