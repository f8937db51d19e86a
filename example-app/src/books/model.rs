//! Books as clients send and see them.

use actix_controller::Validate;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A book in the catalogue.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Book {
    /// Never given to another book, even after this one is deleted.
    pub id: i64,
    /// The title.
    pub title: String,
    /// The author's name.
    pub author: String,
    /// The price in cents: 999 is 9.99.
    pub price_cents: u32,
    /// The year of first publication.
    pub year: Option<u16>,
    /// What the book is about.
    pub description: Option<String>,
    /// Whether `/books/{id}/cover` has a picture.
    pub has_cover: bool,
}

/// A book to add.
#[derive(Deserialize, Validate, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct NewBook {
    /// The title.
    #[rule(trim, length = 1..=200)]
    pub title: String,
    /// The author's name.
    #[rule(trim, length = 1..=200)]
    pub author: String,
    /// The price in cents: 999 is 9.99.
    #[rule(min = 1, max = 100_000_000)]
    pub price_cents: u32,
    /// The year of first publication.
    #[rule(min = 1, max = 9999)]
    pub year: Option<u16>,
    /// What the book is about.
    #[rule(trim, length = ..=2000)]
    pub description: Option<String>,
}

/// The fields to change. An unknown one is refused, so a misspelling cannot pass for a change.
#[derive(Deserialize, Validate, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct BookChanges {
    /// A new title.
    #[rule(trim, length = 1..=200)]
    pub title: Option<String>,
    /// A new author's name.
    #[rule(trim, length = 1..=200)]
    pub author: Option<String>,
    /// A new price in cents.
    #[rule(min = 1, max = 100_000_000)]
    pub price_cents: Option<u32>,
    /// A new year, or `null` to clear it.
    #[rule(min = 1, max = 9999)]
    pub year: Option<Option<u16>>,
    /// A new description, or `null` to clear it.
    #[rule(trim, length = ..=2000)]
    pub description: Option<Option<String>>,
}

impl BookChanges {
    /// The book with these changes made.
    pub fn apply(self, book: Book) -> Book {
        Book {
            title: self.title.unwrap_or(book.title),
            author: self.author.unwrap_or(book.author),
            price_cents: self.price_cents.unwrap_or(book.price_cents),
            year: self.year.unwrap_or(book.year),
            description: self.description.unwrap_or(book.description),
            ..book
        }
    }
}
