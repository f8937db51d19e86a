//! The SQL for users and their sessions.

use rusqlite::{Connection, OptionalExtension, Result, Row, params};

use super::model::User;

/// Returns `None` if the address is taken.
pub fn insert(db: &Connection, email: &str, name: &str, hash: &str) -> Result<Option<User>> {
    db.query_one(
        "INSERT INTO users (email, name, password_hash) VALUES (?, ?, ?)
         ON CONFLICT (email) DO NOTHING RETURNING *",
        [email, name, hash],
        user_from_row,
    )
    .optional()
}

pub fn find_with_password_hash(db: &Connection, email: &str) -> Result<Option<(User, String)>> {
    db.query_one("SELECT * FROM users WHERE email = ?", [email], |row| {
        Ok((user_from_row(row)?, row.get("password_hash")?))
    })
    .optional()
}

pub fn find_by_session(db: &Connection, token_hash: &[u8]) -> Result<Option<User>> {
    db.query_one(
        "SELECT users.* FROM sessions JOIN users ON users.id = user_id
         WHERE token_hash = ? AND expires_at > unixepoch()",
        [token_hash],
        user_from_row,
    )
    .optional()
}

/// Also clears out the sessions that have expired.
pub fn insert_session(
    db: &Connection,
    token_hash: &[u8],
    user_id: i64,
    lifetime_seconds: u32,
) -> Result<()> {
    db.execute("DELETE FROM sessions WHERE expires_at <= unixepoch()", [])?;
    db.execute(
        "INSERT INTO sessions (token_hash, user_id, expires_at) VALUES (?, ?, unixepoch() + ?)",
        params![token_hash, user_id, lifetime_seconds],
    )?;
    Ok(())
}

pub fn delete_session(db: &Connection, token_hash: &[u8]) -> Result<()> {
    db.execute("DELETE FROM sessions WHERE token_hash = ?", [token_hash])?;
    Ok(())
}

fn user_from_row(row: &Row) -> Result<User> {
    Ok(User {
        id: row.get("id")?,
        email: row.get("email")?,
        name: row.get("name")?,
    })
}
