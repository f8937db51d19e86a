//! A body that is handed on as it arrives, and is never held whole.

use std::future::ready;

use actix_web::dev::Payload;
use actix_web::http::header::HeaderMap;
use actix_web::web::Bytes;
use futures_util::stream;
use futures_util::{Stream, StreamExt, TryStreamExt};

use super::chunks::{Chunks, after_start, until_failure};
use super::coding::Coding;
use super::incoming::{Incoming, broken, declared_length};
use super::metered::Cap;
use crate::describe::Limits;
use crate::error::ApiError;

/// The body after decompression, under the `upload_limit`. It fails at once if the headers show that it must.
pub(crate) fn streamed(
    headers: &HeaderMap,
    payload: Payload,
    limits: &Limits,
) -> Result<Chunks, ApiError> {
    let (cap, incoming) = (
        Cap::upload_limit(limits.upload),
        Incoming::new(payload, limits),
    );
    incoming.limit(cap, headers)?;
    let sent = at_least(declared_length(headers).unwrap_or(0), incoming.chunks());
    Ok(match Coding::of(headers)? {
        None => until_failure(sent),
        Some(coding) => {
            let mut length = 0_usize;
            let inflated = after_start(sent.boxed_local(), move |start, sent| {
                coding.inflate_stream(start, sent)
            });
            until_failure(inflated.and_then(move |chunk| {
                length = length.saturating_add(chunk.len());
                ready(cap.check(length).map(|()| chunk))
            }))
        }
    })
}

/// Fails in place of ending, if fewer bytes have come than were announced.
fn at_least(
    mut missing: usize,
    mut chunks: impl Stream<Item = Result<Bytes, ApiError>> + Unpin,
) -> impl Stream<Item = Result<Bytes, ApiError>> {
    stream::poll_fn(move |context| {
        chunks.poll_next_unpin(context).map(|next| match next {
            None if missing > 0 => Some(Err(broken())),
            Some(Ok(chunk)) => {
                missing = missing.saturating_sub(chunk.len());
                Some(Ok(chunk))
            }
            other => other,
        })
    })
}
