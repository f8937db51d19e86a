//! Orders as clients send and see them.

use actix_controller::Validate;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// An order to place.
#[derive(Deserialize, Validate, JsonSchema)]
pub struct NewOrder {
    /// Where to send the books.
    pub address: Address,
    /// The books to send.
    #[rule(length = 1..=100)]
    pub lines: Vec<NewLine>,
}

/// Some copies of one book.
#[derive(Deserialize, Validate, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct NewLine {
    /// The book's id.
    pub book_id: i64,
    /// How many copies.
    #[rule(min = 1, max = 1000)]
    pub quantity: u32,
}

/// A delivery address.
#[derive(Serialize, Deserialize, Validate, JsonSchema)]
pub struct Address {
    /// The street and house number.
    #[rule(trim, length = 1..=200)]
    pub street: String,
    /// The town, with its postal code.
    #[rule(trim, length = 1..=100)]
    pub city: String,
    /// A country code of two letters, such as `FR`.
    #[rule(trim, uppercase, alpha, length = 2)]
    pub country: String,
}

/// An order that has been placed.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Order {
    /// The order's id.
    pub id: i64,
    /// The `X-Request-Id` that it was placed with.
    pub request_id: String,
    /// Where it was taken: `web`, `app` or `phone`.
    pub channel: String,
    /// Where the books go.
    pub address: Address,
    /// The books, as they were when the order was placed.
    pub lines: Vec<Line>,
    /// The discount code that was used.
    pub coupon: Option<String>,
    /// What the coupon took off, rounded down to a cent.
    pub discount_cents: i64,
    /// What is due after the discount, in cents.
    pub total_cents: i64,
    /// Whether `/orders/{id}/receipt` has a file.
    pub has_receipt: bool,
    /// When it was placed, in Unix seconds.
    pub placed_at: i64,
}

/// Some copies of one book, with their price.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Line {
    /// The book's id. The book may since have been deleted.
    pub book_id: i64,
    /// The book's title.
    pub title: String,
    /// How many copies.
    pub quantity: u32,
    /// The price of one copy, in cents.
    pub unit_price_cents: u32,
}

/// An order with its prices worked out, ready to store.
pub struct PricedOrder {
    pub user_id: i64,
    pub request_id: String,
    pub channel: String,
    pub address: Address,
    pub lines: Vec<Line>,
    pub coupon: Option<String>,
    pub discount_cents: i64,
    pub total_cents: i64,
}
