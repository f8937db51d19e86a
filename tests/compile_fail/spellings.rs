//! Options and attributes that are spelled as they are somewhere else.

use actix_controller::prelude::*;

#[derive(Debug, thiserror::Error, ApiError)]
#[error("no")]
enum Missing {
    #[api_error(404)]
    Book,
    #[api_error(410, kind = "gone")]
    Author,
}

#[derive(serde::Deserialize, Validate)]
struct Paging {
    #[bind(default = 1)]
    page: u32,
    #[bind(max = 100)]
    size: u32,
}

struct Books;

#[controller]
impl Books {
    #[post("/books", 201)]
    fn create() {}

    #[get("/books")]
    fn list(_paging: Paging) -> Result<(), Missing> {
        Ok(())
    }
}

fn main() {
    let _ = Api::new().controller(Books);
}
