//! A rule on text passes only what is right as it stands.

use crate::support::client;
use crate::table::{Report, echo_controller, summary};

echo_controller!(Texts {
    "/day" => day(#[rule(date = "%d.%m.%Y")] String),
    "/iso" => iso(#[rule(date = "%F %T")] String),
    "/url" => url(#[rule(url)] String),
    "/u16" => short(#[rule(before = "1970-01-01T01:00:00Z")] u16),
    "/i128" => long(#[rule(after = "2000-01-01")] i128),
    "/usize" => size(#[rule(after = "2000-01-01")] usize),
    "/nonzero" => nonzero(#[rule(after = "2000-01-01")] std::num::NonZeroU64),
});

/// Checks each `(path, text, passes)` row. A text that does not pass must have the fault `code`.
async fn judge(code: &str, rows: &[(&str, &str, bool)]) {
    let client = client(Texts).await;
    let mut report = Report::default();
    for (path, text, passes) in rows {
        let reply = client.post(path).form(&[("v", text)]).await;
        if *passes {
            report.compare(text, reply.status().as_str(), "200");
        } else {
            report.compare(text, &summary(&reply), &format!("400 body v {code}"));
        }
    }
    report.finish();
}

#[actix_web::test]
async fn a_date_keeps_to_its_format_and_exists() {
    judge(
        "date",
        &[
            ("/day", "04.05.2019", true),
            ("/day", "04.05.19", false),
            ("/day", "04.05.-019", false),
            ("/day", "29.02.2023", false),
            ("/iso", "2019-05-04 10:20:30", true),
            ("/iso", "19-05-04 10:20:30", false),
            ("/iso", "2019-05-04 10:20:60", false),
            ("/iso", "2019-05-04 24:00:00", false),
        ],
    )
    .await;
}

#[actix_web::test]
async fn a_url_that_needs_repair_is_refused() {
    judge(
        "url",
        &[
            ("/url", "http://example.org/x?a[]=1#top", true),
            ("/url", "https://user@bücher.example/é%20x", true),
            ("/url", "http://127.0.0.1:8080/", true),
            ("/url", "http:///example.org/x", false),
            ("/url", "http:/example.org", false),
            ("/url", "http:example.org", false),
            ("/url", "http://example.org\\x", false),
            ("/url", "http://example.org/a b", false),
            ("/url", "http://example.org/<x>", false),
            ("/url", "http://example.org/%zz", false),
            ("/url", "http://exa\tmple.org", false),
            ("/url", "http://0x7f.1/", false),
        ],
    )
    .await;
}

#[actix_web::test]
async fn before_and_after_take_seconds_of_any_integer_type() {
    judge("before", &[("/u16", "3599", true), ("/u16", "3600", false)]).await;
    judge(
        "after",
        &[
            ("/i128", "946684801", true),
            ("/i128", "946684799", false),
            ("/usize", "946684801", true),
            ("/nonzero", "946684801", true),
            ("/nonzero", "946684799", false),
        ],
    )
    .await;
}
