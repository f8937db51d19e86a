//! A syntax error is the only error, because the rest of its block still expands.

use actix_controller::prelude::*;

struct Me;

#[extractor]
impl Me {
    fn load(#[credential(bearer)] token: &str) -> Option<Self> {
        let is_known = token == "t0ken"
        is_known.then_some(Self)
    }
}

struct Books;

#[controller("/books")]
impl Books {
    const FIRST: u32 = { 1 } + 0;

    #[get]
    fn list(_me: Me, #[query(default = 1)] page: u32) -> u32 {
        let next = page + Self::FIRST
        next
    }

    #[post]
    fn create(#[rule(not_blank)] title: String) -> String {
        title
    }

    #[get("/count")]
    fn count(&self, #[query] title: String) -> usize {
        title.
        self.len()
    }
}

struct Authors;

#[controller("/authors")]
impl Authors {
    #[get]
    fn list(#[query] _page: u32 _size: u32) {}

    #[get("/{id}")]
    fn show(#[path] id: u32) -> u32 {
        id
    }
}

fn main() {
    let _ = Api::new().controller(Books).controller(Authors);
}
