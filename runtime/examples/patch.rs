//! A PATCH that can leave a field alone, set it or clear it.
//!
//! Start it with `cargo run --example patch`, and try:
//!
//! ```console
//! $ curl localhost:8080/book -X PATCH --json '{"title": "Persuasion"}'
//! {"title":"Persuasion","year":1815}
//! $ curl localhost:8080/book -X PATCH --json '{"year": null}'
//! {"title":"Persuasion","year":null}
//! $ curl localhost:8080/book -X PATCH -d year=1817
//! {"title":"Persuasion","year":1817}
//! $ curl localhost:8080/book -X PATCH -d year=
//! {"title":"Persuasion","year":null}
//! ```

use std::sync::Mutex;

use actix_controller::prelude::*;
use actix_web::{App, HttpServer};
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize)]
struct Book {
    title: String,
    year: Option<u16>,
}

#[derive(Deserialize, Validate)]
struct Changes {
    /// A client may leave the title out, but may not clear it.
    #[rule(not_null, trim, not_blank)]
    title: Option<String>,

    /// This is `None` if the year was left out, and `Some(None)` if it was `null`. A form has no
    /// `null`, so `empty_as_null` lets it send empty text instead.
    #[bind(empty_as_null)]
    #[rule(min = 1450)]
    year: Option<Option<u16>>,
}

struct Shelf {
    book: Mutex<Book>,
}

#[controller]
impl Shelf {
    #[patch("/book")]
    fn change(&self, #[body] changes: Changes) -> Book {
        let mut book = self.book.lock().unwrap();
        if let Some(title) = changes.title {
            book.title = title;
        }
        if let Some(year) = changes.year {
            book.year = year;
        }
        book.clone()
    }
}

fn api() -> Api {
    let book = Mutex::new(Book {
        title: "Emma".into(),
        year: Some(1815),
    });
    Api::new().controller(Shelf { book })
}

#[actix_web::main]
async fn main() -> std::io::Result<()> {
    let port = std::env::var("PORT").unwrap_or("8080".into());
    let api = api();
    let server = HttpServer::new(move || App::new().service(api.clone()));
    let server = server.bind(format!("127.0.0.1:{port}"))?;
    println!("Listening on http://{}", server.addrs()[0]);
    server.run().await
}

#[actix_web::test]
async fn null_clears_the_year_but_not_the_title() {
    use serde_json::json;

    let client = actix_controller::testing::Client::new(api()).await;
    let patch = async |changes| client.patch("/book").json(&changes).await.json();
    assert_eq!(
        patch(json!({})).await,
        json!({ "title": "Emma", "year": 1815 })
    );
    assert_eq!(
        patch(json!({ "year": null })).await,
        json!({ "title": "Emma", "year": null })
    );
    assert_eq!(
        patch(json!({ "title": null })).await["errors"][0]["code"],
        "not_null"
    );
}
