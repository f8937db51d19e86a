use actix_controller::prelude::*;
use actix_web::Either;

#[derive(Debug, thiserror::Error, ApiError)]
enum Error {
    #[error("a")]
    #[api_error(status = 429, header("Retry-After" = second))]
    NoSuchField { seconds: u32 },
    #[error("b")]
    #[api_error(status = 429, header("Retry After" = "1"))]
    BadName,
    #[error("c")]
    #[api_error(status = 429, header("X-Ids" = ids))]
    NotDisplay { ids: Vec<u8> },
    #[error("d")]
    #[api_error(status = 503, expose)]
    WithCause(#[from] std::io::Error),
    #[error(transparent)]
    #[api_error(status = 503, expose)]
    Transparent(std::fmt::Error),
}

struct NoError;

struct Books;

#[controller]
impl Books {
    #[get("/a")]
    fn neither_side(&self) -> Either<NoError, u8> {
        Either::Right(1)
    }

    #[get("/b")]
    fn no_error() -> Result<(), NoError> {
        Ok(())
    }

    #[get("/c")]
    fn text_as_an_error() -> Result<(), &'static str> {
        Ok(())
    }

    #[get("/d")]
    fn not_shared(self: std::rc::Rc<Self>) {}

    #[get("/e")]
    fn empty_header(#[header(empty_as_null)] _x_year: Option<u16>) {}

    #[post("/f", consumes = "image/png; q=1")]
    fn with_parameter(_image: actix_web::web::Bytes) {}
}

fn main() {
    let _ = Api::new().controller(Books);
}
