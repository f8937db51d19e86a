//! The shapes of a webhook's rows. Each is sent a hundred at a time.

#![expect(missing_docs, reason = "sample data, whose field names say it all")]

use std::{collections::HashMap, hint::black_box};

use serde::Deserialize;
use serde_json::{Value, json};

use crate::model::Item;

#[derive(Deserialize)]
pub struct Batch<R> {
    pub rows: Vec<R>,
}

/// A row whose number goes into the reply, so that a wrong binding changes its bytes.
pub trait Row {
    fn number(&self) -> u64;
}

pub fn total<R: Row>(batch: Batch<R>) -> Item {
    let id = black_box(batch).rows.iter().map(Row::number).sum();
    Item { id }
}

pub fn sent(n: u64) -> Value {
    match n % 2 {
        0 => json!({"kind": "sold", "id": n, "sku": format!("BK-{n:06}"), "quantity": 1 + n % 4}),
        _ => json!({"kind": "repriced", "id": n, "sku": format!("BK-{n:06}"), "price": 12.5}),
    }
}

/// A row with every member of a [`Partial`], and two that it does not read.
pub fn sent_with_extras(n: u64) -> Value {
    json!({
        "id": n,
        "kind": "sold",
        "sku": format!("BK-{n:06}"),
        "created_at": "2031-04-17T09:30:00Z",
        "origin": {"channel": "web", "attempt": 1},
    })
}

pub fn sent_as_counts(n: u64) -> Value {
    json!({"north": n, "east": 12, "south": 0, "west": 340})
}

#[derive(Deserialize)]
pub struct Partial {
    pub id: u64,
    pub kind: String,
    pub sku: String,
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Tagged {
    Sold { id: u64, sku: String, quantity: u32 },
    Repriced { id: u64, sku: String, price: f64 },
}

#[derive(Deserialize)]
#[serde(untagged)]
pub enum Untagged {
    Sold { id: u64, sku: String, quantity: u32 },
    Repriced { id: u64, sku: String, price: f64 },
}

#[derive(Deserialize)]
pub struct Flattened {
    pub kind: String,
    pub quantity: Option<u32>,
    pub price: Option<f64>,
    #[serde(flatten)]
    pub product: Product,
}

#[derive(Deserialize)]
pub struct Product {
    pub id: u64,
    pub sku: String,
}

pub type Counts = HashMap<String, u64>;

impl Row for Partial {
    fn number(&self) -> u64 {
        self.id
    }
}

impl Row for Tagged {
    fn number(&self) -> u64 {
        match self {
            Self::Sold { id, quantity, .. } => id + u64::from(*quantity),
            Self::Repriced { id, .. } => *id,
        }
    }
}

impl Row for Untagged {
    fn number(&self) -> u64 {
        match self {
            Self::Sold { id, quantity, .. } => id + u64::from(*quantity),
            Self::Repriced { id, .. } => *id,
        }
    }
}

impl Row for Flattened {
    fn number(&self) -> u64 {
        self.product.id + u64::from(self.quantity.unwrap_or(0))
    }
}

impl Row for Value {
    fn number(&self) -> u64 {
        self["id"].as_u64().unwrap_or(0)
    }
}

impl Row for Counts {
    fn number(&self) -> u64 {
        self.values().sum()
    }
}
