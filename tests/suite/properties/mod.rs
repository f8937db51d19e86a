//! Properties over generated requests. The seed is fixed; `PROPTEST_CASES` asks for a longer run.

mod both_paths;
mod chunks;
mod fast_json;
mod fast_text;
mod lines;
mod multipart_forms;
mod one_meaning;
mod replies;
mod round_trip;
mod route_tables;
mod routing;
mod serde_json_judge;
mod strict;
mod tool_calls;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestCaseResult, TestRng, TestRunner};

/// Runs `property` on generated values, and fails with the smallest one that breaks it.
#[track_caller]
fn check<S: Strategy>(values: S, property: impl Fn(S::Value) -> TestCaseResult) {
    check_cases(Config::default().cases, values, property);
}

#[track_caller]
fn check_cases<S: Strategy>(cases: u32, values: S, property: impl Fn(S::Value) -> TestCaseResult) {
    let config = Config {
        cases,
        failure_persistence: None,
        ..Config::default()
    };
    let seeded = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    if let Err(failure) = TestRunner::new_with_rng(config, seeded).run(&values, property) {
        panic!("{failure}");
    }
}
