//! The macros' docs are the one complete list of their options, so each option must be there.

use super::attributes::{ROUTE_ATTRIBUTES, SOURCES};
use super::route::SHARED_OPTIONS;
use super::value::READING_OPTIONS;
use super::{argument, controller, credential, error_type, extractor, route, rule};

const CONTROLLER: &str = include_str!("../../docs/controller.md");
const EXTRACTOR: &str = include_str!("../../docs/extractor.md");
const VALIDATE: &str = include_str!("../../docs/validate.md");
const API_ERROR: &str = include_str!("../../docs/api-error.md");

/// The words in the first column of the page's tables.
fn listed(page: &str) -> Vec<&str> {
    let cells = page
        .lines()
        .filter_map(|line| line.strip_prefix("| ")?.split(" | ").next());
    let is_break = |letter: char| !letter.is_alphanumeric() && letter != '_';
    cells.flat_map(|cell| cell.split(is_break)).collect()
}

#[test]
fn every_option_has_a_row() {
    let sources: Vec<_> = SOURCES
        .into_iter()
        .filter(|name| *name != "credential")
        .collect();
    let lists: [(&str, &[&str]); 15] = [
        (CONTROLLER, &ROUTE_ATTRIBUTES),
        (CONTROLLER, &SHARED_OPTIONS),
        (CONTROLLER, &route::OPTIONS),
        (CONTROLLER, &controller::OPTIONS),
        (CONTROLLER, &sources),
        (CONTROLLER, &argument::OPTIONS),
        (CONTROLLER, &argument::OUTPUT_OPTIONS),
        (CONTROLLER, &READING_OPTIONS),
        (EXTRACTOR, &extractor::OPTIONS),
        (EXTRACTOR, &credential::PLACES),
        (VALIDATE, &READING_OPTIONS),
        (VALIDATE, &rule::TEXT),
        (VALIDATE, &rule::REWRITES),
        (VALIDATE, &rule::OTHERS),
        (API_ERROR, &error_type::OPTIONS),
    ];
    for (page, options) in lists {
        let listed = listed(page);
        for option in options {
            assert!(listed.contains(option), "`{option}` is not documented");
        }
    }
}
