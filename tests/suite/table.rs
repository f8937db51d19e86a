//! Tables of requests and the replies they must get.
//!
//! A reply is written as its body when it is a 200, as `400 in name code, …` when it has faults,
//! and otherwise as its status.

use actix_controller::testing::{Client, Response};
use actix_web::http::Method;
use actix_web::web::Query;

use crate::support::faults;

const FORM: &str = "application/x-www-form-urlencoded";

/// A reply in the tables' notation.
pub fn summary(reply: &Response) -> String {
    match reply.status().as_u16() {
        200 => reply.text().to_owned(),
        400 => format!("400 {}", faults(reply).join(", "))
            .trim_end()
            .to_owned(),
        status => status.to_string(),
    }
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
        report.compare(line, &summary(&send(client, line).await), expected);
    }
    report.finish();
}

/// Checks each `(uri, reply)` row with the URI's pairs sent as a query, a form and multipart.
///
/// Faults are written as the query gives them.
pub async fn expect_from_all_text(client: &Client, rows: &[(&str, &str)]) {
    let mut report = Report::default();
    for (uri, expected) in rows {
        report.compare(uri, &summary(&client.get(uri).await), expected);

        let (path, pairs) = uri.split_once('?').unwrap();
        let expected = expected.replace("query ", "body ");
        let form = client.post(path).body(FORM, pairs).await;
        report.compare(&format!("{uri} as a form"), &summary(&form), &expected);

        let mut multipart = client.post(path);
        for (name, value) in Query::<Vec<(String, String)>>::from_query(pairs)
            .unwrap()
            .iter()
        {
            multipart = multipart.text(name, value);
        }
        let multipart = multipart.await;
        report.compare(
            &format!("{uri} as multipart"),
            &summary(&multipart),
            &expected,
        );
    }
    report.finish();
}

/// Collects wrong rows, so that one run shows them all.
#[derive(Default)]
pub struct Report(Vec<String>);

impl Report {
    pub fn compare(&mut self, request: &str, got: &str, expected: &str) {
        if got != expected {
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
