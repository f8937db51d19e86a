//! `timestamp` turns a date into Unix seconds.

use actix_controller::prelude::*;
use serde::Deserialize;
use serde_json::json;

use super::formats::{answers, escape, refuses};
use crate::support::{client, faults, ok};

#[derive(Deserialize, Validate)]
struct Booking {
    #[bind(timestamp = "Asia/Shanghai")]
    #[rule(min = "2015-01-31 00:00:00", max = "2015-01-31 23:59:59")]
    at: i64,
}

struct Clock;

#[controller]
impl Clock {
    #[get("/utc")]
    fn utc(#[query(timestamp)] at: i64) -> i64 {
        at
    }

    #[get("/new-york")]
    fn new_york(#[query(timestamp = "America/New_York", default = "2015-01-31")] at: i64) -> i64 {
        at
    }

    #[get("/since")]
    fn since(
        #[query(timestamp)]
        #[rule(min = 100)]
        at: Option<i64>,
    ) -> [Option<i64>; 1] {
        [at]
    }

    #[post("/argument")]
    fn argument(
        #[bind(timestamp = "Asia/Shanghai")]
        #[rule(min = "2015-01-31 00:00:00", max = "2015-01-31 23:59:59")]
        at: i64,
    ) -> i64 {
        at
    }

    #[post("/field")]
    fn field(booking: Booking) -> i64 {
        booking.at
    }
}

#[actix_web::test]
async fn the_usual_spellings_are_read_in_utc() {
    let client = client(Clock).await;
    for (text, seconds) in [
        ("1422698400", 1_422_698_400),
        ("0", 0),
        ("-1", -1),
        ("2015-01-31T10:00:00Z", 1_422_698_400),
        ("2015-01-31T10:00:00.75Z", 1_422_698_400),
        ("2015-01-31T18:00:00+08:00", 1_422_698_400),
        ("2015-01-31T10:00", 1_422_698_400),
        ("2015-01-31 10:00:00", 1_422_698_400),
        ("2015/01/31 10:00:00", 1_422_698_400),
        ("2015-01-31", 1_422_662_400),
        ("2015/01/31", 1_422_662_400),
    ] {
        assert_eq!(
            ok(&client.get(format!("/utc?at={}", escape(text))).await),
            seconds,
            "{text}"
        );
    }
    for text in [
        "soon",
        "2015-02-30",
        "2015-01-31 25:00:00",
        "31/01/2015",
        "1.5",
        "99999999999999999999",
    ] {
        assert_eq!(
            faults(&client.get(format!("/utc?at={}", escape(text))).await),
            ["query at invalid"],
            "{text}"
        );
    }
}

#[actix_web::test]
async fn an_unescaped_plus_is_never_misread() {
    let reply = client(Clock)
        .await
        .get("/utc?at=2015-01-31T18:00:00+08:00")
        .await;
    assert!(
        reply.text() == "1422698400" || reply.text().contains("%2B"),
        "{}",
        reply.text()
    );
}

#[actix_web::test]
async fn a_zone_applies_only_to_text_without_an_offset() {
    let client = client(Clock).await;
    for (query, seconds) in [
        ("at=2015-01-31+10:00:00", 1_422_716_400),
        ("at=2015-07-31+10:00:00", 1_438_351_200),
        ("at=2015-01-31T10:00:00Z", 1_422_698_400),
        ("at=1422698400", 1_422_698_400),
        ("", 1_422_680_400),
    ] {
        assert_eq!(
            ok(&client.get(format!("/new-york?{query}")).await),
            seconds,
            "{query}"
        );
    }
}

#[actix_web::test]
async fn a_local_time_that_the_clocks_skip_or_repeat_is_refused() {
    let client = client(Clock).await;
    for at in ["2015-03-08+02:30:00", "2015-11-01+01:30:00"] {
        assert_eq!(
            faults(&client.get(format!("/new-york?at={at}")).await),
            ["query at invalid"]
        );
    }
}

#[actix_web::test]
async fn bounds_are_dates_in_the_same_zone() {
    let client = client(Clock).await;
    for uri in ["/argument", "/field"] {
        answers(
            &client,
            uri,
            json!({"at": "2015-01-31 00:00:00"}),
            json!(1_422_633_600),
        )
        .await;
        answers(
            &client,
            uri,
            json!({"at": 1_422_719_999}),
            json!(1_422_719_999),
        )
        .await;
        refuses(&client, uri, json!({"at": 1_422_633_599}), &["body at min"]).await;
        refuses(&client, uri, json!({"at": "2015/02/01"}), &["body at max"]).await;
    }
}

#[actix_web::test]
async fn a_timestamp_may_be_optional_and_have_number_bounds() {
    let client = client(Clock).await;
    assert_eq!(ok(&client.get("/since?at=").await), json!([null]));
    assert_eq!(
        ok(&client.get("/since?at=1970-01-01+00:01:40").await),
        json!([100])
    );
    assert_eq!(faults(&client.get("/since?at=99").await), ["query at min"]);
    assert_eq!(faults(&client.get("/utc?at=").await), ["query at missing"]);
}
