use actix_controller::prelude::*;

struct Audit;

struct Books;

#[controller("/books")]
impl Books {
    #[get("/a", wrap = Audit)]
    fn not_middleware() {}

    #[get("/b", guard = Audit)]
    fn not_a_guard() {}

    #[get("/c", envelope = Envelope::status)]
    fn envelope_not_called() {}

    #[get]
    fn list(&self) {}
}

fn main() {
    Books.list();
    let _ = Api::new().controller(Books);
}
