//! schemars shows the attributes of validator and garde. Only the first type gets warnings.

#![deny(deprecated)]

use actix_controller::prelude::*;
use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Deserialize, Validate, JsonSchema)]
struct Unchecked {
    #[validate(length(max = 9))]
    name: String,
    #[garde(range(min = 18))]
    age: u8,
    #[schemars(title = "Address", email)]
    email: String,
    #[schemars(title = "No constraint")]
    note: String,
    #[rule(check = is_short)]
    #[schemars(length(max = 9))]
    checked: String,
}

fn is_short(text: &str) -> Result<(), &'static str> {
    (text.len() <= 9).then_some(()).ok_or("too long")
}

#[derive(Deserialize, Validate, JsonSchema, garde::Validate)]
#[rule(check = garde::Validate::validate)]
struct Checked {
    #[garde(range(min = 18))]
    age: u8,
}

#[derive(Deserialize, Validate, garde::Validate)]
struct NotShown {
    #[garde(range(min = 18))]
    age: u8,
}

#[derive(Deserialize, Validate, JsonSchema)]
#[allow(deprecated)]
struct CheckedElsewhere {
    #[validate(length(max = 9))]
    name: String,
}

fn main() {}
