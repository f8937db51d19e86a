//! How an object shares a request with the path and the other arguments.

use std::collections::BTreeMap;

use actix_controller::prelude::*;
use serde::{Deserialize, Serialize};

use crate::support::client;
use crate::table::expect;

#[derive(Deserialize, Serialize)]
struct Book {
    id: Option<u32>,
    title: String,
}

#[derive(Deserialize, Serialize, Validate)]
struct CheckedBook {
    id: Option<u32>,
    title: String,
}

#[derive(Deserialize, Serialize)]
struct Paging {
    page: u32,
}

struct Books;

#[controller]
impl Books {
    #[post("/users/{id}/books")]
    fn add(id: u32, book: Book) -> (u32, Book) {
        (id, book)
    }

    #[post("/books")]
    fn copy(book: Book, #[query] id: u32) -> (u32, Book) {
        (id, book)
    }

    #[put("/plain/{id}")]
    fn replace(book: Book) -> Book {
        book
    }

    #[put("/checked/{id}")]
    fn replace_checked(book: CheckedBook) -> CheckedBook {
        book
    }

    #[post("/search")]
    fn search(book: Book, paging: Paging) -> (Book, Paging) {
        (book, paging)
    }

    #[get("/shelves/{shelf}")]
    fn filter(
        shelf: u32,
        page: u32,
        rest: BTreeMap<String, String>,
    ) -> (u32, u32, BTreeMap<String, String>) {
        (shelf, page, rest)
    }
}

#[actix_web::test]
async fn a_path_variable_or_query_key_of_another_argument_is_not_offered() {
    let rows = [
        (
            r#"POST /users/5/books {"title":"Emma"}"#,
            r#"[5,{"id":null,"title":"Emma"}]"#,
        ),
        (
            r#"POST /users/5/books {"id":9,"title":"Emma"}"#,
            r#"[5,{"id":9,"title":"Emma"}]"#,
        ),
        (
            "POST /users/5/books title=Emma",
            r#"[5,{"id":null,"title":"Emma"}]"#,
        ),
        (
            r#"POST /users/5/books {"book":{"title":"Emma"}}"#,
            r#"[5,{"id":null,"title":"Emma"}]"#,
        ),
        (
            "POST /books?id=5&title=Emma",
            r#"[5,{"id":null,"title":"Emma"}]"#,
        ),
        (
            "POST /books?id=5 id=9&title=Emma",
            r#"[5,{"id":9,"title":"Emma"}]"#,
        ),
        (
            "GET /shelves/2?page=3&genre=verse",
            r#"[2,3,{"genre":"verse"}]"#,
        ),
    ];
    expect(&client(Books).await, &rows).await;
}

#[actix_web::test]
async fn a_free_path_variable_fills_its_field_in_both_shapes() {
    let client = client(Books).await;
    for path in ["/plain", "/checked"] {
        for rest in [
            r#" {"title":"Emma"}"#,
            r#" {"id":9,"title":"Emma"}"#,
            r#" {"book":{"title":"Emma"}}"#,
            r#" {"book":{"id":9,"title":"Emma"}}"#,
            " book[id]=9&book[title]=Emma",
            r#" book={"id":9,"title":"Emma"}"#,
            "?id=9&title=Emma",
            "?book.id=9&book.title=Emma",
        ] {
            expect(
                &client,
                &[(&format!("PUT {path}/5{rest}"), r#"{"id":5,"title":"Emma"}"#)],
            )
            .await;
        }
        let request = format!(r#"PUT {path}/x {{"book":{{"id":9,"title":"Emma"}}}}"#);
        expect(&client, &[(&request, "400 path id invalid")]).await;
    }
}

#[actix_web::test]
async fn two_objects_each_choose_their_shape() {
    let both = r#"[{"id":null,"title":"Emma"},{"page":2}]"#;
    let rows = [
        (r#"POST /search {"title":"Emma","page":2}"#, both),
        (r#"POST /search?page=2 {"book":{"title":"Emma"}}"#, both),
        ("POST /search?paging[page]=2 title=Emma", both),
        (
            "POST /search {}",
            "400 body title missing, body page missing",
        ),
    ];
    expect(&client(Books).await, &rows).await;
}
