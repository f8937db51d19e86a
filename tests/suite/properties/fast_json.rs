//! The fast path for clean JSON never answers otherwise than the general path.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select, subsequence};
use tests::specimens::SHAPES;

use super::both_paths::BothPaths;
use super::check;

type Member = (&'static str, &'static str);

/// Members with values of the types that the specimens declare.
const CLEAN: &[Member] = &[
    ("id", "7"),
    ("name", r#""Ada""#),
    ("on", "true"),
    ("tags", r#"["a","b,c"]"#),
    ("parts", r#"[{"qty":1},{"qty":2,"sku":"x"}]"#),
    ("op", r#""Move""#),
    ("mainPart", r#"{"qty":3}"#),
    ("note", "null"),
    ("price", "0.1"),
    ("ratio", "16777217.000000001"),
    ("big", "-170141183460469231731687303715884105728"),
    ("colour", r#""red""#),
    ("extra", r#"{"a":[1,"2",null]}"#),
];

#[rustfmt::skip]
const NAMES: &[&str] = &[
    "id", "name", "on", "tags", "parts", "op", "mainPart", "note", "price", "ratio", "big", "colour",
    "extra", "item", "main_part", "title", "unknown", "", r"\u0069d", "tags[]", "mainPart.qty", r"\ud800",
];

#[rustfmt::skip]
const VALUES: &[&str] = &[
    "null", "true", "false", "0", "-0", "1", "7", "7.0", "7e0", "1.5", "-1", "256", "4294967296",
    "18446744073709551616", "1e39", "1e999", r#""""#, r#"" ""#, r#""7""#, r#"" 7 ""#, r#""on""#,
    r#""Ada""#, r#""\u0041da""#, r#""a,b""#, r#""RED""#, r#""Stop""#, r#""stop""#, r#""\ud800""#,
    r#""{\"qty\":1}""#, "[]", "[7]", "[7,7]", "[null]", r#"[""]"#, r#"[1,"x"]"#, "[[1,null]]", "{}",
    r#"{"red":null}"#, r#"{"0":7}"#, r#"{"qty":0}"#, r#"{"qty":"1","sku":2}"#, r#"{"qty":1,"qty":1}"#,
    r#"{"qty":1,"qty":2}"#, r#"{"qty":1,"sku":""}"#, r#"[{"qty":1,"sku":null}]"#, r#"{"id":1}"#,
    r#"{"id":1,"name":"x","on":false,"tags":[]}"#, r#"[7,"Ada"]"#,
];

fn object(members: &[Member], gap: &str) -> String {
    let members: Vec<_> = members
        .iter()
        .map(|(name, value)| format!("\"{name}\"{gap}:{gap}{value}"))
        .collect();
    format!(
        "{gap}{{{gap}{}{gap}}}{gap}",
        members.join(&format!("{gap},{gap}"))
    )
}

/// Clean members, a few or most of them, with up to two odd ones put in or written over them.
fn documents() -> impl Strategy<Value = String> {
    let clean = prop_oneof![
        subsequence(&CLEAN[..3], 0..=3),
        subsequence(CLEAN, 0..=2),
        subsequence(CLEAN, CLEAN.len() - 2..=CLEAN.len()),
    ];
    let odd = vec((select(NAMES), select(VALUES), any::<bool>()), 0..=2);
    let members = (clean, odd).prop_map(|(mut members, odd)| {
        for (name, value, replaces) in odd {
            members.retain(|(other, _)| !(replaces && *other == name));
            members.push((name, value));
        }
        members
    });
    let objects = (members.prop_shuffle(), select(&["", " \r\n\t"][..]))
        .prop_map(|(members, gap)| object(&members, gap));
    prop_oneof![
        8 => objects.clone(),
        1 => objects.prop_map(|object| format!(r#"{{"item":{object}}}"#)),
        1 => select(VALUES).prop_map(String::from),
    ]
}

#[test]
fn on_valid_json() {
    let paths = BothPaths::new();
    let queries =
        prop_oneof![4 => Just(""), 1 => select(&["?id=9", "?name=", "?x=1", "?item[id]=2"][..])];
    check((documents(), queries), |(body, query)| {
        paths.agree_on_json(&SHAPES, query, body.as_bytes())
    });
    paths.assert_accepted(&SHAPES);
}

#[test]
fn on_every_odd_value_of_every_member() {
    let paths = BothPaths::new();
    let mut failures = Vec::new();
    for (position, (name, _)) in CLEAN.iter().enumerate() {
        for value in VALUES {
            // The first five members are the ones that some shape requires.
            let mut members = CLEAN[..5].to_vec();
            members.retain(|member| *member != CLEAN[position]);
            members.push((name, value));
            failures.extend(
                paths
                    .agree_on_json(
                        &["/plain", "/checked", "/named"],
                        "",
                        object(&members, "").as_bytes(),
                    )
                    .err(),
            );
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn on_mutated_json() {
    let paths = BothPaths::new();
    let byte = prop_oneof![select(&b"{}[]\",:\\ 0-.e"[..]), any::<u8>()];
    let edits = vec(
        (any::<Index>(), 0..=1_usize, proptest::option::of(byte)),
        1..=2,
    );
    check((documents(), edits), |(body, edits)| {
        let mut body = body.into_bytes();
        for (place, removed, inserted) in edits {
            let start = place.index(body.len() + 1);
            body.splice(start..body.len().min(start + removed), inserted);
        }
        paths.agree_on_json(&SHAPES, "", &body)
    });
}
