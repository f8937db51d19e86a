//! What an extractor reads is neither a fault for the method, nor a second value.

use actix_controller::prelude::*;
use actix_controller::testing::Client;
use actix_web::web::Bytes;
use serde::Deserialize;

use super::Me;
use crate::table::expect;

struct Account(u32);

#[extractor]
impl Account {
    fn load(account_id: u32) -> Self {
        Self(account_id)
    }
}

struct Key;

#[extractor]
impl Key {
    fn check(#[credential(query = "key")] _key: &str) -> Self {
        Self
    }
}

struct SteppedUp;

#[extractor]
impl SteppedUp {
    fn check(#[credential(header = "X-Code")] _code: &str, _me: Me) -> Self {
        Self
    }
}

#[derive(Deserialize, Validate)]
#[serde(deny_unknown_fields)]
struct Transfer {
    account_id: u32,
}

struct Bank;

#[controller]
impl Bank {
    #[get("/strict")]
    fn strict(_key: Key, #[query] transfer: Transfer) -> u32 {
        transfer.account_id
    }

    #[get("/one-source")]
    fn one_source(account: Account, #[bind(flat)] transfer: Transfer) -> [u32; 2] {
        [account.0, transfer.account_id]
    }

    #[post("/scan")]
    fn scan(account: Account, scan: Bytes) -> (u32, usize) {
        (account.0, scan.len())
    }

    #[get("/limit")]
    fn limit(stepped_up: Option<SteppedUp>) -> bool {
        stepped_up.is_some()
    }

    #[get("/statements/{year}")]
    fn statements(year: u16) -> u16 {
        year
    }
}

async fn client() -> Client {
    Client::new(Api::new().service_endpoint("/").controller(Bank)).await
}

#[actix_web::test]
async fn a_name_has_one_value_for_all_that_read_it() {
    #[rustfmt::skip]
    expect(&client().await, &[
        ("GET /strict?key=a&account_id=1", "1"),
        ("GET /strict?key=a&account_id=1&other=1", "400 query other unknown_field"),
        ("GET /one-source?account_id=1", "[1,1]"),
        ("GET /one-source?account_id=1&accountId=2", "400 query account_id duplicate"),
        ("GET /?s=Bank.statements&year=1&year=1", "1"),
        ("GET /?s=Bank.statements&year=1&year=2", "400 path year duplicate"),
    ])
    .await;
}

#[actix_web::test]
async fn a_body_without_names_is_left_to_a_later_argument() {
    let client = client().await;
    let reply = client.post("/scan?account_id=1").body("image/png", "png");
    assert_eq!(reply.await.text(), "[1,3]");
}

#[actix_web::test]
async fn a_bad_credential_inside_an_optional_extractor_is_refused() {
    let client = client().await;
    let with = |token| client.get("/limit").header("authorization", token);
    assert_eq!(client.get("/limit").await.text(), "false");
    assert_eq!(with("Bearer ada").await.text(), "false");
    assert_eq!(
        with("Bearer ada").header("x-code", "1").await.text(),
        "true"
    );
    assert_eq!(with("Bearer").await.status(), 401);
}

struct Mistakes;

#[controller(common = Transfer)]
impl Mistakes {
    #[post("/field", skip(account_id))]
    fn field(_account: Account, #[bind(flat)] _transfer: Transfer) {}

    #[post("/named")]
    fn named(_account: Account, #[bind(name = "account_id")] _to: u32) {}

    #[post("/common")]
    fn common(_account: Account, #[common] _transfer: Transfer) {}

    #[post("/fine")]
    fn fine(_account: Account, _account_id: u32) {}
}

/// `?accountId=1` would reach only the extractor, and the body's `account_id` the method.
#[test]
fn a_spelling_that_only_one_of_them_knows_is_a_mount_error() {
    let problems = Api::new()
        .controller(Mistakes)
        .check()
        .unwrap_err()
        .to_string();
    for method in ["field", "named", "common"] {
        let problem = format!(
            "Mistakes::{method}: the extractor `Account` and the method could get different values"
        );
        assert!(problems.contains(&problem), "no {problem:?} in {problems}");
    }
    assert!(!problems.contains("fine"), "{problems}");
}
