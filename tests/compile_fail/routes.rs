use actix_controller::prelude::*;

struct Books;

#[controller("/books", envlope = Envelope::status(), status = 201, rename_all = "camelcase")]
impl Books {
    #[get("/a", gaurd = actix_web::guard::Host("shop.example"))]
    fn misspelled_option() {}

    #[post("/b", status = 2001)]
    fn no_such_status() {}

    #[post("/c", consumes = "application/json")]
    fn media_type() {}

    #[route("/d")]
    fn no_method() {}

    #[route("/e", method = "get")]
    fn small_method() {}

    #[get("/f", method = "POST")]
    fn second_method() {}

    #[get("/g", hidden = true)]
    fn value_for_a_word() {}

    #[get("/h", rename_all = "camelCase")]
    fn option_of_the_controller() {}

    #[get = "/i"]
    fn equals_sign() {}

    #[get("/j", wrap = "actix_web::middleware::Logger::default()")]
    fn quoted_middleware() {}

    #[post("/k", body_limit = "1 MiB")]
    fn quoted_limit() {}

    #[GET("/l")]
    fn capitals() {}

    #[psot("/m")]
    fn misspelled_route(#[query] _page: u32) {}

    #[actix_web::get("/n")]
    fn route_of_actix(&self) {}

    fn no_route(#[query] _page: u32) {}

    #[get("/o")]
    #[rule(min = 1)]
    fn rule_on_the_method(_page: u32) {}

    #[post("/p")]
    fn changes(&mut self) {}

    #[post("/q")]
    fn consumes(self) {}

    #[get("/r")]
    fn generic<T: Default>() {}

    #[get]
    fn list(&self, #[query(default = 1)] page: u32) -> u32 {
        page
    }
}

#[controller]
struct Authors;

#[controller]
impl Clone for Authors {
    fn clone(&self) -> Self {
        Self
    }
}

fn main() {
    Books::no_route(Books.list(1));
    Books.changes();
    let _ = (Api::new().controller(Books), Authors.clone());
}
