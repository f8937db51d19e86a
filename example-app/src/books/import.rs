//! Adds many books from one body, which is read while it arrives.

use actix_controller::{ApiError, JsonLines};
use futures_util::StreamExt;
use schemars::JsonSchema;
use serde::Serialize;
use tokio::sync::watch;

use super::model::NewBook;
use super::store;
use crate::database::Database;

/// The books of one transaction. Other requests get their turn between two transactions.
const BATCH: usize = 200;
const MOST_REASONS: usize = 100;

/// What has become of the lines of an import.
#[derive(Default, Serialize, JsonSchema)]
pub struct ImportReport {
    /// How many books were added.
    pub added: usize,
    /// How many lines were refused.
    pub refused: usize,
    /// Why the first 100 of those were refused, each with the number of its line.
    pub reasons: Vec<String>,
}

/// Adds each good line to the catalogue, and notes every line in `report`.
///
/// It tells `arrivals` of each batch, because a reset connection drops this function where it stands.
pub async fn import(
    database: &Database,
    arrivals: &watch::Sender<()>,
    lines: JsonLines<NewBook>,
    report: &mut ImportReport,
) -> Result<(), ApiError> {
    let mut batches = lines.ready_chunks(BATCH);
    while let Some(batch) = batches.next().await {
        let (mut books, mut outcome) = (Vec::new(), Ok(()));
        for line in batch {
            match line {
                Ok(book) => books.push(book),
                // Only a bad line has faults. Any other failure is the last item.
                Err(error) if error.faults().is_empty() => outcome = Err(error),
                Err(error) => {
                    report.refused += 1;
                    report
                        .reasons
                        .extend((report.reasons.len() < MOST_REASONS).then(|| error.message()));
                }
            }
        }
        let count = books.len();
        database
            .run(move |db| {
                books
                    .iter()
                    .try_for_each(|book| store::insert(db, book, None).map(drop))
            })
            .await?;
        arrivals.send_replace(());
        report.added += count;
        outcome?;
    }
    Ok(())
}
