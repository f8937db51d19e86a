//! The names that other libraries have for our rules.

use actix_controller::prelude::*;

#[derive(serde::Deserialize, Validate)]
struct User {
    #[rule(min_length = 2, max_length = 30)]
    name: String,
    #[rule(ge = 18, le = 120)]
    age: u8,
    #[rule(pattern = "^[A-Z]{2}$")]
    country: String,
    #[rule(minItems = 1, inner(email))]
    addresses: Vec<String>,
}

fn main() {}
