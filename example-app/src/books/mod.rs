//! The catalogue: replies without an envelope, and failures as problem JSON.

mod import;
mod model;
mod pages;
pub mod store;

use actix_controller::prelude::*;
use actix_controller::{Events, JsonLines};
use tokio::sync::watch;

use self::import::{ImportReport, import};
pub use self::model::Book;
use self::model::{BookChanges, NewBook};
use self::pages::books_after;
use crate::database::Database;
use crate::server_error::ServerError;
use crate::stored_file::StoredFile;

pub struct Books {
    database: Database,
    /// Wakes the feeds when a book is added.
    arrivals: watch::Sender<()>,
}

/// The catalogue. It needs no sign-in.
#[controller("/books")]
impl Books {
    pub fn new(database: Database) -> Self {
        Self {
            database,
            arrivals: watch::Sender::new(()),
        }
    }

    /// List books, newest first.
    #[get(tool)]
    async fn list(
        &self,
        /// Text to find in the title or the author. The case of A to Z is ignored.
        #[query(default)]
        #[rule(trim, length = ..=200)]
        q: String,
        /// How many books to skip.
        #[query(default = 0)]
        offset: u32,
        /// The most books to return.
        #[query(default = 10)]
        #[rule(min = 1, max = 100)]
        limit: u32,
        /// How many books match, on all pages.
        total: &mut i64,
    ) -> Result<Vec<Book>, ServerError> {
        let page = self
            .database
            .run(move |db| store::search(db, &q, offset, limit))
            .await?;
        *total = page.total;
        Ok(page.books)
    }

    /// Follow new books, as server-sent events named `book`.
    #[get("/feed")]
    async fn feed(
        &self,
        /// The id of the last book that was seen. Without it, the feed starts with the next new one.
        #[header(name = "Last-Event-ID")]
        last_seen: Option<i64>,
    ) -> Result<Events<Book>, ServerError> {
        let arrivals = self.arrivals.subscribe();
        let after = match last_seen {
            Some(id) => id,
            None => self.database.run(store::newest_id).await?,
        };
        let books = books_after(self.database.clone(), after, Some(arrivals));
        Ok(Events::try_new(books).name(|_| "book").id(|book| book.id))
    }

    /// Export all books as JSON Lines, oldest first.
    #[get("/export")]
    fn export(&self) -> JsonLines<Book> {
        JsonLines::try_new(books_after(self.database.clone(), 0, None))
    }

    /// Import books from JSON Lines, such as those of an export.
    ///
    /// A bad line is passed over, and is reported. If the body breaks off, the books before that stay, and the
    /// failure's `data` has the report so far.
    #[post("/import")]
    async fn import(&self, books: JsonLines<NewBook>) -> Result<ImportReport, ApiError> {
        let mut report = ImportReport::default();
        match import(&self.database, &self.arrivals, books, &mut report).await {
            Ok(()) => Ok(report),
            Err(error) => Err(error.with_data(report)),
        }
    }

    /// Show one book.
    #[get("/{id}", tool)]
    async fn show(
        &self,
        /// The book's id.
        id: i64,
    ) -> Result<Option<Book>, ServerError> {
        self.database.run(move |db| store::find(db, id)).await
    }

    /// Add a book.
    ///
    /// Send JSON, XML or a form, or multipart to include a cover.
    #[post(status = 201, tool = "add_book")]
    async fn create(
        &self,
        #[body] book: NewBook,
        /// A PNG, JPEG, GIF or WebP picture of up to 5 MiB.
        #[rule(size = ..=5_242_880, mime("image/png", "image/jpeg", "image/gif", "image/webp"))]
        cover: Option<Upload>,
        /// Where the new book is.
        #[out(header = "Location")]
        location: &mut String,
    ) -> Result<Book, ServerError> {
        let cover = StoredFile::read_optional(cover).await?;
        let book = self
            .database
            .run(move |db| store::insert(db, &book, cover.as_ref()))
            .await?;
        self.arrivals.send_replace(());
        *location = format!("/books/{}", book.id);
        Ok(book)
    }

    /// Change a book.
    ///
    /// A field that is left out keeps its value. `null` clears `year` or `description`.
    #[patch("/{id}")]
    async fn update(
        &self,
        /// The book's id.
        id: i64,
        #[body] changes: BookChanges,
    ) -> Result<Option<Book>, ServerError> {
        self.database
            .run(move |db| store::update(db, id, changes))
            .await
    }

    /// Delete a book and its cover.
    #[delete("/{id}")]
    async fn delete(
        &self,
        /// The book's id.
        id: i64,
    ) -> Result<Option<()>, ServerError> {
        let deleted = self
            .database
            .run(move |db| store::delete(db, &[id]))
            .await?;
        Ok((deleted > 0).then_some(()))
    }

    /// Delete several books, and say how many there were.
    #[delete(returns = "deleted")]
    async fn delete_many(
        &self,
        /// The books' ids, as in `ids=1,2,3`. Unknown ones are passed over.
        #[query(split)]
        #[rule(length = 1..=100)]
        ids: Vec<i64>,
    ) -> Result<usize, ServerError> {
        self.database.run(move |db| store::delete(db, &ids)).await
    }

    /// Set or replace a book's cover.
    #[put("/{id}/cover")]
    async fn set_cover(
        &self,
        /// The book's id.
        id: i64,
        /// A PNG, JPEG, GIF or WebP picture of up to 5 MiB.
        #[rule(size = ..=5_242_880, mime("image/png", "image/jpeg", "image/gif", "image/webp"))]
        cover: Upload,
    ) -> Result<Option<Book>, ServerError> {
        let cover = StoredFile::read(&cover).await?;
        self.database
            .run(move |db| {
                store::set_cover(db, id, &cover)?;
                store::find(db, id)
            })
            .await
    }

    /// Download a book's cover.
    #[get(
        "/{id}/cover",
        produces = "image/*",
        produces = "application/octet-stream"
    )]
    async fn cover(
        &self,
        /// The book's id.
        id: i64,
    ) -> Result<Option<StoredFile>, ServerError> {
        self.database.run(move |db| store::cover(db, id)).await
    }
}
