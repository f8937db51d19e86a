//! The data. This module knows nothing of HTTP.

use serde::Serialize;

#[derive(Clone, Serialize)]
pub struct Book {
    pub title: &'static str,
    pub authors: Vec<&'static str>,
}

pub struct Store {
    books: Vec<Book>,
}

impl Store {
    pub fn with_samples() -> Self {
        let book = Book {
            title: "Good Omens",
            authors: vec!["Pratchett", "Gaiman"],
        };
        Self { books: vec![book] }
    }

    pub fn find(&self, id: usize) -> Option<Book> {
        self.books.get(id).cloned()
    }
}
