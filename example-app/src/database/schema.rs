//! The schema's versions, and the way from each to the next.

use std::fmt;

use rusqlite::{Connection, TransactionBehavior};

/// A file's `user_version` counts the steps that it has had. Add to the end; never edit a step.
const MIGRATIONS: &[&str] = &[include_str!("001_tables.sql")];

/// Written against the latest schema, and run only on a new file.
const SEED: &str = include_str!("seed.sql");

/// Marks a file as ours, in its `application_id`.
const APPLICATION_ID: i32 = i32::from_be_bytes(*b"BOOK");

/// Why a database file cannot be used. The file is left as it was.
#[derive(Debug)]
pub enum OpenError {
    /// A later release wrote the file, at this schema version.
    Newer(u32),
    /// The file is another program's database.
    Foreign,
    /// SQLite cannot read or write the file.
    Sqlite(rusqlite::Error),
}

/// Applies the steps that the file lacks: all of them, or none.
pub fn migrate(connection: &mut Connection) -> Result<(), OpenError> {
    let db = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    let is_new = !db.prepare("SELECT 1 FROM sqlite_schema")?.exists([])?;
    let owner: i32 = db.pragma_query_one(None, "application_id")?;
    if !is_new && owner != APPLICATION_ID {
        return Err(OpenError::Foreign);
    }

    let version: u32 = db.pragma_query_one(None, "user_version")?;
    let pending = MIGRATIONS
        .get(version as usize..)
        .ok_or(OpenError::Newer(version))?;
    for (step, reached) in pending.iter().zip(version + 1..) {
        db.execute_batch(step)?;
        db.pragma_update(None, "user_version", reached)?;
    }
    if is_new {
        db.pragma_update(None, "application_id", APPLICATION_ID)?;
        db.execute_batch(SEED)?;
    }
    Ok(db.commit()?)
}

impl fmt::Display for OpenError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Newer(version) => write!(
                f,
                "its schema is version {version}, and this program knows only up to {}. \
                 Run a newer release, or set DATABASE to another file.",
                MIGRATIONS.len()
            ),
            Self::Foreign => {
                f.write_str("it is not a bookshop database. Set DATABASE to another file.")
            }
            Self::Sqlite(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for OpenError {}

impl From<rusqlite::Error> for OpenError {
    fn from(error: rusqlite::Error) -> Self {
        Self::Sqlite(error)
    }
}
