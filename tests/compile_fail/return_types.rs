use actix_controller::prelude::*;
use actix_web::HttpResponse;

#[derive(Default)]
struct Book;

#[derive(serde::Serialize)]
struct Total(u64);

struct Books;

#[controller("/books")]
impl Books {
    #[get("/a")]
    fn not_serialisable() -> Book {
        Book
    }

    #[get("/b")]
    async fn not_serialisable_inside() -> Result<Option<Vec<Book>>, ApiError> {
        Ok(None)
    }

    #[get("/c")]
    async fn text_as_an_error() -> Result<u32, String> {
        Ok(1)
    }

    #[get("/d")]
    fn body_output_with_a_responder(_total: &mut u64) -> HttpResponse {
        HttpResponse::Ok().finish()
    }

    #[get("/e")]
    fn output_that_is_not_serialisable(_newest: &mut Book) {}

    #[get("/f")]
    fn output_without_a_default(_total: &mut Total) {}

    #[get("/g")]
    fn header_that_cannot_be_shown(#[out(header = "X-Ids")] _ids: &mut Vec<u32>) {}

    #[get("/h")]
    fn status_of_another_type(#[out(status)] _status: &mut u32) {}

    #[get]
    fn count(&self) -> Total {
        Total(1)
    }
}

fn main() {
    let _ = (Books.count(), Api::new().controller(Books));
}
