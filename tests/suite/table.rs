//! Tables of requests and the replies they must get.
//!
//! A reply is written as its body when it is a 200, and as `400 in name code, …` when it has faults.
//! Many causes lead to a 400 without faults or to a 5xx, so such a row is `400: …` with a part of the
//! detail, or `500: …` with a part of the logged error. Any other reply is written as its status.

use actix_controller::testing::{Client, Response};
use actix_web::http::Method;
use actix_web::web::Query;

use crate::logs::logged;
use crate::support::faults;

const FORM: &str = "application/x-www-form-urlencoded";

/// A reply in the tables' notation. A 5xx hides its cause, which [`with_logged_cause`] adds.
pub fn summary(reply: &Response) -> String {
    match reply.status().as_u16() {
        200 => reply.text().to_owned(),
        400 if faults(reply).is_empty() => format!("400: {}", reply.json()["detail"]),
        400 => format!("400 {}", faults(reply).join(", ")),
        status @ 500.. => format!("{status}:"),
        status => status.to_string(),
    }
}

/// Awaits the summary of a reply, and appends any error that the server logs meanwhile.
pub async fn with_logged_cause(summary: impl Future<Output = String>) -> String {
    let (summary, mut fields) = logged(summary).await;
    fields.retain(|field| field.starts_with("error=") || field.starts_with("source="));
    if fields.is_empty() {
        return summary;
    }
    format!("{}: {}", summary.trim_end_matches(':'), fields.join(" "))
}

/// Sends a request, and gives its reply in the tables' notation.
async fn outcome(request: impl IntoFuture<Output = Response>) -> String {
    with_logged_cause(async { summary(&request.await) }).await
}

/// Sends `METHOD uri [body]`. A body with `=` in it is a form, and any other is JSON.
pub async fn send(client: &Client, line: &str) -> Response {
    let mut words = line.splitn(3, ' ');
    let method = Method::from_bytes(words.next().unwrap().as_bytes()).unwrap();
    let request = client.request(method, words.next().unwrap());
    match words.next() {
        None => request.await,
        Some(form) if form.contains('=') => request.body(FORM, form).await,
        Some(json) => request.body("application/json", json).await,
    }
}

/// Checks each `(request, reply)` row, with requests written as for [`send`].
pub async fn expect(client: &Client, rows: &[(&str, &str)]) {
    let mut report = Report::default();
    for (line, expected) in rows {
        report.compare(line, &outcome(send(client, line)).await, expected);
    }
    report.finish();
}

/// Checks each `(uri, reply)` row with the URI's pairs sent as a query, a form and multipart.
///
/// Faults are written as the query gives them.
pub async fn expect_from_all_text(client: &Client, rows: &[(&str, &str)]) {
    let mut report = Report::default();
    for (uri, expected) in rows {
        report.compare(uri, &outcome(client.get(uri)).await, expected);

        let (path, pairs) = uri.split_once('?').unwrap();
        let expected = expected.replace("query ", "body ");
        let form = outcome(client.post(path).body(FORM, pairs)).await;
        report.compare(&format!("{uri} as a form"), &form, &expected);

        let mut multipart = client.post(path);
        for (name, value) in Query::<Vec<(String, String)>>::from_query(pairs)
            .unwrap()
            .iter()
        {
            multipart = multipart.text(name, value);
        }
        let multipart = outcome(multipart).await;
        report.compare(&format!("{uri} as multipart"), &multipart, &expected);
    }
    report.finish();
}

/// Whether a reply is the expected one. Of a cause, a row need only give a part.
fn fits(got: &str, expected: &str) -> bool {
    match expected.split_once(": ") {
        Some((status, part)) if status.parse::<u16>().is_ok() && !part.is_empty() => got
            .split_once(": ")
            .is_some_and(|(got_status, cause)| got_status == status && cause.contains(part)),
        _ => got == expected,
    }
}

/// Collects wrong rows, so that one run shows them all.
#[derive(Default)]
pub struct Report(Vec<String>);

impl Report {
    pub fn compare(&mut self, request: &str, got: &str, expected: &str) {
        if !fits(got, expected) {
            self.0.push(format!(
                "{request}\n       got {got}\n  expected {expected}"
            ));
        }
    }

    #[track_caller]
    pub fn finish(self) {
        assert!(self.0.is_empty(), "\n{}", self.0.join("\n"));
    }
}

#[test]
fn a_row_fails_for_the_wrong_cause() {
    assert!(fits("400: the body is cut short", "400: cut short"));
    for expected in ["400", "400: ", "400: boundary", "500: cut short"] {
        assert!(!fits("400: the body is cut short", expected), "{expected}");
    }
}

/// Declares a controller whose GET and POST routes each answer with their one argument, `v`.
macro_rules! echo_controller {
    ($name:ident { $($path:literal => $method:ident($(#[$($option:tt)*])* $ty:ty),)* }) => {
        struct $name;

        #[actix_controller::controller]
        impl $name {
            $(
                #[route($path, method = "GET", method = "POST")]
                fn $method($(#[$($option)*])* v: $ty) -> actix_web::web::Json<$ty> {
                    actix_web::web::Json(v)
                }
            )*
        }
    };
}
pub(crate) use echo_controller;
