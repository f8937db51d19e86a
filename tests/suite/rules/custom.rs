//! `check` and `map`, and the rules of other validation crates through `check`.

use std::sync::atomic::{AtomicUsize, Ordering};

use actix_controller::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::formats::{FORMATS, answers, echoes, refuses};
use crate::support::{client, faults, ok};

fn multiple_of(step: u32) -> impl Fn(&u32) -> Result<(), String> {
    move |n| {
        if n.is_multiple_of(step) {
            Ok(())
        } else {
            Err(format!("must be a multiple of {step}"))
        }
    }
}

fn no_spaces(text: &str) -> Result<(), &'static str> {
    if text.contains(' ') {
        Err("must be one word")
    } else {
        Ok(())
    }
}

fn without_prefix(text: String) -> Result<String, &'static str> {
    text.strip_prefix('v')
        .map(str::to_owned)
        .ok_or("must start with v")
}

static CHECKS: AtomicUsize = AtomicUsize::new(0);

fn counted(_: &u8) -> Result<(), &'static str> {
    CHECKS.fetch_add(1, Ordering::Relaxed);
    Ok(())
}

#[derive(Deserialize, Serialize, garde::Validate)]
struct ByGarde {
    #[garde(range(min = 18))]
    age: u8,
}

#[derive(Deserialize, Serialize, validator::Validate)]
struct ByValidator {
    #[validate(range(min = 18))]
    age: u8,
}

#[derive(Deserialize, Serialize, Validate, garde::Validate)]
#[rule(check = garde::Validate::validate)]
struct ByBoth {
    #[garde(range(min = 18))]
    age: u8,
}

struct Custom;

#[controller]
impl Custom {
    #[post("/own")]
    fn own(
        #[rule(check = multiple_of(5))] minutes: u32,
        #[rule(check = no_spaces)] word: String,
        #[rule(map = without_prefix, numeric)] version: Option<String>,
    ) -> Value {
        json!([minutes, word, version])
    }

    #[get("/counted")]
    fn counted(#[rule(max = 5, check = counted)] n: u8, other: u8) -> u8 {
        n + other
    }

    #[post("/garde")]
    fn garde(#[rule(check = garde::Validate::validate)] person: ByGarde) -> ByGarde {
        person
    }

    #[post("/validator")]
    fn validator(
        #[rule(check = validator::Validate::validate)] person: ByValidator,
    ) -> ByValidator {
        person
    }

    #[post("/both")]
    fn both(people: Vec<ByBoth>) -> usize {
        people.len()
    }
}

#[actix_web::test]
async fn check_and_map_take_functions_and_closures() {
    let client = client(Custom).await;
    answers(
        &client,
        "/own",
        json!({"minutes": 10, "word": "a", "version": "v2"}),
        json!([10, "a", "2"]),
    )
    .await;
    refuses(
        &client,
        "/own",
        json!({"minutes": 5, "word": "a", "version": "vx"}),
        &["body version numeric"],
    )
    .await;

    let reply = client.post("/own?minutes=11&word=a+b&version=2").await;
    assert_eq!(
        faults(&reply),
        [
            "query minutes check",
            "query word check",
            "query version map"
        ]
    );
    let detail = reply.json()["detail"].to_string();
    for text in [
        "must be a multiple of 5",
        "must be one word",
        "must start with v",
    ] {
        assert!(detail.contains(text), "{detail}");
    }
}

#[actix_web::test]
async fn a_check_runs_once_per_request_and_never_after_a_failure() {
    let client = client(Custom).await;
    assert_eq!(ok(&client.get("/counted?n=1&other=1").await), 2);
    assert_eq!(CHECKS.swap(0, Ordering::Relaxed), 1);
    assert_eq!(
        faults(&client.get("/counted?n=1&other=x").await),
        ["query other invalid"]
    );
    assert_eq!(CHECKS.swap(0, Ordering::Relaxed), 1);
    assert_eq!(
        faults(&client.get("/counted?n=6&other=1").await),
        ["query n max"]
    );
    assert_eq!(
        faults(&client.get("/counted?n=x&other=1").await),
        ["query n invalid"]
    );
    assert_eq!(CHECKS.load(Ordering::Relaxed), 0);
}

#[actix_web::test]
async fn garde_and_validator_rules_run_through_check() {
    let client = client(Custom).await;
    for uri in ["/garde", "/validator"] {
        echoes(&client, uri, json!({"age": 18})).await;
        for format in FORMATS {
            let reply = format.post(&client, uri, &json!({"age": 17})).await;
            assert_eq!(faults(&reply), ["body person check"]);
            let message = reply.json()["errors"][0]["message"].to_string();
            assert!(
                message.contains("age") && message.contains("18"),
                "{message}"
            );
        }
    }
    refuses(
        &client,
        "/both",
        json!({"people": [{"age": 18}, {"age": 17}]}),
        &["body people[1] check"],
    )
    .await;
}
