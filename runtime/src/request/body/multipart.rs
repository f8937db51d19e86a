//! Receives a multipart body, under the upload limit.

use std::cell::Cell;

use actix_web::HttpRequest;
use futures_util::{StreamExt, TryStreamExt};

use super::coding::Coding;
use super::incoming::{Incoming, broken, declared_length};
use super::media::Media;
use super::parts::Parts;
use super::splitter::{Splitter, malformed};
use crate::error::ApiError;
use crate::request::ReadSettings;
use crate::request::upload::spool::{Spool, Stored};

pub(super) async fn receive(
    request: &HttpRequest,
    media: &Media<'_>,
    coding: Option<Coding>,
    incoming: &Incoming,
    read_settings: &ReadSettings,
) -> Result<Parts, ApiError> {
    let mut parts = Parts::default();
    if declared_length(request.headers()) == Some(0) {
        return Ok(parts);
    }
    let chunks = match coding {
        None => incoming.reader().boxed_local(),
        Some(coding) => coding
            .pieces(spooled(incoming, read_settings).await?)
            .boxed_local(),
    };
    // This counts what a coding inflates to. `incoming` has counted what was sent.
    let size = Cell::new(0_usize);
    let upload_limit = read_settings.limits.upload;
    let counted = chunks.fuse().map(|chunk| {
        let chunk = chunk.map_err(|_| incoming.refusal().unwrap_or_else(broken))?;
        size.set(size.get().saturating_add(chunk.len()));
        if size.get() > upload_limit {
            return Err(ApiError::past_limit("upload_limit", upload_limit));
        }
        Ok(chunk)
    });
    let mut counted = Box::pin(counted.peekable());
    if counted.as_mut().peek().await.is_none() {
        return Ok(parts);
    }
    let boundary = media
        .parameter("boundary")
        .filter(|boundary| !boundary.is_empty());
    let boundary = boundary.ok_or_else(|| malformed("the Content-Type names no boundary"))?;
    let mut splitter = Splitter::new(counted, &boundary);
    while let Some(headers) = splitter.next_part().await? {
        parts.add(&headers, &mut splitter, read_settings).await?;
    }
    // A body proves whole, and within its limit, only at its end.
    splitter.skip_rest().await?;
    parts.finish(size.get(), media)?;
    Ok(parts)
}

/// The decoders block, so a compressed body is stored first, and inflated from there.
async fn spooled(incoming: &Incoming, read_settings: &ReadSettings) -> Result<Stored, ApiError> {
    let mut chunks = incoming.reader();
    let mut spool = Spool::new(0, read_settings.customizations.upload_dir.as_deref());
    while let Some(chunk) = chunks
        .try_next()
        .await
        .map_err(|_| incoming.refusal().unwrap_or_else(broken))?
    {
        spool.write(chunk).await.map_err(ApiError::internal)?;
    }
    spool.finish().await.map_err(ApiError::internal)
}
