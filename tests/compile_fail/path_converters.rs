use actix_controller::prelude::*;

struct Books;

#[controller]
impl Books {
    #[get("/a/{id:int}")]
    fn int(_id: u64) {}

    #[get("/b/{name:str}")]
    fn text(_name: String) {}

    #[get("/c/{file:path}")]
    fn rest(_file: String) {}

    #[get("/d/{id:uuid}")]
    fn uuid(_id: String) {}

    #[get("/e/{price:float}")]
    fn float(_price: f64) {}

    #[get("/f/{id:u32}")]
    fn rust_type(_id: u32) {}

    #[get("/{format:json}/{word:(?:int)}")]
    fn words_that_are_meant(_format: String, _word: String) {}
}

fn main() {
    let _ = Api::new().controller(Books);
}
