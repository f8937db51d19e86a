//! A reply holds exactly the bytes that serde_json would write.

use std::collections::BTreeMap;
use std::net::Ipv4Addr;

use actix_controller::prelude::*;
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use tests::{InProcess, JSON, Request};

use super::check;

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Unit;

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Pair(u8, String);

#[derive(Debug, Clone, Serialize, Deserialize)]
enum Tree {
    Leaf,
    #[serde(rename = "needs \"escapes\"\n")]
    Text(String),
    Numbers(i128, u64, f32, f64),
    Others {
        letter: char,
        flag: Option<bool>,
        unit: Unit,
        pair: Pair,
        address: Ipv4Addr,
    },
    Empty {},
    List(Vec<Tree>),
    ByText(BTreeMap<String, Tree>),
    ByNumber(BTreeMap<i16, Tree>),
    ByFlag(BTreeMap<bool, Tree>),
}

fn trees() -> impl Strategy<Value = Tree> {
    // Long plain runs, so that an escape falls at every place in a word of eight bytes.
    let text = || "[a-z ]{0,20}[\"\\\\\n\x00\x1f\x7fé]?[a-z]{0,10}";
    let others = (any::<char>(), any::<Option<bool>>(), text(), any::<u32>());
    let leaves = prop_oneof![
        Just(Tree::Leaf),
        Just(Tree::Empty {}),
        text().prop_map(Tree::Text),
        (any::<(i128, u64)>(), -1e30_f32..1e30, -1e300..1e300)
            .prop_map(|((a, b), c, d)| Tree::Numbers(a, b, c, d)),
        others.prop_map(|(letter, flag, text, address)| Tree::Others {
            letter,
            flag,
            unit: Unit,
            pair: Pair(1, text),
            address: address.into()
        }),
    ];
    leaves.prop_recursive(3, 24, 4, move |tree| {
        prop_oneof![
            vec(tree.clone(), 0..4).prop_map(Tree::List),
            btree_map(text(), tree.clone(), 0..4).prop_map(Tree::ByText),
            btree_map(any::<i16>(), tree.clone(), 0..4).prop_map(Tree::ByNumber),
            btree_map(any::<bool>(), tree, 0..3).prop_map(Tree::ByFlag),
        ]
    })
}

struct Echo;

#[controller]
impl Echo {
    #[post("/trees")]
    fn trees(trees: Vec<Tree>) -> Vec<Tree> {
        trees
    }

    #[post("/raw")]
    fn raw(value: Box<RawValue>) -> (Box<RawValue>, u8) {
        (value, 1)
    }

    #[post("/list-keys")]
    fn list_keys() -> BTreeMap<Vec<u8>, u8> {
        [(vec![1], 2)].into()
    }
}

#[test]
fn any_value_is_written_as_serde_json_writes_it() {
    let app = InProcess::new(Api::new().controller(Echo));
    check(vec(trees(), 0..4), |trees| {
        let json = serde_json::to_string(&trees).expect("a tree serialises");
        let answer = app.send(&Request::post("/trees", JSON, &*json));
        prop_assert_eq!((answer.status, answer.body), (200, json));
        Ok(())
    });
}

#[test]
fn raw_json_is_written_as_it_is_and_a_key_that_json_cannot_hold_is_a_500() {
    let app = InProcess::new(Api::new().controller(Echo));
    let raw = app.send(&Request::post("/raw", JSON, r#"{"value": {"a":  ["\""]}}"#));
    assert_eq!(raw.body, r#"[{"a":  ["\""]},1]"#);
    assert_eq!(app.send(&Request::post("/list-keys", JSON, "")).status, 500);
}
