//! Rules hold wherever a `Validate` type sits, and faults follow serde's names.

use std::collections::{BTreeMap, HashMap, VecDeque};

use actix_controller::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::formats::{answers, echoes, refuses};
use crate::support::client;

#[derive(Debug, Deserialize, Serialize, Validate)]
pub struct Leaf {
    #[rule(min = 1)]
    n: u8,
}

type Leaves = Vec<Leaf>;

#[derive(Deserialize, Validate)]
struct Containers {
    boxed: Option<Box<Leaf>>,
    aliased: Leaves,
    queue: Option<VecDeque<Leaf>>,
    array: Option<[Leaf; 2]>,
    grid: Vec<Vec<Leaf>>,
    holes: Vec<Option<Leaf>>,
    hashed: Option<HashMap<String, Leaf>>,
    sorted: Option<BTreeMap<u32, Leaves>>,
    nullable: Option<Option<Leaf>>,
}

#[derive(Deserialize, Serialize, Validate)]
struct Page<T> {
    #[rule(length = ..=2)]
    items: Vec<T>,
}

#[derive(Deserialize, Serialize, Validate)]
struct Unchecked<T> {
    #[rule(skip)]
    inner: T,
}

#[derive(Deserialize, Serialize)]
struct Plain {
    leaf: Leaf,
}

#[derive(Deserialize, Serialize, Validate)]
struct Category {
    #[rule(alpha)]
    name: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    children: Vec<Category>,
}

#[derive(Deserialize, Serialize, Validate)]
struct Search {
    #[rule(length = 2..)]
    q: String,
    #[serde(flatten)]
    paging: Paging,
}

#[derive(Deserialize, Serialize, Validate)]
#[serde(rename_all = "kebab-case")]
struct Paging {
    #[rule(min = 1)]
    page_number: u32,
    #[rule(max = 50)]
    page_size: u32,
}

#[derive(Deserialize, Serialize, Validate)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
struct Renamed {
    #[rule(min = 1)]
    by_container: u8,
    #[serde(rename = "own", alias = "former")]
    #[rule(min = 1)]
    by_field: u8,
    #[serde(rename(deserialize = "sent", serialize = "shown"))]
    #[rule(min = 1)]
    by_direction: u8,
    #[rule(min = 1)]
    r#type: u8,
}

struct Shapes;

#[controller]
impl Shapes {
    #[post("/containers")]
    fn containers(_all: Containers) -> bool {
        true
    }

    #[post("/arguments")]
    fn arguments(
        _boxed: Option<Box<Leaf>>,
        _aliased: Leaves,
        #[bind(name = "hashed")] _map: Option<HashMap<String, Leaf>>,
    ) -> bool {
        true
    }

    #[post("/generic")]
    fn generic(leaves: Option<Page<Page<Leaf>>>, numbers: Option<Page<u8>>) -> Value {
        json!([leaves, numbers])
    }

    #[post("/unchecked")]
    fn unchecked(skipped: Unchecked<Leaf>, plain: Plain) -> Value {
        json!({"skipped": skipped, "plain": plain})
    }

    #[post("/categories")]
    fn categories(root: Category) -> Category {
        root
    }

    #[post("/search")]
    fn search(search: Search) -> Search {
        search
    }

    #[post("/renamed")]
    fn renamed(_renamed: Renamed) -> bool {
        true
    }
}

struct Repository<T>(std::marker::PhantomData<fn() -> T>);

#[controller]
impl<T: serde::de::DeserializeOwned + Validate + 'static> Repository<T> {
    #[post("/items")]
    fn add(#[body] items: Vec<T>) -> usize {
        items.len()
    }
}

