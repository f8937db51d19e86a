//! Features that are set once for a whole `Api` or controller.

mod actions;
mod auto;
mod common;
mod decoders;
mod endpoint;
mod escaping;
mod escaping_raw_text;
mod filters;
mod no_way_round;
mod services;
mod sources;
mod tails;
mod test_client;

use actix_controller::Api;

/// Asserts that `api` cannot be mounted, and that the reason holds each of `parts`.
#[track_caller]
fn refused_at_mount(api: Api, parts: &[&str]) {
    let problems = api.check().expect_err("the API is faulty").to_string();
    assert!(
        parts.iter().all(|part| problems.contains(part)),
        "{problems}"
    );
}
