//! What a partner can do. None of it mentions the signature: the filter has checked it.

use actix_controller::prelude::*;

use super::model::{Caller, Offer};
use super::{signature, store};
use crate::books::{self, Book};
use crate::database::Database;
use crate::server_error::ServerError;

pub struct Site;

/// What needs no signature.
#[controller("/partner", auto, open)]
impl Site {
    /// Tell the server's time in Unix seconds, to set a caller's clock by.
    #[get]
    pub fn index() -> i64 {
        signature::now()
    }
}

pub struct Catalog {
    pub database: Database,
}

/// The books that the shop sells.
#[controller("/partner", auto)]
impl Catalog {
    /// Find books, newest first and 100 at a time.
    pub async fn search(
        &self,
        /// Text to find in the title or the author.
        #[bind(default)]
        #[rule(trim, length = ..=200)]
        q: String,
        /// How many books to skip.
        #[bind(default = 0)]
        offset: u32,
        /// How many books match, on all pages.
        total: &mut i64,
    ) -> Result<Vec<Book>, ServerError> {
        let page = self
            .database
            .run(move |db| books::store::search(db, &q, offset, 100))
            .await?;
        *total = page.total;
        Ok(page.books)
    }
}

pub struct Offers {
    pub database: Database,
}

/// The prices at which partners would supply books.
#[controller("/partner", auto, rename_all = "camelCase")]
impl Offers {
    /// Offer a book at a price, and return the offer that now stands.
    ///
    /// The call with the latest `timestamp` wins, so a replay cannot bring an old price back.
    #[post]
    pub async fn submit(
        &self,
        #[common] caller: Caller,
        /// The book's id.
        book_id: i64,
        /// The price of one copy, in cents.
        #[rule(min = 1, max = 100_000_000)]
        price_cents: u32,
    ) -> Result<Option<Offer>, ServerError> {
        self.database
            .run(move |db| store::submit(db, &caller, book_id, price_cents))
            .await
    }

    /// List the caller's offers, by book.
    pub async fn list(&self, #[common] caller: Caller) -> Result<Vec<Offer>, ServerError> {
        self.database
            .run(move |db| store::list(db, &caller.partner))
            .await
    }
}
