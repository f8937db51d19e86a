//! Less common holders and serde attributes, none of which may hide a rule.

use std::collections::{BTreeSet, HashMap, LinkedList};
use std::rc::Rc;
use std::sync::Arc;

use actix_controller::prelude::*;
use serde::{Deserialize, Deserializer};
use serde_json::json;
use uuid::Uuid;

use crate::support::{client, faults};

#[derive(Clone, Deserialize, Validate, PartialEq, Eq, PartialOrd, Ord)]
struct Leaf {
    #[rule(min = 1)]
    n: u8,
}

#[derive(Deserialize, Validate)]
enum Step {
    Pair(u8, #[rule(min = 1)] u8),
    #[serde(rename = "jump", alias = "leap")]
    Jump(Leaf),
}

#[derive(Deserialize, Validate)]
struct Spread<T> {
    #[serde(flatten)]
    inner: T,
}

fn from_hex<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<u8>, D::Error> {
    let text = String::deserialize(deserializer)?;
    u8::from_str_radix(&text, 16)
        .map(Some)
        .map_err(serde::de::Error::custom)
}

#[derive(Deserialize, Validate)]
struct Holders {
    arc: Option<Arc<Leaf>>,
    rc: Option<Rc<Leaf>>,
    slice: Option<Box<[Leaf]>>,
    set: Option<BTreeSet<Leaf>>,
    linked: Option<LinkedList<Leaf>>,
    tuple: Option<(u8, Leaf)>,
    by_foreign_key: Option<HashMap<Uuid, Leaf>>,
    step: Option<Step>,
    spread: Option<Spread<Leaf>>,
    spread_option: Option<Spread<Option<Leaf>>>,
    spread_enum: Option<Spread<Step>>,
    spread_map: Option<Spread<HashMap<String, Leaf>>>,
    #[serde(default, deserialize_with = "from_hex")]
    #[rule(min = 1)]
    hex: Option<u8>,
}

struct Holding;

#[controller]
impl Holding {
    #[post("/holders")]
    fn holders(_all: Holders) {}
}

#[actix_web::test]
async fn no_holder_hides_a_rule() {
    let client = client(Holding).await;
    let id = Uuid::nil().to_string();
    let around = |n: u8| {
        let leaf = json!({"n": n});
        [
            (json!({"arc": leaf}), "arc.n"),
            (json!({"rc": leaf}), "rc.n"),
            (json!({"slice": [leaf]}), "slice[0].n"),
            // A set has lost the order that its items were sent in.
            (json!({"set": [leaf]}), "set.n"),
            (json!({"linked": [leaf]}), "linked[0].n"),
            (json!({"tuple": [0, leaf]}), "tuple[1].n"),
            (
                json!({"by_foreign_key": {&id: leaf}}),
                "by_foreign_key.00000000-0000-0000-0000-000000000000.n",
            ),
            (json!({"step": {"Pair": [0, n]}}), "step.Pair[1]"),
            (json!({"step": {"jump": leaf}}), "step.jump.n"),
            (json!({"spread": leaf}), "spread.n"),
            (json!({"spread_option": leaf}), "spread_option.n"),
            (json!({"spread_enum": {"jump": leaf}}), "spread_enum.jump.n"),
            (json!({"spread_map": {"k": leaf}}), "spread_map.k.n"),
            (json!({"hex": n.to_string()}), "hex"),
        ]
    };
    let mut wrong = Vec::new();
    for (sent, _) in around(1) {
        let reply = client.post("/holders").json(&sent).await;
        if reply.status() != 204 {
            wrong.push(format!("{sent}: {} {}", reply.status(), reply.text()));
        }
    }
    for (sent, name) in around(0) {
        let reply = client.post("/holders").json(&sent).await;
        if reply.status() != 400 || faults(&reply) != [format!("body {name} min")] {
            wrong.push(format!("{sent}: {} {}", reply.status(), reply.text()));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
