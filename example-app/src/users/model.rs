//! Users as clients send and see them.

use actix_controller::Validate;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A customer.
#[derive(Clone, Serialize, JsonSchema)]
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

/// What a customer signs in with.
#[derive(Deserialize, Validate, JsonSchema)]
pub struct Login {
    /// The account's email address.
    #[rule(trim, lowercase, length = ..=254)]
    pub email: String,
    /// The account's password.
    #[rule(length = ..=128)]
    pub password: String,
}

/// Proof of having signed in.
#[derive(Serialize, JsonSchema)]
pub struct Token {
    /// Send it as `Authorization: Bearer …`. It is good for 30 days.
    pub token: String,
}
