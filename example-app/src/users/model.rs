//! Users as clients send and see them.

use actix_controller::Validate;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A customer.
#[derive(Serialize, JsonSchema)]
pub struct User {
    /// The account's id.
    pub id: i64,
    /// The address to sign in with, in lower case.
    pub email: String,
    /// What to call the customer.
    pub name: String,
}

/// An account to open.
#[derive(Deserialize, Validate, JsonSchema)]
pub struct NewUser {
    /// The address to sign in with. Its letter case does not matter.
    #[rule(trim, lowercase, length = ..=254, email)]
    pub email: String,
    /// What to call the customer.
    #[rule(trim, length = 1..=100)]
    pub name: String,
    /// The password to sign in with.
    #[rule(length = 8..=128)]
    #[rule(differs = email, message = "password must not be the email address")]
    pub password: String,
}
