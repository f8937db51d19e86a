//! Enums of every tagging, and `Value`, whose types serde tells only after it has the values.

use actix_controller::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tests::{FORM, JSON};

use crate::both_paths::{expect_faults, expect_values};

#[derive(Deserialize, Serialize)]
#[serde(tag = "op", rename_all_fields = "camelCase")]
pub enum Change {
    Rename { user_id: u64, name: String },
    Tick { on: bool },
}

#[derive(Deserialize, Serialize)]
#[serde(untagged)]
enum Who {
    Id(u64),
    Name(String),
    Place { zip: String, floor: u8 },
}

#[derive(Deserialize, Serialize)]
enum Step {
    Move { to: u8 },
}

#[derive(Deserialize, Serialize)]
enum Kind {
    Known,
    #[serde(other)]
    Other,
}

struct Enums;

#[controller]
impl Enums {
    #[post("/change")]
    fn change(change: Change) -> Change {
        change
    }

    #[post("/value")]
    fn value(document: Value) -> Value {
        document
    }

    #[post("/who")]
    fn who(who: Who) -> Who {
        who
    }

    #[post("/step")]
    fn step(step: Step) -> Step {
        step
    }

    #[post("/kind")]
    fn kind(kind: Option<Kind>) -> [Option<Kind>; 1] {
        [kind]
    }
}

#[actix_web::test]
async fn each_variant_binds_to_the_right_value() {
    #[rustfmt::skip]
    let rows = [
        ("/change", JSON, r#"{"op":"Rename","userId":4.0,"name":25}"#, json!({"op": "Rename", "userId": 4, "name": "25"})),
        ("/change", JSON, r#"{"op":"Tick","on":1}"#, json!({"op": "Tick", "on": true})),
        ("/value", JSON, r#"{"0":"a","1":"b"}"#, json!({"0": "a", "1": "b"})),
        ("/value", FORM, "0=a&1=b", json!({"0": "a", "1": "b"})),
        ("/who", FORM, "who=5", json!(5)),
        ("/who", FORM, "who=007", json!("007")),
        ("/who", FORM, "who=-5", json!("-5")),
        ("/who", JSON, r#"{"who":"5"}"#, json!("5")),
        ("/who", FORM, "zip=10115&floor=3", json!({"zip": "10115", "floor": 3})),
        ("/step", JSON, r#"{"move":{"to":1}}"#, json!({"Move": {"to": 1}})),
        ("/kind", FORM, "kind=", json!([null])),
    ];
    expect_values(Enums, &rows).await;
}

#[actix_web::test]
async fn a_fraction_in_a_variant_is_no_integer() {
    let rows = [(
        "/change",
        r#"{"op":"Rename","userId":1.5,"name":"x"}"#,
        "body userId invalid",
    )];
    expect_faults(Enums, &rows).await;
}

#[derive(serde::Deserialize, serde::Serialize)]
enum Payment {
    Collect,
    Voucher(String),
}

struct Tills;

#[controller]
impl Tills {
    #[post("/pay")]
    fn pay(payment: Payment) -> Payment {
        payment
    }
}

#[actix_web::test]
async fn a_flat_variant_in_json_may_have_blank_content() {
    let rows = [
        (r#"POST /pay {"Voucher":""}"#, r#"{"Voucher":""}"#),
        (r#"POST /pay {"Collect":null}"#, r#""Collect""#),
        ("POST /pay Voucher=", "400 body payment missing"),
    ];
    crate::table::expect(&crate::support::client(Tills).await, &rows).await;
}
