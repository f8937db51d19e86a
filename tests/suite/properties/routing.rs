//! A tree of scopes picks what a flat list of resources picks.

use std::cell::RefCell;
use std::collections::BTreeSet;

use actix_controller::prelude::*;
use actix_web::{HttpRequest, guard};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::{Value, json};
use tests::{InProcess, Request};

use super::check;

fn matched(action: &str, request: &HttpRequest) -> Value {
    let variables: Vec<_> = request.match_info().iter().collect();
    json!([action, request.match_pattern(), variables])
}

struct Maze;

#[controller]
impl Maze {
    #[get("/{_x}/b")]
    #[put("/a/{_x}")]
    #[get("/a/{_x}/{_y}")]
    fn variable(request: HttpRequest) -> Value {
        matched("variable", &request)
    }

    #[get("/")]
    #[get("/a")]
    #[post("/a/b")]
    #[get("/a/b/c")]
    #[get("/é")]
    fn literal(request: HttpRequest) -> Value {
        matched("literal", &request)
    }

    #[get(r"/a/{_n:\d+}")]
    #[get("/c/{_stem}.txt")]
    fn constrained(request: HttpRequest) -> Value {
        matched("constrained", &request)
    }

    #[get("/b/{_rest}*")]
    fn rest(request: HttpRequest) -> Value {
        matched("rest", &request)
    }

    #[get("/c/{_x}", guard = guard::Header("x-beta", "1"))]
    fn guarded(request: HttpRequest) -> Value {
        matched("guarded", &request)
    }

    #[post("/c", tail = "pairs")]
    fn pairs(a: Option<String>) -> Value {
        json!(["pairs", a])
    }
}

#[test]
fn the_tree_and_the_linear_router_agree() {
    let tree = InProcess::new(Api::new().controller(Maze));
    let linear = InProcess::new(Api::new().controller(Maze).list_routes_only());
    let segment = prop_oneof![
        3 => select(&["a", "b", "c", "7"][..]),
        1 => select(&["", "A", "x.txt", ".txt", "%61", "a%2Fb", "%C3%A9", "%", "..", "a+b"][..]),
    ];
    let paths = vec((vec(segment, 0..=4), select(&["", "", "/"][..])), 4);
    let reached = RefCell::new(BTreeSet::new());
    check((paths, select(&["0", "1"][..])), |(paths, beta)| {
        for (segments, end) in paths {
            let path = format!("/{}{end}", segments.join("/"));
            for method in ["GET", "HEAD", "POST", "PUT", "OPTIONS"] {
                let request = Request::new(method, &path).header("x-beta", beta);
                let answer = tree.send(&request);
                prop_assert_eq!(&answer, &linear.send(&request), "{} {}", method, path);
                if answer.status == 200 && method != "HEAD" {
                    reached.borrow_mut().insert(answer.json()[0].to_string());
                }
            }
        }
        Ok(())
    });
    assert_eq!(
        reached.borrow().len(),
        6,
        "some method was never reached: {reached:?}"
    );
}
