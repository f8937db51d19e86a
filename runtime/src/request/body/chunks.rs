//! Ways to read a body piece by piece.

use actix_web::web::Bytes;
use futures_util::stream::{self, LocalBoxStream};
use futures_util::{Stream, StreamExt, TryStreamExt};

use crate::error::ApiError;

/// The pieces of a body.
pub(crate) type Chunks = LocalBoxStream<'static, Result<Bytes, ApiError>>;

/// Ends after the first failure, and stays ended however often it is polled.
pub(crate) fn until_failure(
    chunks: impl Stream<Item = Result<Bytes, ApiError>> + 'static,
) -> Chunks {
    let mut chunks = Some(Box::pin(chunks));
    Box::pin(stream::poll_fn(move |context| {
        let Some(open) = &mut chunks else {
            return None.into();
        };
        open.poll_next_unpin(context).map(|next| {
            if !matches!(next, Some(Ok(_))) {
                chunks = None;
            }
            next
        })
    }))
}

/// Waits for the first two bytes, or for a shorter body's end, and then lets `choose` read the whole body in the way
/// that those bytes call for. An empty body stays empty.
pub(crate) fn after_start(
    mut chunks: Chunks,
    choose: impl FnOnce(&[u8], Chunks) -> Chunks + 'static,
) -> impl Stream<Item = Result<Bytes, ApiError>> {
    let chosen = async move {
        let mut start = Bytes::new();
        while start.len() < 2 {
            match chunks.try_next().await? {
                Some(chunk) if start.is_empty() => start = chunk,
                Some(chunk) => start = [start, chunk].concat().into(),
                None if start.is_empty() => return Ok(stream::empty().boxed_local()),
                None => break,
            }
        }
        let whole = stream::iter([Ok(start.clone())])
            .chain(chunks)
            .boxed_local();
        Ok::<_, ApiError>(choose(&start, whole))
    };
    stream::once(chosen).try_flatten()
}
