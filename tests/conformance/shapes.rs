//! An API of the argument shapes that are hardest to document truly. `run` has schemathesis send it
//! requests that its OpenAPI document allows, and each has to be accepted. It also generates clients, for
//! `shapes_client.ts` and `shapes_client.py`.

mod strict;

use std::collections::BTreeMap;

use actix_controller::prelude::*;
use actix_web::{App, HttpServer};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Deserialize, Validate, JsonSchema)]
struct Gift {
    to: String,
    copies: u8,
    wrapped: Option<bool>,
}

#[derive(Deserialize, Validate, JsonSchema)]
struct Address {
    city: String,
    floor: Option<u8>,
}

#[derive(Deserialize, Validate)]
struct Customer {
    name: String,
    address: Address,
    billing: Option<Address>,
    #[serde(default)]
    counts: BTreeMap<String, u16>,
}

#[derive(Deserialize, Validate, JsonSchema)]
#[serde(untagged)]
enum Price<N> {
    Exact(N),
    Range { gte: N, lte: Option<N> },
}

#[derive(Deserialize, Validate, JsonSchema)]
enum Payment {
    Card { number: String },
    Voucher(String),
}

#[derive(Deserialize, Serialize, Validate, JsonSchema)]
struct Record {
    title: String,
    year: Option<u16>,
    extra: Value,
}

#[derive(Deserialize, Validate, JsonSchema)]
struct Change {
    #[serde(default)]
    title: Option<String>,
    #[serde(default)]
    #[expect(clippy::option_option, reason = "a PATCH can clear it")]
    year: Option<Option<u16>>,
    #[serde(default)]
    extra: Value,
}

struct Shapes;

#[controller(consumes = "json")]
impl Shapes {
    #[get("/optional")]
    #[post("/optional")]
    fn optional(_id: u8, _gift: Option<Gift>) {}

    #[get("/named")]
    #[post("/named")]
    fn named(#[bind(name = "address")] _address: Address) {}

    #[post("/nested")]
    fn nested(_customer: Customer, _gifts: Vec<Gift>) {}

    #[get("/map")]
    #[post("/map")]
    fn map(_counts: Option<BTreeMap<String, u16>>) {}

    #[get("/price")]
    fn price(_price: Price<u32>, _limit: Option<Price<u32>>) {}

    /// JSON Schema counts `5.0` as an integer, and serde's untagged enums do not, so these are floats.
    #[post("/price")]
    fn set_price(_price: Price<f64>, _limit: Option<Price<f64>>) {}

    #[post("/payment")]
    fn pay(_payment: Payment, _tip: u8) {}

    #[patch("/record")]
    fn change(change: Change) -> Record {
        Record {
            title: change.title.unwrap_or("Emma".into()),
            year: change.year.unwrap_or(Some(1815)),
            extra: change.extra,
        }
    }

    #[get("/file")]
    fn file() -> Vec<u8> {
        vec![0, 255]
    }

    #[get("/rooms/{id:[0-9]+}")]
    fn room(id: u8) -> u8 {
        id
    }

    #[get("/rooms/{name:[a-z]+}")]
    fn named_room(name: String) -> String {
        name
    }
}

#[actix_web::main]
async fn main() -> std::io::Result<()> {
    let api = Api::new().docs("/docs").controller(Shapes);
    let strict = Api::new().docs("/strict-docs").controller(strict::Strict);
    let server = HttpServer::new(move || App::new().service(api.clone()).service(strict.clone()));
    let server = server.workers(1).bind("127.0.0.1:0")?;
    println!("Listening on http://{}", server.addrs()[0]);
    server.run().await
}
