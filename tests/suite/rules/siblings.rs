//! Rules that read more than one value, and those that judge `None`.

use actix_controller::prelude::*;
use serde::Deserialize;
use serde_json::json;

use super::formats::{answers, refuses};
use crate::support::client;

#[derive(Deserialize, Validate)]
struct Change {
    old: Option<String>,
    #[rule(trim, differs = old)]
    password: String,
    #[rule(equals = password)]
    again: Option<String>,
    #[rule(accepted)]
    terms: Option<bool>,
}

#[derive(Deserialize, Validate)]
#[rule(check = Stay::in_order)]
struct Stay {
    #[rule(min = 1)]
    from: u8,
    to: u8,
}

impl Stay {
    fn in_order(&self) -> Result<(), &'static str> {
        if self.from <= self.to {
            Ok(())
        } else {
            Err("must not end before it starts")
        }
    }
}

pub struct Siblings;

#[controller]
impl Siblings {
    #[post("/password")]
    fn arguments(
        old: Option<String>,
        #[rule(trim, differs = old)] password: String,
        #[rule(equals = password)] again: Option<String>,
        #[rule(accepted)] terms: Option<bool>,
    ) -> String {
        Self::fields(Change {
            old,
            password,
            again,
            terms,
        })
    }

    #[post("/password/fields")]
    fn fields(change: Change) -> String {
        change.password
    }

    #[post("/pins")]
    fn pins(#[rule(equals = pin)] again: u16, pin: u16, #[rule(max = 3)] tries: u16) -> [u16; 3] {
        [again, pin, tries]
    }

    #[post("/stays")]
    fn stays(stays: Vec<Stay>) -> usize {
        stays.len()
    }
}

const BOTH: [&str; 2] = ["/password", "/password/fields"];

#[actix_web::test]
async fn equals_and_differs_compare_rewritten_values() {
    let client = client(Siblings).await;
    for uri in BOTH {
        answers(
            &client,
            uri,
            json!({"old": "a", "password": " b ", "again": "b", "terms": true}),
            json!("b"),
        )
        .await;
        answers(
            &client,
            uri,
            json!({"password": "b", "again": "b", "terms": "on"}),
            json!("b"),
        )
        .await;
        let sent = json!({"old": "a", "password": " a", "again": "a", "terms": true});
        refuses(&client, uri, sent, &["body password differs"]).await;
        let sent = json!({"old": "a", "password": "b", "again": "B", "terms": true});
        refuses(&client, uri, sent, &["body again equals"]).await;
    }
}

#[actix_web::test]
async fn equals_and_accepted_judge_an_absent_value() {
    let client = client(Siblings).await;
    for uri in BOTH {
        refuses(
            &client,
            uri,
            json!({"password": "b"}),
            &["body again equals", "body terms accepted"],
        )
        .await;
        refuses(
            &client,
            uri,
            json!({"password": "b", "again": "b", "terms": false}),
            &["body terms accepted"],
        )
        .await;
    }
}

#[actix_web::test]
async fn a_sibling_rule_waits_only_for_its_own_inputs() {
    let client = client(Siblings).await;
    answers(
        &client,
        "/pins",
        json!({"again": 7, "pin": 7, "tries": 3}),
        json!([7, 7, 3]),
    )
    .await;
    refuses(
        &client,
        "/pins",
        json!({"again": 7, "pin": "x", "tries": 4}),
        &["body pin invalid", "body tries max"],
    )
    .await;
    refuses(
        &client,
        "/pins",
        json!({"again": 7, "pin": 8, "tries": "x"}),
        &["body again equals", "body tries invalid"],
    )
    .await;
    for uri in BOTH {
        refuses(
            &client,
            uri,
            json!({"again": "b", "terms": true}),
            &["body password missing"],
        )
        .await;
        let sent = json!({"password": "a", "again": "b", "terms": "maybe"});
        refuses(
            &client,
            uri,
            sent,
            &["body again equals", "body terms invalid"],
        )
        .await;
    }
}

#[actix_web::test]
async fn a_whole_struct_check_runs_once_its_fields_have_bound() {
    let client = client(Siblings).await;
    answers(
        &client,
        "/stays",
        json!({"stays": [{"from": 2, "to": 2}]}),
        json!(1),
    )
    .await;
    let sent =
        json!({"stays": [{"from": 3, "to": 2}, {"from": 3, "to": "x"}, {"from": 0, "to": 2}]});
    refuses(
        &client,
        "/stays",
        sent,
        &[
            "body stays[0] check",
            "body stays[1].to invalid",
            "body stays[2].from min",
        ],
    )
    .await;
}
