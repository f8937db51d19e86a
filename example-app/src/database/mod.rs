//! The SQLite file, and the way to query it without blocking a worker.

mod schema;

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use actix_web::web;
use rusqlite::Connection;

pub use self::schema::OpenError;
use crate::server_error::ServerError;

/// A handle on the shop's database. Its clones share one connection.
#[derive(Clone)]
pub struct Database {
    connection: Arc<Mutex<Connection>>,
}

impl Database {
    /// Opens the file, creating it or bringing its schema up to date as needed.
    pub fn open(path: &Path) -> Result<Self, OpenError> {
        let mut connection = Connection::open(path)?;
        connection.pragma_update(None, "foreign_keys", true)?;
        schema::migrate(&mut connection)?;
        Ok(Self {
            connection: Arc::new(Mutex::new(connection)),
        })
    }

    /// Runs `queries` as one transaction on actix's blocking pool. An SQL error is a 500.
    pub(crate) async fn run<T: Send + 'static>(
        &self,
        queries: impl FnOnce(&Connection) -> rusqlite::Result<T> + Send + 'static,
    ) -> Result<T, ServerError> {
        let connection = Arc::clone(&self.connection);
        web::block(move || {
            // A panic rolls its transaction back, so the connection is still sound.
            let mut connection = connection.lock().unwrap_or_else(PoisonError::into_inner);
            let transaction = connection.transaction()?;
            let value = queries(&transaction)?;
            transaction.commit()?;
            Ok(value)
        })
        .await?
    }
}
