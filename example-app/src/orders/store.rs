//! The SQL for orders, their receipts and coupons. A user finds only their own orders.

use rusqlite::{Connection, OptionalExtension, Result, params};

use super::model::{Address, Line, Order, PricedOrder};
use crate::stored_file::StoredFile;

pub fn percent_off(db: &Connection, coupon: &str) -> Result<Option<i64>> {
    let sql = "SELECT percent_off FROM coupons WHERE code = ?";
    db.query_one(sql, [coupon], |row| row.get(0)).optional()
}

pub fn id_for_request(db: &Connection, user_id: i64, request_id: &str) -> Result<Option<i64>> {
    let sql = "SELECT id FROM orders WHERE user_id = ? AND request_id = ?";
    db.query_one(sql, params![user_id, request_id], |row| row.get(0))
        .optional()
}

pub fn insert(db: &Connection, order: &PricedOrder, receipt: Option<&StoredFile>) -> Result<Order> {
    db.execute(
        "INSERT INTO orders (user_id, request_id, channel, street, city, country, coupon,
                             discount_cents, total_cents)
         VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
        params![
            order.user_id,
            order.request_id,
            order.channel,
            order.address.street,
            order.address.city,
            order.address.country,
            order.coupon,
            order.discount_cents,
            order.total_cents
        ],
    )?;
    let id = db.last_insert_rowid();
    for (line, position) in order.lines.iter().zip(0_i64..) {
        db.execute(
            "INSERT INTO order_lines (order_id, position, book_id, title, quantity,
                                      unit_price_cents)
             VALUES (?, ?, ?, ?, ?, ?)",
            params![
                id,
                position,
                line.book_id,
                line.title,
                line.quantity,
                line.unit_price_cents
            ],
        )?;
    }
    if let Some(receipt) = receipt {
        db.execute(
            "INSERT INTO receipts (order_id, name, content_type, bytes) VALUES (?, ?, ?, ?)",
            params![id, receipt.name, receipt.content_type, receipt.bytes],
        )?;
    }
    get(db, order.user_id, id)
}

pub fn find(db: &Connection, user_id: i64, id: i64) -> Result<Option<Order>> {
    get(db, user_id, id).optional()
}

pub fn receipt(db: &Connection, order_id: i64) -> Result<Option<StoredFile>> {
    let sql = "SELECT * FROM receipts WHERE order_id = ?";
    db.query_one(sql, [order_id], StoredFile::from_row)
        .optional()
}

fn get(db: &Connection, user_id: i64, id: i64) -> Result<Order> {
    let sql = "SELECT *, EXISTS (SELECT 1 FROM receipts WHERE order_id = orders.id) AS has_receipt
               FROM orders WHERE user_id = ? AND id = ?";
    db.query_one(sql, [user_id, id], |row| {
        Ok(Order {
            id,
            request_id: row.get("request_id")?,
            channel: row.get("channel")?,
            address: Address {
                street: row.get("street")?,
                city: row.get("city")?,
                country: row.get("country")?,
            },
            lines: lines(db, id)?,
            coupon: row.get("coupon")?,
            discount_cents: row.get("discount_cents")?,
            total_cents: row.get("total_cents")?,
            has_receipt: row.get("has_receipt")?,
            placed_at: row.get("placed_at")?,
        })
    })
}

fn lines(db: &Connection, order_id: i64) -> Result<Vec<Line>> {
    db.prepare("SELECT * FROM order_lines WHERE order_id = ? ORDER BY position")?
        .query_map([order_id], |row| {
            Ok(Line {
                book_id: row.get("book_id")?,
                title: row.get("title")?,
                quantity: row.get("quantity")?,
                unit_price_cents: row.get("unit_price_cents")?,
            })
        })?
        .collect()
}
