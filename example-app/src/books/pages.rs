//! The catalogue as a stream, which holds one page of books at a time.

use futures_util::{Stream, TryStreamExt, stream};
use tokio::sync::watch::Receiver;

use super::{Book, store};
use crate::database::Database;
use crate::server_error::ServerError;

const PAGE_SIZE: u32 = 100;

/// The books whose ids are above `after`, oldest first. With `arrivals`, it waits for more at the end.
pub fn books_after(
    database: Database,
    after: i64,
    arrivals: Option<Receiver<()>>,
) -> impl Stream<Item = Result<Book, ServerError>> {
    let pages = stream::try_unfold((after, arrivals), move |(after, mut arrivals)| {
        let database = database.clone();
        async move {
            loop {
                let page = database
                    .run(move |db| store::after(db, after, PAGE_SIZE))
                    .await?;
                if let Some(last) = page.last().map(|book| book.id) {
                    let books = stream::iter(page.into_iter().map(Ok));
                    return Ok::<_, ServerError>(Some((books, (last, arrivals))));
                }
                // A book that arrived during the query ends this wait at once.
                let has_more = match &mut arrivals {
                    Some(arrivals) => arrivals.changed().await.is_ok(),
                    None => false,
                };
                if !has_more {
                    return Ok(None);
                }
            }
        }
    });
    pages.try_flatten()
}
