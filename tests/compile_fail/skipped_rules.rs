//! `Page` has a rule, but is `Validate` only if its items are. It must never pass as having none.

use std::collections::HashMap;

use actix_controller::prelude::*;
use serde::Deserialize;

#[derive(Deserialize, Validate)]
struct Page<T> {
    #[rule(length = 1..=10)]
    items: Vec<T>,
}

#[derive(Deserialize)]
struct Plain;

#[derive(Deserialize, Validate)]
struct Report {
    as_a_field: Page<Plain>,
    in_a_map: HashMap<String, Option<Page<Plain>>>,
    #[rule(skip)]
    skipped: Page<Plain>,
}

struct Books;

#[controller("/books")]
impl Books {
    #[post("/a")]
    fn as_an_argument(_page: Page<Plain>) {}

    #[post("/b")]
    fn in_a_list(_pages: Vec<Page<Plain>>) {}

    #[post("/c")]
    fn in_a_tuple(#[body] _pair: (u32, Page<Plain>)) {}

    #[post("/d")]
    fn twice_in_a_tuple(#[body] _pair: (Page<Plain>, Page<Plain>)) {}

    #[post("/e")]
    fn beside_a_plain_type(#[body] _pair: (Page<u32>, Plain)) {}

    #[post]
    fn create(_report: Report, _page: Page<u32>, #[rule(skip)] _skipped: Page<Plain>) {}
}

struct Shelf<T>(T);

#[controller("/shelf")]
impl<T: serde::de::DeserializeOwned> Shelf<T> {
    #[post]
    fn type_parameter(#[body] _item: T) {}
}

fn main() {
    let _ = Api::new().controller(Books).controller(Shelf(1_u32));
}
