//! Any value of a rich struct binds back equal from JSON, a form, multipart and a query.

use std::collections::BTreeMap;

use actix_controller::prelude::*;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::{num, option};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tests::{FORM, InProcess, JSON, MULTIPART, Multipart, Request};

use super::check;

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
struct Order {
    title: String,
    note: Option<String>,
    initial: char,
    gift_wrap: bool,
    numbers: Numbers,
    tags: Vec<String>,
    grid: Vec<(u8, String)>,
    lines: Vec<Line>,
    #[serde(default)]
    stock: BTreeMap<String, i32>,
    payment: Payment,
    step: Step,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
struct Numbers {
    small: i8,
    wide: u64,
    price: f64,
    ratio: Option<f32>,
    #[serde(skip_serializing)]
    widest: i128,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
struct Line {
    sku: String,
    sizes: Vec<u16>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
enum Payment {
    Cash,
    Voucher(String),
    Card { digits: u16 },
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(tag = "op")]
enum Step {
    Move { to: i64, label: String },
    Pause { resume: bool },
}

struct Orders;

#[controller]
impl Orders {
    #[route("/orders", method = "GET", method = "POST")]
    fn echo(order: Order) -> String {
        format!("{order:?}")
    }
}

/// Any text, and often text that looks like syntax or like another type.
fn text() -> impl Strategy<Value = String> {
    prop_oneof![
        vec(any::<char>(), 0..8).prop_map(String::from_iter),
        r#"[ a1%+&=,.\[\]{}"\\\r\n-]{0,8}"#,
        r#"|true|null|007|1e3|-0|\[1\]|\{"a":1\}|%41"#,
    ]
}

prop_compose! {
    fn numbers()(
        (small, wide, widest) in any::<(i8, u64, i128)>(),
        price in num::f64::NORMAL | num::f64::SUBNORMAL | num::f64::ZERO | num::f64::NEGATIVE | num::f64::POSITIVE,
        ratio in option::of(num::f32::NORMAL),
    ) -> Numbers {
        Numbers { small, wide, price, ratio, widest }
    }
}

prop_compose! {
    fn orders()(
        (title, note) in (text(), option::of(text())),
        (initial, gift_wrap) in any::<(char, bool)>(),
        numbers in numbers(),
        tags in vec(text(), 0..12),
        grid in vec((any::<u8>(), text()), 0..3),
        lines in vec((text(), vec(any::<u16>(), 0..3)).prop_map(|(sku, sizes)| Line { sku, sizes }), 0..3),
        stock in btree_map("[a-z0-9é &=-]{1,4}", any::<i32>(), 0..3),
        payment in prop_oneof![
            Just(Payment::Cash),
            text().prop_map(Payment::Voucher),
            any::<u16>().prop_map(|digits| Payment::Card { digits }),
        ],
        step in prop_oneof![
            (any::<i64>(), text()).prop_map(|(to, label)| Step::Move { to, label }),
            any::<bool>().prop_map(|resume| Step::Pause { resume }),
        ],
    ) -> Order {
        Order { title, note, initial, gift_wrap, numbers, tags, grid, lines, stock, payment, step }
    }
}

/// Appends the pairs that a form has for `value`, with members in brackets or after dots.
fn flatten(key: String, value: &Value, dots: bool, pairs: &mut Vec<(String, String)>) {
    match value {
        Value::Null => {}
        Value::String(text) => pairs.push((key, text.clone())),
        Value::Bool(_) | Value::Number(_) => pairs.push((key, value.to_string())),
        Value::Array(items) => {
            for (index, item) in items.iter().enumerate() {
                flatten(format!("{key}[{index}]"), item, dots, pairs);
            }
        }
        Value::Object(members) => {
            for (name, member) in members {
                let key = match (key.is_empty(), dots) {
                    (true, _) => name.clone(),
                    (false, true) => format!("{key}.{name}"),
                    (false, false) => format!("{key}[{name}]"),
                };
                flatten(key, member, dots, pairs);
            }
        }
    }
}

fn requests(order: &Order, dots: bool, reversed: bool) -> [(&'static str, Request); 4] {
    // A `Value` cannot hold 128 bits, so that number is added as text.
    let widest = order.numbers.widest;
    let json = serde_json::to_string(order).unwrap();
    let json = json.replacen(
        r#""numbers":{"#,
        &format!(r#""numbers":{{"widest":{widest},"#),
        1,
    );
    let mut pairs = vec![("numbers[widest]".to_owned(), widest.to_string())];
    flatten(
        String::new(),
        &serde_json::to_value(order).unwrap(),
        dots,
        &mut pairs,
    );
    if reversed {
        pairs.reverse();
    }

    let escape = |text: &str| utf8_percent_encode(text, NON_ALPHANUMERIC).to_string();
    let form: Vec<_> = pairs
        .iter()
        .map(|(key, value)| escape(key) + "=" + &escape(value))
        .collect();
    let form = form.join("&");
    let parts = pairs
        .iter()
        .fold(Multipart::default(), |parts, (key, value)| {
            parts.text(key, value)
        });
    [
        ("JSON", Request::post("/orders", JSON, json)),
        ("query", Request::new("GET", &format!("/orders?{form}"))),
        (
            "form",
            Request::post("/orders", FORM, form.replace("%20", "+")),
        ),
        (
            "multipart",
            Request::post("/orders", MULTIPART, parts.finish()),
        ),
    ]
}

#[test]
fn a_rich_struct_binds_back_equal_from_every_format() {
    let app = InProcess::new(Api::new().controller(Orders));
    check(
        (orders(), any::<(bool, bool)>()),
        |(order, (dots, reversed))| {
            for (format, request) in requests(&order, dots, reversed) {
                prop_assert_eq!(
                    app.send(&request).json(),
                    Value::from(format!("{order:?}")),
                    "{}",
                    format
                );
            }
            Ok(())
        },
    );
}
