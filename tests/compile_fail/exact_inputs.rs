use actix_controller::prelude::*;
use serde::Deserialize;

#[derive(Deserialize, Validate)]
struct Team {
    #[rule(required)]
    #[serde(default)]
    members: Vec<u32>,
    #[rule(each(required))]
    owners: Vec<Option<u32>>,
}

#[derive(Deserialize, Validate)]
struct Limits {
    #[rule(code = "bad_limit")]
    limit: u8,
    #[rule(max = 9, code = 400)]
    offset: u8,
}

struct Hook;

#[extractor]
impl Hook {
    fn load(#[path(separate)] _id: u32) -> Self {
        Self
    }
}

struct Signed;

#[extractor]
impl Signed {
    fn check(#[body(whole)] _ids: Vec<u32>) -> Self {
        Self
    }
}

struct Teams;

#[controller]
impl Teams {
    #[put("/a")]
    fn with_default(#[bind(default)] #[rule(required)] _members: Vec<u32>) {}

    #[put("/b")]
    fn in_query(#[query(whole)] _members: Vec<u32>) {}

    #[put("/c")]
    fn named(#[body(whole, name = "members")] _members: Vec<u32>) {}

    #[get("/d")]
    fn without_body(#[body(whole)] _members: Vec<u32>) {}

    #[put("/e", strict = 1)]
    fn numbered() {}

    #[put("/f")]
    fn header(#[out(header = "x-id", secure)] _id: &mut u32) {}

    #[put("/g")]
    fn quoted(#[out(cookie = "sid", max_age = "1h")] _id: &mut u32) {}
}

fn main() {
    let _ = Api::new().controller(Teams);
}
