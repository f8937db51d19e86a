//! Gathers the items that a stream has ready into chunks.
//!
//! A chunk ends as soon as the stream has to wait, so no item is held back for another.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use actix_web::web::Bytes;
use futures_util::{Stream, StreamExt};

use super::Items;
use super::pause::Pause;
use crate::error::{ApiError, catching};

/// A chunk takes no further item once it has this many bytes.
const FULL_CHUNK: usize = 32 << 10;

/// Room for a usual item. A chunk gets no more in advance, because HTTP/2 keeps each chunk, with all of its
/// capacity, until the client has read it.
const ITEM_ROOM: usize = 128;

/// The bytes that `write` makes of the items. A failure, or a panic of the app's code, comes after
/// the items before it, and ends the stream.
pub(super) struct Chunks<T, W> {
    /// `None` once the items have ended or failed.
    items: Option<Items<T>>,
    write: W,
    failure: Option<ApiError>,
    pause: Pause,
}

impl<T, W: Fn(&T, &mut Vec<u8>) -> Result<(), ApiError>> Chunks<T, W> {
    pub fn new(items: Items<T>, write: W) -> Self {
        Self {
            items: Some(items),
            write,
            failure: None,
            pause: Pause::new(),
        }
    }

    /// Appends items until the chunk is full or the items have ended. It is `Pending` if they stop before that.
    fn fill(&mut self, chunk: &mut Vec<u8>) -> Poll<()> {
        let mut context = self.pause.context();
        while chunk.len() < FULL_CHUNK
            && let Some(items) = &mut self.items
        {
            let start = chunk.len();
            let next = catching(|| {
                let item = ready!(items.poll_next_unpin(&mut context));
                Poll::Ready(item.map(|item| {
                    chunk.reserve(ITEM_ROOM);
                    (self.write)(&item?, chunk)
                }))
            });
            match next {
                Ok(Poll::Ready(Some(Ok(())))) => {}
                Ok(Poll::Pending) => return Poll::Pending,
                Ok(Poll::Ready(None)) => self.items = None,
                Ok(Poll::Ready(Some(Err(failure)))) | Err(failure) => {
                    // The item may be half written.
                    chunk.truncate(start);
                    self.items = None;
                    self.failure = Some(failure);
                }
            }
        }
        Poll::Ready(())
    }
}

impl<T, W: Fn(&T, &mut Vec<u8>) -> Result<(), ApiError> + Unpin> Stream for Chunks<T, W> {
    type Item = Result<Bytes, ApiError>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        loop {
            ready!(self.pause.poll_end(context));
            if self.items.is_none() {
                return Poll::Ready(self.failure.take().map(Err));
            }
            let mut chunk = Vec::new();
            let is_stream_ready = self.fill(&mut chunk).is_ready();
            if chunk.is_empty() && !is_stream_ready {
                return Poll::Pending;
            }
            // A failure waits too, because actix then drops what it has not sent, even the head.
            if self.items.is_some() || self.failure.is_some() {
                self.pause.begin(is_stream_ready);
            }
            if !chunk.is_empty() {
                return Poll::Ready(Some(Ok(chunk.into())));
            }
        }
    }
}
