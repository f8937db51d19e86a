//! serde_json as the judge: what it accepts binds to an equal value, and what it refuses is refused.
//!
//! Each difference is named below, and listed in docs/inputs.md or docs/corner-cases.md.

mod document;
mod types;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use tests::{InProcess, JSON, Request};

use self::document::Document;
use self::types::{JUDGED, Judged, Routes};
use super::check;

#[rustfmt::skip]
const ODD_VALUES: &[&str] = &[
    "null", "true", "0", "7", "8", "-1", "8.0", "1.5", "256", "18446744073709551616", "1e999",
    r#""""#, r#""8""#, r#""1.5""#, r#""true""#, r#""x""#, r#""a\nb""#, r#""stop""#, r#""\ud800""#,
    "[]", "[8]", r#"["x"]"#, "[null]", r#"[8,"x"]"#, "{}", r#"{"k":8}"#, r#"{"x":1,"y":2}"#,
];

/// A sample with the value at one place replaced, or removed.
struct Mutant {
    sample: Document,
    place: Vec<usize>,
    value: Option<Document>,
}

impl Mutant {
    fn with(&self, value: Option<Document>) -> String {
        match value {
            Some(value) => self.sample.with(&self.place, value).to_string(),
            None => self.sample.without(&self.place).to_string(),
        }
    }

    /// The bodies that the leniencies make of it. We may bind what serde_json makes of one of them.
    fn mended(&self) -> Vec<String> {
        let is_for_a_list = matches!(self.sample.at(&self.place), Document::List(_));
        let readings = match &self.value {
            Some(value) => lenient_readings(value, is_for_a_list),
            None => absent_readings(is_for_a_list),
        };
        readings.into_iter().map(|value| self.with(value)).collect()
    }

    /// Whether we refuse it on purpose, though serde_json may not.
    fn may_be_refused(&self) -> bool {
        let a_struct_never_binds_from_an_array = matches!(
            (self.sample.at(&self.place), &self.value),
            (Document::Object(_), Some(Document::List(_)))
        );
        let a_number_has_more_digits_than_an_untagged_enum_can_take =
            self.value == Some(Document::parse("18446744073709551616"));
        let null_for_an_argument_counts_as_not_sent =
            self.place == [0] && self.value == Some(Document::parse("null"));
        a_struct_never_binds_from_an_array
            || null_for_an_argument_counts_as_not_sent
            || a_number_has_more_digits_than_an_untagged_enum_can_take
    }
}

fn absent_readings(is_for_a_list: bool) -> Vec<Option<Document>> {
    let mut readings = vec![None, Some(Document::parse("null"))];
    // A list that is not sent is empty.
    readings.extend(is_for_a_list.then_some(Some(Document::List(Vec::new()))));
    readings
}

fn lenient_readings(value: &Document, is_for_a_list: bool) -> Vec<Option<Document>> {
    let mut readings = Vec::new();
    match value {
        // `null` and empty text count as not sent.
        Document::Leaf(json) if json == "null" || json == "\"\"" => {
            return absent_readings(is_for_a_list);
        }
        Document::Leaf(json) => readings.extend(scalar_readings(json)),
        Document::List(items) => {
            // A list's items have the same leniencies.
            for (at, item) in items.iter().enumerate() {
                let items = lenient_readings(item, false).into_iter().flatten();
                readings.extend(items.map(|item| value.with(&[at], item)));
            }
        }
        Document::Object(_) => {}
    }
    // One value is a list of one.
    if is_for_a_list {
        let items = [&readings[..], std::slice::from_ref(value)].concat();
        readings.extend(items.into_iter().map(|item| Document::List(vec![item])));
    }
    readings.into_iter().map(Some).collect()
}

