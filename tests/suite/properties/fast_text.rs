//! The fast path for a clean query or form never answers otherwise than the general path.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use tests::specimens::SHAPES;
use tests::{FORM, Request};

use super::both_paths::BothPaths;
use super::check;

const CLEAN: &[&str] = &["id=7", "name=Ada+L%C3%A9e", "on=true", "tags=a", "op=Stop"];

#[rustfmt::skip]
const KEYS: &[&str] = &[
    "id", "%69d", "id[]", "id.x", "id{}", "name", "title", "on", "price", "colour", "note", "item",
    "item[id]", "main_part", "mainPart", "owner", "unknown", "unknown[x]", "", "%ff",
];

#[rustfmt::skip]
const VALUES: &[&str] = &[
    "", "=", "=7", "=07", "=+7+", "=7.0", "=1.5", "=-1", "=NaN", "=on", "=no", "=red", "=RED", "=a%26b",
    "=%ff", "=%", "==", "=%7B%22id%22:1%7D",
];

/// Clean pairs, with up to two odd ones among them.
fn pairs() -> impl Strategy<Value = String> {
    let odd = vec((select(KEYS), select(VALUES)), 0..=2);
    let pairs = (subsequence(CLEAN, 0..=CLEAN.len()), odd).prop_map(|(clean, odd)| {
        let odd = odd.into_iter().map(|(key, value)| format!("{key}{value}"));
        clean
            .into_iter()
            .map(String::from)
            .chain(odd)
            .collect::<Vec<_>>()
    });
    pairs.prop_shuffle().prop_map(|pairs| pairs.join("&"))
}

#[test]
fn on_queries_and_forms() {
    let paths = BothPaths::new();
    let queries = prop_oneof![
        Just(""),
        select(&["?id=9", "?name=", "?on=no", "?price=2", "?x=1"][..])
    ];
    check((pairs(), queries), |(pairs, query)| {
        SHAPES.into_iter().try_for_each(|shape| {
            let alone = format!("?{pairs}");
            paths.agree(
                shape,
                &Request::new("GET", &format!("{shape}{alone}")),
                &alone,
            )?;
            paths.agree(
                shape,
                &Request::post(&format!("{shape}{query}"), FORM, &*pairs),
                query,
            )
        })
    });
    paths.assert_accepted(&SHAPES);
}
