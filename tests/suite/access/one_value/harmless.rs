//! Programs that share a name without danger still mount and serve.

use std::collections::BTreeMap;

use actix_controller::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::support::client;
use crate::table::expect;

const PAGE_SIZE: u32 = 20;

struct Paging(u32);

#[extractor]
impl Paging {
    fn read(
        #[bind(default = 20)]
        #[rule(max = 100)]
        limit: u32,
    ) -> Self {
        Self(limit)
    }
}

struct Quota;

#[extractor]
impl Quota {
    fn check(#[bind(default = PAGE_SIZE)] limit: u32) -> Option<Self> {
        (limit < 50).then_some(Self)
    }
}

struct Order(u32);

#[extractor]
impl Order {
    fn load(id: u32) -> Option<Self> {
        (id == 7).then_some(Self(id))
    }
}

struct Product(u32);

#[extractor]
impl Product {
    fn load(#[body] id: u32) -> Self {
        Self(id)
    }
}

#[derive(Deserialize, Serialize)]
struct Line {
    id: u32,
}

struct Shop;

#[controller]
impl Shop {
    #[get("/paged")]
    fn paged(paging: Paging, limit: Option<u32>) -> Value {
        json!([paging.0, limit])
    }

    #[get("/quota", require(Quota))]
    fn quota(#[bind(default = "20")] limit: u32) -> u32 {
        limit
    }

    #[get("/needed", require(Quota))]
    fn needed(limit: u32) -> u32 {
        limit
    }

    #[patch("/orders/{id}")]
    fn change(order: Order, #[body] changes: BTreeMap<String, Value>) -> Value {
        json!([order.0, changes])
    }

    #[post("/orders/{id}/products")]
    fn product(order: Order, product: Product) -> [u32; 2] {
        [order.0, product.0]
    }

    #[post("/orders/{id}/lines", require(Order))]
    fn line(id: u32, line: Line) -> [u32; 2] {
        [id, line.id]
    }

    #[put("/orders/{id}", require(Order))]
    fn replace(line: Line) -> Line {
        line
    }

    #[get("/by-header/{id}", require(Order))]
    fn by_header(#[header(name = "X-Id", default = 3)] id: u32) -> u32 {
        id
    }
}

#[actix_web::test]
async fn they_are_served() {
    #[rustfmt::skip]
    expect(&client(Shop).await, &[
        ("GET /paged", "[20,null]"),
        ("GET /paged?limit=", "[20,null]"),
        ("GET /paged?limit=5", "[5,5]"),
        ("GET /quota", "20"),
        ("GET /needed?limit=5", "5"),
        (r#"PATCH /orders/7 {"note":"a"}"#, r#"[7,{"note":"a"}]"#),
        (r#"PATCH /orders/7 {"id":7}"#, r#"[7,{"id":7}]"#),
        (r#"PATCH /orders/7 {"note":{"id":8}}"#, r#"[7,{"note":{"id":8}}]"#),
        (r#"PATCH /orders/7 {"id":8}"#, "400 body id duplicate"),
        (r#"POST /orders/7/products {"id":3}"#, "[7,3]"),
        (r#"POST /orders/7/lines {"id":3}"#, "[7,3]"),
        (r#"PUT /orders/7 {"id":3}"#, r#"{"id":7}"#),
        ("GET /by-header/7", "3"),
    ])
    .await;
}
