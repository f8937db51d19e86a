use actix_controller::Scopes;
use actix_controller::prelude::*;

struct AlwaysSomeone;

#[extractor(auth)]
impl AlwaysSomeone {
    fn current() -> Result<Self, ApiError> {
        Ok(Self)
    }
}

struct Me;

#[extractor(auth = true)]
impl Me {
    fn current() -> Option<Self> {
        None
    }
}

impl Scopes for Me {
    fn allows(&self, _: &str) -> bool {
        true
    }
}

const LEVEL: u8 = 1;

struct Books;

#[controller]
impl Books {
    #[get("/a", require(Me, AlwaysSomeone))]
    fn two_extractors() {}

    #[get("/b", require(Me, LEVEL))]
    fn scope_is_no_text() {}

    #[post("/c", any_origin = "https://example.com")]
    fn origin_on_a_route() {}
}

fn main() {
    let _ = Api::new().controller(Books);
}
