//! No macro of ours runs here, so the fix is named where the type is mounted. Exporting `get` would
//! let it speak earlier, but would clash with `use actix_web::*`.

use actix_controller::prelude::*;

struct Books;

impl Books {
    #[get("/books")]
    fn list(&self) {}
}

fn main() {
    Books.list();
    let _ = Api::new().controller(Books);
}
