//! What partners send and see.

use actix_controller::Validate;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The common parameters, which every signed call carries.
#[derive(Deserialize, Validate, JsonSchema)]
pub struct Caller {
    /// The partner's name, such as `acme-books`.
    #[rule(slug, length = ..=40)]
    pub partner: String,
    /// When the call was signed, in Unix seconds.
    pub timestamp: i64,
}

/// The price at which a partner would supply a book.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Offer {
    /// The book's id.
    pub book_id: i64,
    /// The price of one copy, in cents.
    pub price_cents: u32,
    /// The `timestamp` of the call that made the offer.
    pub offered_at: i64,
}
