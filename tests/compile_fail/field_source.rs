//! Another derive may own an attribute of this name, so our hint is a warning beside rustc's error.

use actix_controller::prelude::*;

#[derive(serde::Deserialize, Validate)]
struct Search {
    #[query]
    page: u32,
    #[header]
    user_agent: String,
}

fn main() {}
