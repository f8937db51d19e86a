//! Whatever a strict route accepts, a lenient one accepts with the same values.

use std::cell::Cell;
use std::collections::BTreeMap;

use actix_controller::prelude::*;
use proptest::prelude::*;
use proptest::sample::select;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tests::{InProcess, JSON, Request};

use super::check_cases;

#[derive(Deserialize, Serialize, Validate)]
enum Size {
    Small,
    Exact(u8),
}

#[derive(Deserialize, Serialize, Validate)]
#[serde(tag = "op")]
enum Tagged {
    Add { count: u8, tags: Vec<String> },
    Stop,
}

#[derive(Deserialize, Serialize, Validate)]
#[serde(untagged)]
enum Untagged {
    Number(u8),
    Flag(bool),
    Text(String),
}

#[derive(Deserialize, Serialize)]
struct Span {
    start: Option<u8>,
}

#[derive(Deserialize, Serialize, Validate)]
struct Flattening {
    #[serde(flatten)]
    span: Span,
    #[serde(default)]
    count: u8,
}

#[derive(Deserialize, Serialize, Validate)]
struct Order {
    #[serde(default)]
    count: u8,
    text: Option<String>,
    flag: Option<bool>,
    tags: Vec<String>,
    size: Option<Size>,
    tagged: Option<Tagged>,
    untagged: Option<Untagged>,
    inner: Option<Flattening>,
    map: Option<BTreeMap<String, Value>>,
}

struct Orders;

#[controller]
impl Orders {
    #[post("/object")]
    fn object(order: Order) -> Order {
        order
    }

    #[post("/whole")]
    fn whole(#[body(whole)] order: Order) -> Order {
        order
    }

    #[post("/arguments")]
    fn arguments(
        #[bind(default)] count: u8,
        text: Option<String>,
        flag: Option<bool>,
        tags: Vec<String>,
        #[bind(name = "size")] size: Option<Size>,
        #[bind(name = "tagged")] tagged: Option<Tagged>,
        untagged: Option<Untagged>,
        #[bind(name = "inner")] inner: Option<Flattening>,
        map: Option<BTreeMap<String, Value>>,
    ) -> Order {
        Order {
            count,
            text,
            flag,
            tags,
            size,
            tagged,
            untagged,
            inner,
            map,
        }
    }
}

/// Each key with values that a strict route takes.
const EXACT: [(&str, &[&str]); 8] = [
    ("count", &["1", "2.0"]),
    ("text", &[r#""5""#, r#""""#, "null"]),
    ("flag", &["true", "null"]),
    ("size", &[r#""Small""#, r#"{"Exact":3}"#]),
    (
        "tagged",
        &[r#"{"op":"Stop"}"#, r#"{"op":"Add","count":1,"tags":["a"]}"#],
    ),
    ("untagged", &["5", r#""5""#, "true", r#""true""#]),
    ("inner", &[r#"{"start":3}"#, r#"{"count":1}"#]),
    ("map", &[r#"{"a":"1","b":[null]}"#]),
];

/// Values that are wrong, or that only a lenient route takes, for most keys.
const SLOPPY: [&str; 14] = [
    r#""1""#,
    "1",
    r#""""#,
    "null",
    r#""yes""#,
    r#""small""#,
    "[]",
    r#"[1,"a"]"#,
    r#"{"Exact":"3"}"#,
    r#"{"op":"add","count":1,"tags":[]}"#,
    r#"{"op":"Add","count":"1"}"#,
    r#"{"op":"Stop","x":0}"#,
    r#"{"start":"3"}"#,
    r#"{"count":null}"#,
];

/// A body, and whether a strict route has to take it.
fn bodies() -> impl Strategy<Value = (String, bool)> {
    let exact = EXACT.map(|(key, values)| prop::option::of((Just(key), select(values))));
    let keys = EXACT
        .map(|(key, _)| key)
        .into_iter()
        .chain(["tags", "other"]);
    let sloppy = prop::option::of((select(Vec::from_iter(keys)), select(&SLOPPY[..])));
    (exact, sloppy).prop_map(|(exact, sloppy)| {
        let all = exact
            .into_iter()
            .flatten()
            .chain([("tags", r#"["a"]"#)])
            .chain(sloppy);
        let members = BTreeMap::from_iter(all)
            .into_iter()
            .map(|(key, value)| format!(r#""{key}":{value}"#));
        (
            format!("{{{}}}", Vec::from_iter(members).join(",")),
            sloppy.is_none(),
        )
    })
}

#[test]
fn a_strict_route_only_refuses_more() {
    let both_paths = |api: Api| [api.clone(), api.general_path_only()].map(InProcess::new);
    let api = Api::new().controller(Orders);
    let (lenient, strict) = (both_paths(api.clone()), both_paths(api.strict()));
    let refused_only_when_strict = Cell::new(0);
    check_cases(
        1000,
        (bodies(), select(&["", "?count=7", "?tags=b"][..])),
        |((body, is_exact), query)| {
            for path in ["/object", "/arguments", "/whole"] {
                let query = if path == "/whole" { "" } else { query };
                let request = Request::post(&format!("{path}{query}"), JSON, body.clone());
                let (answer, case) = (strict[0].send(&request), json!([path, query, body]));
                prop_assert_eq!(&answer, &strict[1].send(&request), "{}", case);
                prop_assert!(
                    answer.status == 200 || (answer.status == 400 && !is_exact),
                    "{} {:?}",
                    case,
                    answer
                );
                for other in lenient.iter().map(|lenient| lenient.send(&request)) {
                    if answer.status == 200 {
                        prop_assert_eq!(&answer, &other, "{}", case);
                    } else if other.status == 200 {
                        refused_only_when_strict.set(refused_only_when_strict.get() + 1);
                    }
                }
            }
            Ok(())
        },
    );
    assert!(refused_only_when_strict.get() > 500);
}
