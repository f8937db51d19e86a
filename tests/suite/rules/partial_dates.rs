//! Moments and date formats that leave out some of their parts.

use actix_controller::prelude::*;
use serde_json::json;
use tests::{FORM, JSON};

use crate::both_paths::{expect_faults, expect_values};

struct Dates;

#[controller]
impl Dates {
    #[post("/at")]
    fn at(#[bind(timestamp)] at: i64) -> i64 {
        at
    }

    #[post("/month")]
    fn month(
        #[rule(date = "%Y-%m", after = "2000-01-01")] month: Option<String>,
        #[rule(date = "%m-%d")] day: Option<String>,
    ) -> [Option<String>; 2] {
        [month, day]
    }
}

#[actix_web::test]
async fn a_partial_date_binds() {
    #[rustfmt::skip]
    let rows = [
        ("/at", JSON, r#"{"at":1700000000.0}"#, json!(1_700_000_000)),
        ("/month", FORM, "month=2024-05&day=02-29", json!(["2024-05", "02-29"])),
    ];
    expect_values(Dates, &rows).await;
}

#[actix_web::test]
async fn a_day_that_no_year_has_is_refused() {
    let rows = [("/month", r#"{"day":"02-31"}"#, "body day date")];
    expect_faults(Dates, &rows).await;
}
