//! Builds in a project that calls the crate `controllers`, and has none of its features.

use controllers::prelude::*;

#[derive(serde::Deserialize, Validate)]
#[rule(crate = "controllers")]
struct Review {
    #[rule(trim, length = 1..=100)]
    text: String,
}

struct Books;

#[controller("/books", crate = "controllers")]
impl Books {
    #[post("/{id}/reviews")]
    fn review(#[rule(min = 1)] id: u64, review: Review) -> String {
        format!("{id}: {}", review.text)
    }
}

fn main() -> Result<(), controllers::MountError> {
    Api::new().controller(Books).check()
}