fn scalar_readings(json: &str) -> Vec<Document> {
    let readings = match json {
        // Text fills a number or a boolean.
        r#""8""# | r#""1.5""# | r#""true""# => vec![json.trim_matches('"').to_owned()],
        // A variant's name may be in any letter case.
        r#""stop""# => vec![r#""Stop""#.into()],
        // A whole number may have a fraction of zero, and a number fills text.
        "8.0" => vec!["8".into(), r#""8.0""#.into()],
        // 0 and 1 are booleans.
        "0" => vec!["false".into(), r#""0""#.into()],
        "1" => vec!["true".into(), r#""1""#.into()],
        _ if json.parse::<f64>().is_ok() => vec![format!("\"{json}\"")],
        _ => Vec::new(),
    };
    readings.iter().map(|json| Document::parse(json)).collect()
}

struct Court([InProcess; 2]);

impl Court {
    fn new() -> Self {
        let api = || actix_controller::Api::new().controller(Routes);
        Self([api(), api().general_path_only()].map(InProcess::new))
    }

    /// What is wrong with our reading of `mutant`, if anything.
    fn objection(&self, judged: &Judged, mutant: &Mutant) -> Option<String> {
        let body = mutant.with(mutant.value.clone());
        let reference = (judged.reference)(&body);
        self.0.iter().find_map(|app| {
            let answer = app.send(&Request::post(judged.path, JSON, body.clone()));
            let ours = (answer.status == 200).then(|| answer.json().as_str().unwrap().to_owned());
            let is_a_mended_reading = || {
                let mended = mutant.mended();
                mended.iter().any(|body| (judged.reference)(body) == ours)
            };
            let is_right = match (&ours, &reference) {
                (None, None) => answer.status == 400,
                (None, Some(_)) => mutant.may_be_refused(),
                (Some(_), None) => is_a_mended_reading(),
                // A decimal keeps the digits that serde_json rounds away.
                (Some(_), Some(_)) if judged.path == "/parsed" && ours != reference => {
                    is_a_mended_reading()
                }
                (Some(_), Some(_)) => ours == reference,
            };
            (!is_right)
                .then(|| format!("{} {body}: {}, not {reference:?}", judged.path, answer.body))
        })
    }
}

/// Every sample's body with each of its places.
fn places() -> Vec<(&'static Judged, Document, Vec<usize>)> {
    let mut all = Vec::new();
    for judged in JUDGED {
        for sample in judged.samples {
            let sample = Document::parse(&format!(r#"{{"v":{sample}}}"#));
            assert!(
                (judged.reference)(&sample.to_string()).is_some(),
                "{sample}"
            );
            let places = sample.places().into_iter();
            all.extend(places.map(|place| (judged, sample.clone(), place)));
        }
    }
    all
}

#[test]
fn every_odd_value_in_every_place_is_judged_alike() {
    let court = Court::new();
    let mut objections = Vec::new();
    for (judged, sample, place) in places() {
        let odd = ODD_VALUES.iter().map(|json| Some(Document::parse(json)));
        for value in odd.chain([None, Some(sample.at(&place))]) {
            let (sample, place) = (sample.clone(), place.clone());
            objections.extend(court.objection(
                judged,
                &Mutant {
                    sample,
                    place,
                    value,
                },
            ));
        }
    }
    assert!(objections.is_empty(), "\n{}", objections.join("\n"));
}

#[test]
fn generated_scalars_are_judged_alike() {
    let (court, places) = (Court::new(), places());
    let scalars = prop_oneof![
        any::<u8>().prop_map(|number| number.to_string()),
        any::<i64>().prop_map(|number| number.to_string()),
        (any::<i32>(), select(&[1, 5, 25, 125][..]))
            .prop_map(|(whole, part)| format!("{whole}.{part}")),
        "[a-z][\\PC\n\"]{4,12}".prop_map(|text| serde_json::to_string(&text).unwrap()),
    ];
    check((any::<Index>(), scalars), |(index, json)| {
        let (judged, sample, place) = index.get(&places).clone();
        let value = Some(Document::Leaf(json));
        prop_assert_eq!(
            court.objection(
                judged,
                &Mutant {
                    sample,
                    place,
                    value
                }
            ),
            None
        );
        Ok(())
    });
}
