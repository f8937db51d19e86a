//! Of two patterns with text beside their variables, the one with more text wins.

use actix_controller::prelude::*;

use crate::support::client;
use crate::table::expect;

struct Files;

#[controller]
impl Files {
    #[get("/{name}.{ext}")]
    fn any(name: &str, ext: &str) -> String {
        format!("{name} as {ext}")
    }

    #[get("/{name}.json")]
    fn json(name: String) -> String {
        name
    }
}

#[actix_web::test]
async fn the_order_of_declaration_does_not_matter() {
    let rows = [("GET /a.json", r#""a""#), ("GET /a.xml", r#""a as xml""#)];
    expect(&client(Files).await, &rows).await;
}
