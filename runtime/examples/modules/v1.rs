//! Version 1, whose clients expect an envelope and a single author.

use std::sync::Arc;

use actix_controller::prelude::*;
use serde::Serialize;

use crate::health::Health;
use crate::store::Store;

#[derive(Serialize)]
struct OldBook {
    title: &'static str,
    author: String,
}

struct Books(Arc<Store>);

// Version 2 has a `Books` too. With `name`, `url_for` can tell `OldBooks.show` from `Books.show`.
#[controller("/books", name = "OldBooks")]
impl Books {
    #[get("/{id}")]
    fn show(&self, id: usize) -> Option<OldBook> {
        let book = self.0.find(id)?;
        Some(OldBook {
            title: book.title,
            author: book.authors.join(", "),
        })
    }
}

pub fn api(store: Arc<Store>) -> Api {
    Api::new()
        .prefix("/v1")
        .envelope(Envelope::code())
        .controller(Books(store))
        .controller(Health)
}
