//! Rules inside enum variants and wrapper types.

use actix_controller::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::formats::{answers, echoes, refuses};
use super::nesting::Leaf;
use crate::support::{client, faults};

#[derive(Deserialize, Serialize, Validate)]
#[serde(rename_all = "snake_case", rename_all_fields = "camelCase")]
enum Payment {
    Cash,
    GiftCard(#[rule(length = 4)] String),
    Points(Leaf),
    Transfer {
        #[rule(numeric)]
        account_number: String,
        #[rule(min = 1)]
        cents: u32,
    },
}

#[derive(Deserialize, Serialize, Validate)]
#[serde(tag = "op")]
enum Command {
    Move {
        #[rule(max = 9)]
        to: u32,
        #[rule(not_blank)]
        why: String,
    },
    Grow(Leaf),
}

#[derive(Deserialize, Serialize, Validate)]
#[serde(tag = "kind", content = "with")]
enum Adjacent {
    Grow(Leaf),
}

#[derive(Deserialize, Serialize, Validate)]
#[serde(untagged)]
enum Contact {
    Mail {
        #[rule(email)]
        mail: String,
    },
    Phone {
        #[rule(numeric)]
        phone: String,
    },
}

#[derive(Deserialize, Serialize, Validate)]
struct Email(#[rule(trim, email)] String);

#[derive(Deserialize, Serialize, Validate)]
#[serde(transparent)]
struct Percent {
    #[rule(max = 100)]
    value: u8,
}

#[derive(Deserialize, Serialize, Validate)]
#[serde(try_from = "String")]
struct Doubled {
    #[rule(max = 10)]
    value: u32,
}

impl TryFrom<String> for Doubled {
    type Error = std::num::ParseIntError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        Ok(Self {
            value: u32::from(text.parse::<u8>()?) * 2,
        })
    }
}

struct Variants;

#[controller]
impl Variants {
    #[post("/payments")]
    fn payments(payment: Payment) -> Value {
        json!({"payment": payment})
    }

    #[post("/commands")]
    fn commands(command: Command) -> Command {
        command
    }

    #[post("/others")]
    fn others(
        _adjacent: Option<Adjacent>,
        _contact: Option<Contact>,
        emails: Vec<Email>,
        _percent: Option<Percent>,
        _doubled: Option<Doubled>,
    ) -> Vec<Email> {
        emails
    }
}

#[actix_web::test]
async fn rules_hold_in_each_kind_of_variant() {
    let client = client(Variants).await;
    let transfer = json!({"transfer": {"accountNumber": "12", "cents": 1}});
    for payment in [
        json!("cash"),
        json!({"gift_card": "abcd"}),
        json!({"points": {"n": 1}}),
        transfer,
    ] {
        echoes(&client, "/payments", json!({"payment": payment})).await;
    }
    let table: [(Value, &[&str]); 4] = [
        (
            json!({"gift_card": "abc"}),
            &["body payment.gift_card length"],
        ),
        (json!({"points": {"n": 0}}), &["body payment.points.n min"]),
        (
            json!({"transfer": {"accountNumber": "x", "cents": 0}}),
            &[
                "body payment.transfer.accountNumber numeric",
                "body payment.transfer.cents min",
            ],
        ),
        (
            json!({"transfer": {"accountNumber": "x", "cents": "y"}}),
            &[
                "body payment.transfer.accountNumber numeric",
                "body payment.transfer.cents invalid",
            ],
        ),
    ];
    for (payment, expected) in table {
        refuses(&client, "/payments", json!({"payment": payment}), expected).await;
    }
}

#[actix_web::test]
async fn rules_hold_in_an_internally_tagged_enum() {
    let client = client(Variants).await;
    echoes(
        &client,
        "/commands",
        json!({"op": "Move", "to": 9, "why": "7"}),
    )
    .await;
    refuses(
        &client,
        "/commands",
        json!({"op": "Move", "to": 10, "why": ""}),
        &["body to max", "body why not_blank"],
    )
    .await;
    refuses(
        &client,
        "/commands",
        json!({"op": "Grow", "n": 0}),
        &["body n min"],
    )
    .await;
}

#[actix_web::test]
async fn a_tagged_enum_reports_every_missing_field_and_wrong_type() {
    let sent = json!({"op": "Move", "to": "far"});
    refuses(
        &client(Variants).await,
        "/commands",
        sent,
        &["body to invalid", "body why missing"],
    )
    .await;
}

#[actix_web::test]
async fn rules_hold_in_adjacent_untagged_and_wrapper_types() {
    let client = client(Variants).await;
    let good = json!({
        "adjacent": {"kind": "Grow", "with": {"n": 1}},
        "contact": {"phone": "12"},
        "emails": [" a@b.co "],
        "percent": 100,
    });
    answers(&client, "/others", good, json!(["a@b.co"])).await;
    for (sent, expected) in [
        (
            json!({"adjacent": {"kind": "Grow", "with": {"n": 0}}}),
            "body adjacent.with.n min",
        ),
        (json!({"contact": {"mail": "x"}}), "body contact.mail email"),
        (
            json!({"contact": {"phone": "x"}}),
            "body contact.phone numeric",
        ),
        (json!({"contact": {"fax": "x"}}), "body contact invalid"),
        (json!({"emails": ["a@b.co", "x"]}), "body emails[1] email"),
        (json!({"percent": 101}), "body percent max"),
    ] {
        refuses(&client, "/others", sent, &[expected]).await;
    }
}

#[actix_web::test]
async fn rules_judge_the_result_of_try_from() {
    let client = client(Variants).await;
    assert_eq!(client.post("/others?doubled=5").await.status(), 200);
    assert_eq!(
        faults(&client.post("/others?doubled=x").await),
        ["query doubled invalid"]
    );
    assert_eq!(
        faults(&client.post("/others?doubled=6").await),
        ["query doubled max"]
    );
}

#[test]
fn validate_rewrites_outside_a_request() {
    let mut email = Email(" a@b.co ".into());
    email.validate().unwrap();
    assert_eq!(email.0, "a@b.co");
}
