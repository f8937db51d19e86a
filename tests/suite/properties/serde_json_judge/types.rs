//! The types that are judged, each with valid samples.

#![expect(dead_code, reason = "the fields are read through `Debug`")]

use std::borrow::Cow;
use std::collections::BTreeMap;

use actix_controller::prelude::*;
use rust_decimal::Decimal;
use serde::de::Error;
use serde::{Deserialize, Deserializer};
use serde_json::Value;
use uuid::Uuid;

#[derive(Debug, Deserialize, Validate)]
struct Scalars {
    small: u8,
    signed: i64,
    huge: u128,
    ratio: f64,
    on: bool,
    text: String,
    letter: char,
    maybe: Option<u32>,
}

#[derive(Debug, Deserialize, Validate)]
struct Inner {
    n: u32,
    note: Option<String>,
    tags: Vec<String>,
}

#[derive(Debug, Deserialize)]
struct Flattened {
    id: u8,
    #[serde(flatten)]
    inner: Inner,
}

#[derive(Debug, Deserialize, Validate)]
struct CheckedFlattened {
    id: u8,
    #[serde(flatten)]
    inner: Inner,
}

#[derive(Debug, Deserialize)]
struct WithRest {
    id: u8,
    #[serde(flatten)]
    rest: BTreeMap<String, Value>,
}

macro_rules! enums {
    ($($(#[$tagging:meta])* $name:ident,)*) => {$(
        #[derive(Debug, Deserialize)]
        $(#[$tagging])*
        enum $name {
            Move { x: i32, label: String },
            Wrap(Inner),
            Stop,
        }
    )*};
}

enums! {
    External,
    #[serde(tag = "op")] Internal,
    #[serde(tag = "op", content = "with")] Adjacent,
}

#[derive(Debug, Deserialize)]
#[serde(untagged)]
enum Untagged {
    Count(u32),
    Ratio(f64),
    Text(String),
    Point { x: i32, y: f64 },
}

fn five() -> u32 {
    5
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Defaults {
    #[serde(default)]
    zero: u32,
    #[serde(default = "five")]
    five: u32,
    #[serde(default)]
    words: Vec<String>,
}

#[derive(Debug, Deserialize)]
#[serde(try_from = "u32")]
struct Even(u32);

impl TryFrom<u32> for Even {
    type Error = &'static str;

    fn try_from(number: u32) -> Result<Self, Self::Error> {
        number
            .is_multiple_of(2)
            .then_some(Self(number))
            .ok_or("odd")
    }
}

fn never_null<'de, D: Deserializer<'de>>(value: D) -> Result<Option<String>, D::Error> {
    let text = Option::deserialize(value)?;
    text.map(Some).ok_or_else(|| D::Error::custom("no null"))
}

fn never_empty<'de, D: Deserializer<'de>>(value: D) -> Result<Vec<u8>, D::Error> {
    let items = Vec::deserialize(value)?;
    let items = Some(items).filter(|items| !items.is_empty());
    items.ok_or_else(|| D::Error::custom("no items"))
}

#[derive(Debug, Deserialize)]
struct Refusing {
    even: Even,
    #[serde(default, deserialize_with = "never_null")]
    nick: Option<String>,
    #[serde(default, deserialize_with = "never_empty")]
    items: Vec<u8>,
}

#[derive(Debug, Deserialize)]
struct Borrowed<'a> {
    #[serde(borrow)]
    text: Cow<'a, str>,
}

#[derive(Debug, Deserialize)]
struct Parsed {
    price: Decimal,
    id: Option<Uuid>,
}

/// A route, what serde_json makes of a body for it, and values for its argument `v`.
pub struct Judged {
    pub path: &'static str,
    pub reference: fn(&str) -> Option<String>,
    pub samples: &'static [&'static str],
}

#[derive(Deserialize)]
struct Body<T> {
    v: T,
}

macro_rules! judged {
    ($($path:literal $method:ident: $type:ty = $samples:expr;)*) => {
        pub struct Routes;

        #[controller]
        impl Routes {$(
            #[post($path)]
            fn $method(#[body(name = "v")] v: $type) -> String {
                format!("{v:?}")
            }
        )*}

        pub const JUDGED: &[Judged] = &[$(Judged {
            path: $path,
            reference: |json| {
                let body: Body<$type> = serde_json::from_str(json).ok()?;
                Some(format!("{:?}", body.v))
            },
            samples: &$samples,
        },)*];
    };
}

const FLAT: [&str; 1] = [r#"{"id":1,"n":2,"note":"a","tags":["b"]}"#];

judged! {
    "/scalars" scalars: Scalars = [
        r#"{"small":1,"signed":-2,"huge":3,"ratio":1.5,"on":true,"text":"a","letter":"b","maybe":4}"#
    ];
    "/flattened" flattened: Flattened = FLAT;
    "/checked" checked: CheckedFlattened = FLAT;
    "/rest" rest: WithRest = FLAT;
    "/external" external: External = [
        r#""Stop""#, r#"{"Move":{"x":1,"label":"a"}}"#, r#"{"Wrap":{"n":1,"tags":["a"]}}"#
    ];
    "/internal" internal: Internal = [
        r#"{"op":"Stop"}"#, r#"{"op":"Move","x":1,"label":"a"}"#, r#"{"op":"Wrap","n":1,"tags":["a"]}"#
    ];
    "/adjacent" adjacent: Adjacent = [
        r#"{"op":"Stop"}"#, r#"{"op":"Move","with":{"x":1,"label":"a"}}"#
    ];
    "/untagged" untagged: Vec<Untagged> = [r#"[1,1.5,"a",{"x":1,"y":1.5}]"#];
    "/defaults" defaults: Defaults = [r#"{"zero":1,"five":2,"words":["a"]}"#];
    "/refusing" refusing: Refusing = [r#"{"even":2,"nick":"a","items":[1]}"#];
    "/keys" keys: BTreeMap<i16, Option<bool>> = [r#"{"-1":true,"2":null}"#];
    "/borrowed" borrowed: Borrowed<'_> = [r#"{"text":"a"}"#];
    "/parsed" parsed: Parsed = [
        r#"{"price":1.25,"id":"67e55044-10b1-426f-9247-bb680e5fe0c8"}"#
    ];
    "/tuples" tuples: Vec<(u8, String)> = [r#"[[1,"a"],[2,"b"]]"#];
    "/value" value: Value = [r#"{"a":[1,"b",{"c":1.5}]}"#];
}
