use actix_controller::prelude::*;

struct Books;

#[controller("/shops/{shop}")]
impl Books {
    #[get("books")]
    fn no_slash() {}

    #[get("/{id")]
    fn unclosed(_id: u64) {}

    #[get("/id}")]
    fn unopened(_id: u64) {}

    #[get("/:id")]
    fn colon(_id: u64) {}

    #[get("/{book-id}")]
    fn dash(_book_id: u64) {}

    #[get("/search?q={q}")]
    fn query(_q: String) {}

    #[get("/{id}/{id}")]
    fn twice(_id: u64) {}

    #[get("/{shop}")]
    fn twice_with_the_prefix() {}

    #[get("/{id:[0-9}")]
    fn bad_pattern(_id: u64) {}

    #[get("/{rest}*/edit")]
    fn rest_in_the_middle(_rest: String) {}

    #[get("/{book_id}/cover")]
    fn no_such_variable(#[path] _bok_id: u64) {}

    #[get("/{id}")]
    fn show(id: u64) -> u64 {
        id
    }

    #[get("/{isbn}/")]
    fn same_route(_isbn: String) {}

    #[get(SALE)]
    fn constant() {}

    #[get(path = "/new")]
    fn named() {}

    #[get(/old)]
    fn unquoted() {}
}

struct Authors;

#[controller("authors/{author}")]
impl Authors {
    #[get]
    fn show(#[path] _author: u64) {}
}

fn main() {
    Books::unclosed(Books::show(1));
    let _ = Api::new().controller(Books).controller(Authors);
}
