//! The names that an argument answers to.

use actix_controller::prelude::*;

use crate::support::client;
use crate::table::{expect, expect_from_all_text};

#[derive(serde::Deserialize)]
struct Paging {
    per_page: Option<u32>,
}

struct Names;

#[controller]
impl Names {
    #[route("/spelled", method = "GET", method = "POST")]
    fn spelled(page_size: u32) -> u32 {
        page_size
    }

    #[route("/field", method = "GET", method = "POST")]
    fn field(paging: Paging) -> [Option<u32>; 1] {
        [paging.per_page]
    }

    #[route("/prefixed", method = "GET", method = "POST")]
    fn prefixed(r#type: u32, _unused: u32) -> u32 {
        r#type
    }

    #[route("/named", method = "GET", method = "POST")]
    fn named(#[bind(name = "per_page")] page_size: u32) -> u32 {
        page_size
    }

    #[route("/aliased", method = "GET", method = "POST")]
    fn aliased(#[bind(alias = "n", alias = "size")] page_size: u32) -> u32 {
        page_size
    }
}

#[actix_web::test]
async fn snake_case_and_camel_case_are_one_name() {
    let client = client(Names).await;
    let rows = [
        ("/spelled?page_size=5", "5"),
        ("/spelled?pageSize=5", "5"),
        ("/spelled?page_size=5&pageSize=5", "5"),
        (
            "/spelled?page_size=5&pageSize=6",
            "400 query page_size duplicate",
        ),
        (
            "/spelled?PageSize=5&pagesize=5",
            "400 query page_size missing",
        ),
    ];
    expect_from_all_text(&client, &rows).await;
    let rows = [
        (r#"POST /spelled {"pageSize":5}"#, "5"),
        (r#"POST /spelled {"page_size":5,"pageSize":5}"#, "5"),
        (
            r#"POST /spelled {"page_size":5,"pageSize":6}"#,
            "400 body page_size duplicate",
        ),
        (r#"POST /spelled?pageSize=5 {"page_size":6}"#, "5"),
    ];
    expect(&client, &rows).await;
}

#[actix_web::test]
async fn a_leading_raw_marker_or_underscore_is_dropped() {
    let rows = [
        ("/prefixed?type=1&unused=2", "1"),
        (
            "/prefixed?_unused=2",
            "400 query type missing, query unused missing",
        ),
    ];
    expect_from_all_text(&client(Names).await, &rows).await;
}

#[actix_web::test]
async fn name_replaces_every_spelling_and_alias_adds_one() {
    let rows = [
        ("/named?per_page=5", "5"),
        (
            "/named?perPage=5&page_size=5&pageSize=5",
            "400 query per_page missing",
        ),
        ("/aliased?n=5", "5"),
        ("/aliased?size=5", "5"),
        ("/aliased?pageSize=5", "5"),
        ("/aliased?page_size=5&n=6", "400 query page_size duplicate"),
    ];
    expect_from_all_text(&client(Names).await, &rows).await;
}

#[actix_web::test]
async fn a_field_answers_only_to_serdes_name() {
    let rows = [("/field?per_page=5", "[5]"), ("/field?perPage=5", "[null]")];
    expect_from_all_text(&client(Names).await, &rows).await;
}
