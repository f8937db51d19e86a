//! A reply in CSV, whose cells cannot become formulas in a spreadsheet.
//!
//! Start it with `cargo run --example spreadsheet`, and try:
//!
//! ```console
//! $ curl localhost:8080/reviews.csv
//! "reader","text","votes"
//! "Ada","Long, but good","-2"
//! "Eve","'=1+1","0"
//! ```

use actix_controller::{DescribeReply, Operation, Schema, prelude::*};
use actix_web::{App, HttpRequest, HttpResponse, HttpServer, Responder, body::BoxBody};
use serde::{Deserialize, Serialize};

/// Rows, under a header with the names of their fields.
struct Csv<T>(Vec<T>);

/// A spreadsheet runs a cell that starts like a formula, even in quotes. An apostrophe makes the cell text.
fn defused(cell: &str) -> String {
    let is_number = cell.parse::<f64>().is_ok_and(f64::is_finite);
    let may_run = cell.starts_with(['\t', '\r', '\n'])
        || cell
            .trim_start()
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if may_run && !is_number {
        format!("'{cell}")
    } else {
        cell.into()
    }
}

impl<T: Serialize> Csv<T> {
    /// The rows are written twice, because only the written text shows every cell.
    fn write(&self) -> csv::Result<Vec<u8>> {
        let mut plain = csv::Writer::from_writer(Vec::new());
        self.0.iter().try_for_each(|row| plain.serialize(row))?;
        plain.flush()?;
        // Quotes keep a `;` or a tab from starting a new cell where that is the usual separator.
        let mut safe = csv::WriterBuilder::new()
            .quote_style(csv::QuoteStyle::Always)
            .from_writer(Vec::new());
        let mut written = csv::ReaderBuilder::new()
            .has_headers(false)
            .from_reader(&plain.get_ref()[..]);
        for record in written.records() {
            safe.write_record(record?.iter().map(defused))?;
        }
        Ok(safe.into_inner().map_err(csv::IntoInnerError::into_error)?)
    }
}

impl<T: Serialize> Responder for Csv<T> {
    type Body = BoxBody;

    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        match self.write() {
            Ok(text) => HttpResponse::Ok()
                .content_type("text/csv; charset=utf-8")
                .body(text),
            Err(error) => HttpResponse::from_error(ApiError::internal(error)),
        }
    }
}

impl<T> DescribeReply for Csv<T> {
    type Data = T;

    fn describe(operation: &mut Operation, row: Schema) {
        operation.content("text/csv", row);
    }
}

#[derive(Clone, Serialize, Deserialize)]
struct Review {
    reader: String,
    text: String,
    votes: i32,
}

struct Reviews(Vec<Review>);

#[controller]
impl Reviews {
    #[get("/reviews.csv")]
    fn export(&self) -> Csv<Review> {
        Csv(self.0.clone())
    }
}

fn review(reader: &str, text: &str, votes: i32) -> Review {
    Review {
        reader: reader.into(),
        text: text.into(),
        votes,
    }
}

fn api() -> Api {
    Api::new().controller(Reviews(vec![
        review("Ada", "Long, but good", -2),
        review("Eve", "=1+1", 0),
    ]))
}

#[actix_web::main]
async fn main() -> std::io::Result<()> {
    let port = std::env::var("PORT").unwrap_or("8080".into());
    let api = api();
    let server = HttpServer::new(move || App::new().service(api.clone()));
    let server = server.bind(format!("127.0.0.1:{port}"))?;
    println!("Listening on http://{}", server.addrs()[0]);
    server.run().await
}

#[actix_web::test]
async fn no_text_starts_a_formula() {
    let texts = [
        "=1+1", "+A1", "-A1", "@SUM(A1)", " =1", "\t1+1", "\r=1", "＝1", "-inf",
    ];
    let reviews = texts
        .iter()
        .map(|text| review("a\",=1", text, -2))
        .collect();
    let client =
        actix_controller::testing::Client::new(Api::new().controller(Reviews(reviews))).await;
    let reply = client.get("/reviews.csv").await;
    assert_eq!(
        reply.header("content-type"),
        Some("text/csv; charset=utf-8")
    );

    let rows = csv::Reader::from_reader(reply.bytes()).into_deserialize();
    let rows: Vec<(String, String, i32)> = rows.map(Result::unwrap).collect();
    assert_eq!(
        rows,
        texts.map(|text| ("a\",=1".into(), format!("'{text}"), -2))
    );
}

#[cfg(feature = "openapi")]
#[test]
fn the_document_shows_a_row() {
    let document = api().openapi();
    assert_eq!(
        document["paths"]["/reviews.csv"]["get"]["responses"]["200"]["content"],
        serde_json::json!({ "text/csv": { "schema": { "$ref": "#/components/schemas/Review" } } })
    );
    assert_eq!(
        document["components"]["schemas"]["Review"]["properties"]["votes"]["type"],
        "integer"
    );
}
