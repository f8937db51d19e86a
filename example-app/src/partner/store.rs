//! The SQL for partners' offers.

use rusqlite::{Connection, OptionalExtension, Result, Row, params};

use super::model::{Caller, Offer};

/// Returns the offer that now stands, or `None` if there is no such book.
pub fn submit(
    db: &Connection,
    caller: &Caller,
    book_id: i64,
    price_cents: u32,
) -> Result<Option<Offer>> {
    db.execute(
        "INSERT INTO offers (book_id, partner, price_cents, offered_at)
         SELECT id, ?, ?, ? FROM books WHERE id = ?
         ON CONFLICT DO UPDATE
         SET price_cents = excluded.price_cents, offered_at = excluded.offered_at
         WHERE excluded.offered_at > offered_at",
        params![caller.partner, price_cents, caller.timestamp, book_id],
    )?;
    db.query_one(
        "SELECT * FROM offers WHERE book_id = ? AND partner = ?",
        params![book_id, caller.partner],
        offer_from_row,
    )
    .optional()
}

pub fn list(db: &Connection, partner: &str) -> Result<Vec<Offer>> {
    db.prepare("SELECT * FROM offers WHERE partner = ? ORDER BY book_id")?
        .query_map([partner], offer_from_row)?
        .collect()
}

fn offer_from_row(row: &Row) -> Result<Offer> {
    Ok(Offer {
        book_id: row.get("book_id")?,
        price_cents: row.get("price_cents")?,
        offered_at: row.get("offered_at")?,
    })
}
