use actix_controller::prelude::*;

#[derive(Debug, thiserror::Error, ApiError)]
#[error("no")]
enum Mistakes {
    #[api_error(status = 200)]
    OutOfRange,
    #[api_error(status = 409, data)]
    DataOfATuple(u32),
    #[api_error(transparent)]
    TwoFields(ApiError, u32),
    #[api_error(status = 409, feild = "email")]
    Misspelled,
    #[api_error(kind = "gone")]
    NoStatus,
    #[api_error(transparent)]
    NotOurs(std::io::Error),
}

#[derive(Debug, ApiError)]
#[api_error(status = 404)]
struct NoDisplay;

struct Books;

#[controller]
impl Books {
    #[get("/a")]
    fn a() -> Result<(), Mistakes> {
        Ok(())
    }

    #[get("/b")]
    fn b() -> Result<(), NoDisplay> {
        Ok(())
    }

    #[get("/c", errors(200))]
    fn c() {}
}

fn main() {
    let _ = Api::new().controller(Books);
}
