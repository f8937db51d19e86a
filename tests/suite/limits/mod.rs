//! Each limit at its boundary, and far past it.

mod counts;
mod depth;
mod sizes;

use actix_controller::prelude::*;
use serde::Deserialize;
use serde_json::Value;
use tests::{Answer, InProcess};

#[derive(Deserialize, Validate)]
struct Order {
    lines: Vec<Line>,
}

#[derive(Deserialize, Validate)]
struct Line {
    #[rule(min = 1)]
    qty: u32,
}

#[derive(Deserialize)]
struct Tree {
    a: Option<Box<Tree>>,
}

struct Limited;

#[controller]
impl Limited {
    #[route("/n", method = "GET", method = "POST")]
    fn n(n: u32) -> u32 {
        n
    }

    #[route("/ids", method = "GET", method = "POST")]
    fn ids(ids: Vec<u32>) -> Vec<u32> {
        ids
    }

    #[route("/order", method = "GET", method = "POST")]
    fn order(order: Order) -> u32 {
        order.lines.iter().map(|line| line.qty).sum()
    }

    #[route("/any", method = "GET", method = "POST")]
    fn any(a: Value) -> Value {
        a
    }

    #[route("/tree", method = "GET", method = "POST")]
    fn tree(#[bind(flat)] tree: Tree) -> usize {
        std::iter::successors(Some(&tree), |tree| tree.a.as_deref()).count()
    }

    #[route("/text", method = "GET", method = "POST")]
    fn text(#[bind(json)] a: Value) -> Value {
        a
    }

    #[post("/files")]
    fn files(docs: Vec<Upload>) -> usize {
        docs.len()
    }
}

fn app(api: Api) -> InProcess {
    InProcess::new(api.controller(Limited))
}

#[track_caller]
fn assert_accepted(answer: &Answer) {
    assert_eq!(answer.status, 200, "{answer:?}");
}
