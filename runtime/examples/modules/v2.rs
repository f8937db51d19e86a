//! Version 2, which sends a book as the store holds it.

use std::sync::Arc;

use actix_controller::prelude::*;

use crate::health::Health;
use crate::store::{Book, Store};

struct Books(Arc<Store>);

#[controller("/books")]
impl Books {
    #[get("/{id}")]
    fn show(&self, id: usize) -> Option<Book> {
        self.0.find(id)
    }
}

pub fn api(store: Arc<Store>) -> Api {
    Api::new()
        .prefix("/v2")
        .controller(Books(store))
        .controller(Health)
}
