//! Controllers and types that a `macro_rules!` macro writes from fragments of every kind.

use actix_controller::prelude::*;
use serde::Deserialize;
use serde_json::json;

use crate::support::{client, faults, ok};

macro_rules! from_fragments {
    (
        $name:ident, $prefix:literal, $path:expr, $krate:path, $verb:ident, $status:literal,
        $id:ident: $id_type:ty, $pattern:pat, $text:ty, $output:ty, $returned:ty,
        $default:expr, $least:literal, $most:expr, $range:expr, $word:expr, $check:expr,
        $rule:meta, $sibling:ident, $body:block
    ) => {
        struct $name;

        #[controller($prefix, crate = $krate)]
        impl $name {
            #[$verb($path, status = $status)]
            fn show(
                &self,
                #[path]
                #[rule(min = $least, max = $most)]
                $id: $id_type,
                #[query(default = $default)] $pattern: $id_type,
                #[query(default = $word)]
                #[rule($rule, length = $range, none_of($word), check = $check)]
                word: $text,
                #[rule(differs = $sibling)] other: Option<$id_type>,
                total: $output,
            ) -> $returned {
                *total = $id + other.unwrap_or(0);
                (word.to_owned(), $body)
            }
        }
    };
}

from_fragments!(
    Fragments, "/books", "/{id}", ::actix_controller, get, 200,
    id: i32, limit, &str, &mut i32, (String, i32),
    2 + 3, -1, 4 + 5, 1..=4, "none", |word| if word == "root" { Err("is taken") } else { Ok(()) },
    trim, id, { limit }
);

#[actix_web::test]
async fn fragments_fill_any_place() {
    let client = client(Fragments).await;
    let reply = client.get("/books/-1?other=3").await;
    assert_eq!(ok(&reply), json!({"total": 2, "data": ["none", 5]}));
    for (uri, fault) in [
        ("/books/-2", "path id min"),
        ("/books/10", "path id max"),
        ("/books/1?word=lengthy", "query word length"),
        ("/books/1?word=+none", "query word none_of"),
        ("/books/1?word=root", "query word check"),
        ("/books/1?other=1", "query other differs"),
    ] {
        assert_eq!(faults(&client.get(uri).await), [fault], "{uri}");
    }
}

macro_rules! from_attributes {
    (
        $(#[$outer:meta])* $vis:vis struct $type:ident { $($(#[$on_field:meta])* $field:ident: $field_type:ty,)* }
        #[$controller:meta] $name:ty;
        $(#[$on_method:meta])* fn $method:ident($($(#[$on_argument:meta])* $argument:ident: $argument_type:ty),*) -> $returned:ty $body:block
        $($item:item)*
    ) => {
        #[derive(Deserialize, Validate)]
        $(#[$outer])*
        $vis struct $type { $($(#[$on_field])* $field: $field_type,)* }

        #[$controller]
        impl $name {
            $(#[$on_method])*
            $vis fn $method($($(#[$on_argument])* $argument: $argument_type),*) -> $returned $body
            $($item)*
        }
    };
}

struct Attributes;

from_attributes! {
    #[serde(rename_all = "camelCase")]
    pub(crate) struct Review {
        #[rule(min = 1, max = 5)]
        star_count: u8,
        #[bind(header)]
        #[serde(rename = "X-Reader")]
        reader: Option<String>,
    }

    #[controller("/reviews")] Attributes;

    /// Adds a review.
    #[post("/{id}")]
    fn create(#[path] #[rule(min = 1)] id: u64, review: Review) -> (u64, u8, Option<String>) {
        (id, review.star_count, review.reader)
    }

    #[get]
    fn count(#[query(default = 2)] count: u32) -> u32 {
        count
    }
}

#[actix_web::test]
async fn whole_attributes_and_methods_pass_through() {
    let client = client(Attributes).await;
    let request = client.post("/reviews/7").header("X-Reader", "ada");
    let reply = request.json(&json!({"starCount": 5})).await;
    assert_eq!(ok(&reply), json!([7, 5, "ada"]));
    let reply = client
        .post("/reviews/0")
        .json(&json!({"starCount": 6}))
        .await;
    assert_eq!(faults(&reply), ["path id min", "body starCount max"]);
    assert_eq!(ok(&client.get("/reviews").await), 2);
}

macro_rules! serde_fragments {
    ($style:literal, $name:expr, $default:literal, $header:literal) => {
        #[derive(Deserialize, Validate)]
        #[serde(rename_all = $style)]
        struct Search {
            #[serde(rename(deserialize = $name))]
            #[rule(not_blank)]
            words: String,
            #[serde(default = $default)]
            #[rule(max = 9)]
            page_size: u32,
        }

        struct Searches;

        #[controller]
        impl Searches {
            #[get]
            fn find(search: Search, #[out(header = $header)] size: &mut u32) -> String {
                *size = search.page_size;
                search.words
            }
        }
    };
}

serde_fragments!("kebab-case", "q", "Default::default", "X-Size");

#[actix_web::test]
async fn names_from_fragments_reach_the_faults() {
    let client = client(Searches).await;
    assert_eq!(client.get("/?q=a").await.header("X-Size"), Some("0"));
    let reply = client.get("/?q=+&page-size=10").await;
    assert_eq!(faults(&reply), ["query q not_blank", "query page-size max"]);
}
