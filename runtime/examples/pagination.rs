//! Pages of a list, with a total in the body and a `Link` header to the next page.
//!
//! Start it with `cargo run --example pagination`, and try:
//!
//! ```console
//! $ curl -i 'localhost:8080/books?limit=2'
//! HTTP/1.1 200 OK
//! link: </books?offset=2&limit=2>; rel="next"
//!
//! {"total":3,"books":["Dune","Emma"]}
//! $ curl 'localhost:8080/books?offset=2&limit=2'
//! {"total":3,"books":["Ulysses"]}
//! ```

use actix_controller::{IntoReply, Operation, prelude::*};
use actix_web::{App, HttpRequest, HttpServer};

/// A part of a list. The items are sent and documented as if the method had returned them.
struct Page<T> {
    items: Vec<T>,
    /// The offset of the next page, if there is one.
    next: Option<usize>,
}

impl<T: Clone> Page<T> {
    fn of(all: &[T], offset: usize, limit: usize) -> Self {
        Self {
            items: all.iter().skip(offset).take(limit).cloned().collect(),
            next: Some(offset.saturating_add(limit)).filter(|next| *next < all.len()),
        }
    }
}

impl<T> IntoReply for Page<T> {
    type Value = Vec<T>;

    fn into_reply(self, request: &HttpRequest) -> Result<Reply<Vec<T>>, ApiError> {
        let reply = Reply::new(self.items);
        let Some(next) = self.next else {
            return Ok(reply);
        };
        // The link keeps the request's other parameters, such as a filter.
        let pairs = request.query_string().split('&');
        let others = pairs.filter(|pair| !pair.is_empty() && !pair.starts_with("offset="));
        let others: String = others.flat_map(|pair| ["&", pair]).collect();
        let link = format!("<{}?offset={next}{others}>; rel=\"next\"", request.path());
        Ok(reply.header("link", link))
    }

    fn describe(operation: &mut Operation) {
        operation.header("Link", "The next page, unless this is the last.");
    }
}

struct Books {
    titles: Vec<&'static str>,
}

#[controller("/books")]
impl Books {
    /// A `&mut` argument is an output: the method sets it, and it goes into the reply.
    #[get(returns = "books")]
    fn list(
        &self,
        #[query(default = 0)] offset: usize,
        #[query(default = 20)]
        #[rule(min = 1, max = 100)]
        limit: usize,
        total: &mut usize,
    ) -> Page<&'static str> {
        *total = self.titles.len();
        Page::of(&self.titles, offset, limit)
    }
}

fn api() -> Api {
    let titles = vec!["Dune", "Emma", "Ulysses"];
    Api::new().controller(Books { titles })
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
async fn every_page_but_the_last_links_to_the_next() {
    use serde_json::json;

    let client = actix_controller::testing::Client::new(api()).await;
    let first = client.get("/books?limit=2").await;
    assert_eq!(
        first.json(),
        json!({ "books": ["Dune", "Emma"], "total": 3 })
    );
    assert_eq!(
        first.header("link"),
        Some(r#"</books?offset=2&limit=2>; rel="next""#)
    );

    let last = client.get("/books?offset=2&limit=2").await;
    assert_eq!(last.json()["books"], json!(["Ulysses"]));
    assert_eq!(last.header("link"), None);
}
