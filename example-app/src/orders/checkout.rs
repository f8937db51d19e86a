//! The checks that need the database, and the prices.

use rusqlite::Connection;

use super::error::OrderError;
use super::model::{Line, NewOrder, Order, PricedOrder};
use super::store;
use crate::books;
use crate::stored_file::StoredFile;

/// Everything that a customer sent to place an order.
pub struct Checkout {
    pub user_id: i64,
    pub request_id: String,
    pub channel: String,
    pub coupon: Option<String>,
    pub order: NewOrder,
    pub receipt: Option<StoredFile>,
}

impl Checkout {
    /// Prices and stores the order. Nothing is written before the last check has passed.
    pub fn complete(self, db: &Connection) -> rusqlite::Result<Result<Order, OrderError>> {
        if let Some(order_id) = store::id_for_request(db, self.user_id, &self.request_id)? {
            return Ok(Err(OrderError::AlreadyPlaced { order_id }));
        }
        let percent_off = match &self.coupon {
            Some(code) => store::percent_off(db, code)?,
            None => Some(0),
        };
        let Some(percent_off) = percent_off else {
            return Ok(Err(OrderError::UnknownCoupon));
        };
        let mut lines = Vec::new();
        for line in self.order.lines {
            let book_id = line.book_id;
            let Some(book) = books::store::find(db, book_id)? else {
                return Ok(Err(OrderError::UnknownBook { book_id }));
            };
            lines.push(Line {
                book_id,
                title: book.title,
                quantity: line.quantity,
                unit_price_cents: book.price_cents,
            });
        }

        // The rules on prices, quantities and lines hold this to 10^13, so nothing overflows.
        let subtotal: i64 = lines
            .iter()
            .map(|line| i64::from(line.unit_price_cents) * i64::from(line.quantity))
            .sum();
        let discount_cents = subtotal * percent_off / 100;
        let order = PricedOrder {
            user_id: self.user_id,
            request_id: self.request_id,
            channel: self.channel,
            address: self.order.address,
            lines,
            coupon: self.coupon,
            discount_cents,
            total_cents: subtotal - discount_cents,
        };
        store::insert(db, &order, self.receipt.as_ref()).map(Ok)
    }
}
