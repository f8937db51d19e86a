//! Gathers the items that a stream has ready into chunks.
//!
//! A chunk ends as soon as the stream has to wait, so no item is held back for another.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use actix_web::web::Bytes;
use futures_util::{Stream, StreamExt};

use super::Items;
use crate::error::{ApiError, catching};

/// A chunk takes no further item once it has this many bytes.
pub(super) const FULL_CHUNK: usize = 32 << 10;

/// Room for a usual item, which spares it the first steps of a vector's growth.
const ITEM_ROOM: usize = 128;

/// The bytes that `write` makes of the items. A failure, or a panic of the app's code, comes after
/// the items before it, and ends the stream.
pub(super) struct Chunks<T, W> {
    /// `None` once the items have ended or failed.
    items: Option<Items<T>>,
    write: W,
    failure: Option<ApiError>,
}

impl<T, W: Fn(&T, &mut Vec<u8>) -> Result<(), ApiError>> Chunks<T, W> {
    pub fn new(items: Items<T>, write: W) -> Self {
        Self {
            items: Some(items),
            write,
            failure: None,
        }
    }

    /// Appends items until the chunk is full, or no item is ready.
    fn fill(&mut self, chunk: &mut Vec<u8>, context: &mut Context<'_>) {
        while chunk.len() < FULL_CHUNK
            && let Some(items) = &mut self.items
        {
            let start = chunk.len();
            // A second item is mostly the start of many, so the chunk then grows once to its full size.
            let capacity = ITEM_ROOM + if start == 0 { 0 } else { FULL_CHUNK };
            let next = catching(|| {
                let item = ready!(items.poll_next_unpin(context));
                Poll::Ready(item.map(|item| {
                    chunk.reserve(capacity - start);
                    (self.write)(&item?, chunk)
                }))
            });
            match next {
                Ok(Poll::Ready(Some(Ok(())))) => {}
                Ok(Poll::Pending) => return,
                Ok(Poll::Ready(None)) => self.items = None,
                Ok(Poll::Ready(Some(Err(failure)))) | Err(failure) => {
                    // The item may be half written.
                    chunk.truncate(start);
                    self.items = None;
                    self.failure = Some(failure);
                }
            }
        }
    }
}

impl<T, W: Fn(&T, &mut Vec<u8>) -> Result<(), ApiError> + Unpin> Stream for Chunks<T, W> {
    type Item = Result<Bytes, ApiError>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let mut chunk = Vec::new();
        self.fill(&mut chunk, context);
        if !chunk.is_empty() {
            Poll::Ready(Some(Ok(chunk.into())))
        } else if self.items.is_some() {
            Poll::Pending
        } else {
            Poll::Ready(self.failure.take().map(Err))
        }
    }
}
