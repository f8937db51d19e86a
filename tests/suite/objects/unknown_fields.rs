//! Which keys `deny_unknown_fields` judges.

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use serde::Deserialize;

use crate::support::{client, faults};
use crate::table::expect;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Strict {
    n: u32,
}

#[derive(Deserialize, Validate)]
#[serde(deny_unknown_fields)]
struct CheckedStrict {
    n: u32,
}

#[derive(Deserialize, Validate)]
struct Versioned {
    #[serde(rename = "version")]
    _version: u32,
}

struct Strictness;

#[controller("/{shop}")]
impl Strictness {
    #[post("/plain")]
    fn plain(strict: Strict, _dry_run: Option<bool>) -> u32 {
        strict.n
    }

    #[post("/checked")]
    fn checked(strict: CheckedStrict, _dry_run: Option<bool>) -> u32 {
        strict.n
    }

    #[post("/query")]
    fn query(#[query] strict: Strict, _dry_run: Option<bool>) -> u32 {
        strict.n
    }
}

#[actix_web::test]
async fn only_body_keys_that_nothing_else_takes_are_unknown() {
    let client = client(Strictness).await;
    for path in ["/york/plain", "/york/checked"] {
        let rows = [
            (&*format!(r#"POST {path} {{"n":1}}"#), "1"),
            (&*format!(r#"POST {path}?utm_source=mail {{"n":1}}"#), "1"),
            (&*format!(r#"POST {path} {{"n":1,"dryRun":true}}"#), "1"),
            (&*format!("POST {path} n=1&dry_run=1"), "1"),
            (
                &*format!(r#"POST {path} {{"n":1,"extra":2}}"#),
                "400 body extra unknown_field",
            ),
            (
                &*format!("POST {path} n=1&extra=2"),
                "400 body extra unknown_field",
            ),
            (
                &*format!(r#"POST {path} {{"strict":{{"n":1,"extra":2}}}}"#),
                "400 body strict.extra unknown_field",
            ),
        ];
        expect(&client, &rows).await;
        let reply = client.post(path).text("n", "1").text("extra", "2").await;
        assert_eq!(faults(&reply), ["body extra unknown_field"]);
    }
}

#[actix_web::test]
async fn query_keys_are_judged_under_the_query_attribute() {
    let rows = [
        ("POST /york/query?n=1&dry_run extra=2", "1"),
        (
            "POST /york/query?n=1&extra=2",
            "400 query extra unknown_field",
        ),
    ];
    expect(&client(Strictness).await, &rows).await;
}

#[actix_web::test]
async fn a_common_parameter_is_not_unknown() {
    let api = Api::new().common::<Versioned>().controller(Strictness);
    let rows = [
        (r#"POST /york/plain {"n":1,"version":2}"#, "1"),
        ("POST /york/checked n=1&version=2", "1"),
        ("POST /york/query?n=1&version=2", "1"),
    ];
    expect(&Client::new(api).await, &rows).await;
}
