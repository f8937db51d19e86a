use actix_controller::prelude::*;
use actix_web::{HttpRequest, web};

struct Colour;

#[derive(serde::Deserialize)]
struct Shelf;

#[derive(serde::Deserialize)]
struct Client {
    _version: u32,
}

fn parse_colour(_: &str) -> Result<Colour, String> {
    Ok(Colour)
}

struct Books;

#[controller("/books", common = Client)]
impl Books {
    #[get("/a")]
    fn neither_data_nor_an_extractor(_colour: Colour) {}

    #[get("/b")]
    fn not_data(#[query] _colours: Vec<Colour>) {}

    #[get("/c")]
    fn extractor_with_a_source(#[query] _request: HttpRequest) {}

    #[get("/d")]
    fn not_an_extractor(#[inject] _shelf: Shelf) {}

    #[get("/e")]
    fn rule_on_an_extractor(#[rule(check = |_| Ok::<(), String>(()))] _stock: web::Data<u32>) {}

    #[get("/f")]
    fn rule_on_a_wrapped_value(#[rule(min = 1)] _id: web::Path<u32>) {}

    #[post("/g")]
    fn not_a_file(#[file] _cover: String) {}

    #[get("/h")]
    fn no_default(#[query(default)] _shelf: Shelf) {}

    #[get("/i")]
    fn default_of_another_type(#[query(default = true)] _page: u32) {}

    #[get("/j")]
    fn parser_of_another_type(#[query(parse = parse_colour)] _page: u32) {}

    #[get("/k")]
    fn misspelled_type(_page: Option<Shelve>) {}

    #[get]
    fn list(&self, #[query(parse = parse_colour)] _colour: Colour) {}
}

fn main() {
    Books.list(Colour);
    let _ = Api::new().controller(Books);
}
