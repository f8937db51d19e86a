use actix_controller::prelude::*;

struct NoFunction;

#[extractor]
impl NoFunction {}

struct TwoFunctions;

#[extractor]
impl TwoFunctions {
    fn one() -> Self {
        Self
    }

    fn two() {}
}

struct Output;

#[extractor]
impl Output {
    fn load(_total: &mut u32) -> Self {
        Self
    }
}

struct WrongReturn;

#[extractor]
impl WrongReturn {
    async fn load() -> u32 {
        1
    }
}

struct WrongCredentials;

#[extractor]
impl WrongCredentials {
    fn load(#[credential(baerer)] _token: &str) -> Self {
        Self
    }
}

struct Me;

#[extractor]
impl Me {
    fn load(#[credential(bearer)] _token: &str) -> Self {
        Self
    }
}

struct Books;

#[controller]
impl Books {
    #[get("/a")]
    fn credential_on_a_method(#[credential(bearer)] _token: &str) {}

    #[get("/b", require(Me, "books:read"))]
    fn no_scopes() {}

    #[get("/c", require(Option<Me>))]
    fn optional() {}

    #[get("/d")]
    fn uses(_a: NoFunction, _b: TwoFunctions, _c: Output, _d: WrongReturn, _e: WrongCredentials) {}
}

fn main() {
    let _ = Api::new().controller(Books);
}
