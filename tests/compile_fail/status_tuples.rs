use actix_controller::prelude::*;
use actix_web::http::StatusCode;

#[derive(serde::Serialize)]
struct Book;

struct Books;

#[controller("/books")]
impl Books {
    #[post("/a")]
    fn status_first() -> (StatusCode, Book) {
        (StatusCode::CREATED, Book)
    }

    #[post("/b")]
    async fn status_last() -> Result<(Book, StatusCode), ApiError> {
        Ok((Book, StatusCode::CREATED))
    }

    #[post]
    fn a_responder_of_actix() -> (String, StatusCode) {
        (String::new(), StatusCode::CREATED)
    }
}

fn main() {
    let _ = Api::new().controller(Books);
}
