//! A route that is also an MCP tool.

use actix_controller::{Api, controller};

use crate::intake::Row;

struct Books;

#[controller]
impl Books {
    /// Find books by a part of their title.
    #[get("/books", tool)]
    async fn find(title: String, #[rule(max = 100)] limit: Option<u8>) -> Vec<Row> {
        Row::titled(&title, limit.unwrap_or(10))
    }
}

pub(super) fn whole() -> Api {
    Api::new().mcp("/mcp").controller(Books)
}
