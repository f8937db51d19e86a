//! An import of any size, which saves the good rows and reports the bad ones.
//!
//! Start it with `cargo run --example import`, and try:
//!
//! ```console
//! $ curl localhost:8080/contacts/import -H 'Content-Type: application/jsonl' --data-binary $'{"name":"Ada","email":"ada@example.com"}\n{"name":"Bob","email":"bob"}\n'
//! {"saved":1,"refused":1,"reasons":["Line 2: [1].email must be an email address"]}
//! ```

use std::sync::{Mutex, PoisonError};

use actix_controller::{JsonLines, prelude::*};
use actix_web::{App, HttpServer};
use futures_util::StreamExt;
use serde::{Deserialize, Serialize};

/// A file may have millions of bad rows.
const MOST_REASONS: usize = 100;

#[derive(Deserialize, Validate)]
struct Contact {
    #[rule(trim, not_blank)]
    name: String,
    #[rule(email)]
    email: String,
}

#[derive(Default, Serialize)]
struct Report {
    saved: usize,
    refused: usize,
    reasons: Vec<String>,
}

#[derive(Default)]
struct Contacts {
    /// This stands for a database.
    rows: Mutex<Vec<(String, String)>>,
}

#[controller("/contacts")]
impl Contacts {
    #[post("/import", upload_limit = 1 << 30)]
    async fn import(
        &self,
        #[bind(default)] dry_run: bool,
        mut contacts: JsonLines<Contact>,
    ) -> Result<Report, ApiError> {
        let mut report = Report::default();
        while let Some(contact) = contacts.next().await {
            match contact {
                Ok(contact) => {
                    report.saved += 1;
                    if !dry_run {
                        self.save(contact);
                    }
                }
                // Only a bad row has faults. Any other failure means that the rest of the body is lost.
                Err(error) if error.faults().is_empty() => return Err(error.with_data(report)),
                Err(error) => {
                    report.refused += 1;
                    if report.reasons.len() < MOST_REASONS {
                        report.reasons.push(error.message());
                    }
                }
            }
        }
        Ok(report)
    }

    fn save(&self, contact: Contact) {
        let mut rows = self.rows.lock().unwrap_or_else(PoisonError::into_inner);
        rows.push((contact.name, contact.email));
    }
}

fn api() -> Api {
    Api::new().controller(Contacts::default())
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
async fn bad_rows_are_reported_and_a_broken_body_is_no_success() {
    use serde_json::json;

    let client = actix_controller::testing::Client::new(api().body_limit(100)).await;
    let import = |rows: String| {
        client
            .post("/contacts/import")
            .body("application/x-ndjson", rows)
    };
    let ada = r#"{"name":"Ada","email":"ada@example.com"}"#;
    let reasons = [
        "Line 3: [1].name is required; [1].email is required",
        "Line 4: [2] must be one valid JSON value on a line of its own",
    ];
    assert_eq!(
        import(format!("{ada}\n\n{{}}\n{{\n{ada}")).await.json(),
        json!({ "saved": 2, "refused": 2, "reasons": reasons })
    );

    let broken = import(format!("{ada}\n{}\n{ada}", "1".repeat(101))).await;
    assert_eq!(
        (broken.status().as_u16(), &broken.json()["data"]["saved"]),
        (413, &json!(1))
    );
}
