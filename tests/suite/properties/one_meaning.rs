//! An argument, a field, a flattened field and `Params` all see the same value under a key.

use std::cell::Cell;

use actix_controller::Params;
use actix_controller::prelude::*;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use serde::Deserialize;
use serde_json::{Value, json};
use tests::{FORM, InProcess, Request};

use super::check;

#[derive(Deserialize, Validate)]
struct Fields {
    size: Option<String>,
    #[serde(rename = "size.max")]
    max: Option<String>,
    #[serde(rename = "page[number]")]
    page: Option<String>,
    #[serde(rename = "a.b.c")]
    deep: Option<String>,
}

impl Fields {
    fn seen(&self) -> Value {
        json!([self.size, self.max, self.page, self.deep])
    }
}

#[derive(Deserialize)]
struct Flattened {
    #[serde(flatten)]
    fields: Fields,
}

#[derive(Deserialize, Validate)]
struct CheckedFlattened {
    #[serde(flatten)]
    fields: Fields,
}

struct Readers;

#[controller]
impl Readers {
    #[post("/arguments")]
    fn arguments(
        size: Option<&str>,
        #[bind(name = "size.max")] max: Option<&str>,
        #[bind(name = "page[number]")] page: Option<&str>,
        #[bind(name = "a.b.c")] deep: Option<&str>,
    ) -> Value {
        json!([size, max, page, deep])
    }

    #[post("/fields")]
    fn fields(fields: Fields) -> Value {
        fields.seen()
    }

    #[post("/flattened")]
    fn flattened(flat: Flattened) -> Value {
        flat.fields.seen()
    }

    #[post("/checked")]
    fn checked(flat: CheckedFlattened) -> Value {
        flat.fields.seen()
    }

    #[post("/params")]
    fn params(params: Params) -> Value {
        json!(["size", "size.max", "page[number]", "a.b.c"].map(|name| params.get(name)))
    }
}

#[rustfmt::skip]
const KEYS: &[&str] = &[
    "size", "size.max", "size.min", "size%2Emax", "page[number]", "page%5Bnumber%5D", "page.number",
    "page[other]", "a.b.c", "a[b][c]", "a.b.d", "a.e", "other", "other[]",
];

#[test]
fn every_reader_sees_the_same_value() {
    let app = InProcess::new(Api::new().controller(Readers));
    let pair = (select(KEYS), select(&["1", "x", "", "a+b", "%C3%A9"][..]));
    let bound = Cell::new(0);
    check((vec(pair, 0..5), any::<bool>()), |(pairs, is_form)| {
        let pairs: Vec<_> = pairs
            .iter()
            .map(|(key, value)| format!("{key}={value}"))
            .collect();
        let pairs = pairs.join("&");
        let send = |path: &str| {
            app.send(&if is_form {
                Request::post(path, FORM, pairs.clone())
            } else {
                Request::new("POST", &format!("{path}?{pairs}"))
            })
        };
        let arguments = send("/arguments");
        if arguments.status != 200 {
            // `Params` has no faults to give.
            for path in ["/fields", "/flattened", "/checked"] {
                prop_assert_eq!(send(path).status, 400, "{} {}", path, pairs);
            }
            return Ok(());
        }
        bound.set(bound.get() + 1);
        for path in ["/fields", "/flattened", "/checked", "/params"] {
            prop_assert_eq!(&send(path).body, &arguments.body, "{} {}", path, pairs);
        }
        Ok(())
    });
    assert!(bound.get() > 100, "too few requests were valid");
}
