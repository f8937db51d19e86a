use actix_controller::{JsonLines, prelude::*, ws::WebSocket};

#[derive(serde::Deserialize)]
struct Row {
    _id: u8,
}

struct Imports;

#[controller]
impl Imports {
    #[post("/rows")]
    fn rows(_rows: JsonLines<Row>) {}

    #[get("/socket")]
    fn socket(_socket: WebSocket<Row, u8>) {}
}

fn main() {}