#[actix_web::test]
async fn rules_hold_through_every_container() {
    let client = client(Shapes).await;
    let around = |n: u8| {
        let (good, leaf) = (json!({"n": 1}), json!({"n": n}));
        [
            (json!({"boxed": leaf}), "boxed.n"),
            (json!({"aliased": [good, leaf]}), "aliased[1].n"),
            (json!({"hashed": {"key": leaf}}), "hashed.key.n"),
            (json!({"queue": [leaf]}), "queue[0].n"),
            (json!({"array": [good, leaf]}), "array[1].n"),
            (json!({"grid": [[good], [leaf]]}), "grid[1][0].n"),
            (json!({"holes": [leaf]}), "holes[0].n"),
            (json!({"sorted": {"7": [leaf]}}), "sorted.7[0].n"),
            (json!({"nullable": leaf}), "nullable.n"),
        ]
    };
    for (uri, kinds) in [("/containers", 9), ("/arguments", 3)] {
        for (sent, _) in around(1).into_iter().take(kinds) {
            answers(&client, uri, sent, json!(true)).await;
        }
        for (sent, name) in around(0).into_iter().take(kinds) {
            refuses(&client, uri, sent, &[&format!("body {name} min")]).await;
        }
    }
}

#[actix_web::test]
async fn rules_hold_through_type_parameters() {
    let client = client(Shapes).await;
    let sent = json!({"leaves": {"items": [{"items": [{"n": 1}, {"n": 0}]}]}, "numbers": {"items": [1, 2, 3]}});
    let expected = [
        "body leaves.items[0].items[1].n min",
        "body numbers.items length",
    ];
    refuses(&client, "/generic", sent, &expected).await;
    answers(
        &client,
        "/generic",
        json!({"numbers": {"items": [0]}}),
        json!([null, {"items": [0]}]),
    )
    .await;
}

#[actix_web::test]
async fn rules_hold_in_a_generic_controller() {
    let client = client(Repository::<Leaf>(std::marker::PhantomData)).await;
    answers(&client, "/items", json!({"items": [{"n": 1}]}), json!(1)).await;
    refuses(
        &client,
        "/items",
        json!({"items": [{"n": 0}]}),
        &["body items[0].n min"],
    )
    .await;
}

#[actix_web::test]
async fn validation_stops_at_skip_and_at_a_plain_struct() {
    let sent = json!({"skipped": {"inner": {"n": 0}}, "plain": {"leaf": {"n": 0}}});
    echoes(&client(Shapes).await, "/unchecked", sent).await;
}

#[actix_web::test]
async fn rules_hold_in_a_recursive_type() {
    let client = client(Shapes).await;
    let tree =
        |name| json!({"name": "a", "children": [{"name": "b", "children": [{"name": name}]}]});
    echoes(&client, "/categories", tree("c")).await;
    refuses(
        &client,
        "/categories",
        tree("3"),
        &["body children[0].children[0].name alpha"],
    )
    .await;
}

#[actix_web::test]
async fn flattened_fields_are_named_without_their_holder() {
    let client = client(Shapes).await;
    echoes(
        &client,
        "/search",
        json!({"q": "ab", "page-number": 1, "page-size": 50}),
    )
    .await;
    let sent = json!({"q": "a", "page-number": 0, "page-size": 51});
    refuses(
        &client,
        "/search",
        sent,
        &[
            "body q length",
            "body page-number min",
            "body page-size max",
        ],
    )
    .await;
    let sent = json!({"q": "a", "page-number": "x"});
    refuses(
        &client,
        "/search",
        sent,
        &[
            "body q length",
            "body page-number invalid",
            "body page-size missing",
        ],
    )
    .await;
}

#[actix_web::test]
async fn faults_follow_every_kind_of_rename() {
    let client = client(Shapes).await;
    for own in ["own", "former"] {
        let all = |n| json!({"BY_CONTAINER": n, own: n, "sent": n, "TYPE": n});
        answers(&client, "/renamed", all(1), json!(true)).await;
        let expected = [
            "body BY_CONTAINER min",
            &format!("body {own} min"),
            "body sent min",
            "body TYPE min",
        ];
        refuses(&client, "/renamed", all(0), &expected).await;
    }
}

#[test]
fn validate_works_outside_a_request() {
    let error = Page {
        items: vec![Leaf { n: 0 }, Leaf { n: 1 }, Leaf { n: 0 }],
    }
    .validate()
    .unwrap_err();
    assert_eq!(error.status(), 400);
    assert_eq!(error.faults()[0].code(), "length");

    let error = Page {
        items: vec![Leaf { n: 0 }, Leaf { n: 0 }],
    }
    .validate()
    .unwrap_err();
    assert_eq!(
        error.message(),
        "items[0].n must be at least 1; items[1].n must be at least 1"
    );
}
