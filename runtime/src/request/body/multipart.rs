//! Receives a multipart body, under the upload limit.

use std::cell::Cell;
use std::rc::Rc;

use actix_web::HttpRequest;
use futures_util::{StreamExt, TryStreamExt};

use super::coding::Coding;
use super::incoming::{Incoming, broken, declared_length};
use super::media::Media;
use super::part_reader::{PartReader, malformed};
use super::parts::Parts;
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
        None => incoming.chunks().boxed_local(),
        Some(coding) => coding
            .pieces(spooled(incoming, read_settings).await?)
            .map_err(|_| broken())
            .boxed_local(),
    };
    // This counts what a coding inflates to. `incoming` has counted what was sent.
    let size = Rc::new(Cell::new(0_usize));
    let (total, upload_limit) = (Rc::clone(&size), read_settings.limits.upload);
    let counted = chunks.fuse().map(move |chunk| {
        let chunk = chunk?;
        total.set(total.get().saturating_add(chunk.len()));
        if total.get() > upload_limit {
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
    let mut reader = PartReader::new(counted, &boundary)?;
    while let Some(headers) = reader.next_part().await? {
        parts.add(&headers, &mut reader, read_settings).await?;
    }
    parts.finish(size.get(), media)?;
    Ok(parts)
}

/// The decoders block, so a compressed body is stored first, and inflated from there.
async fn spooled(incoming: &Incoming, read_settings: &ReadSettings) -> Result<Stored, ApiError> {
    let mut chunks = incoming.chunks();
    let mut spool = Spool::new(0, read_settings.customizations.upload_dir.as_deref());
    while let Some(chunk) = chunks.try_next().await? {
        spool.write(chunk).await.map_err(ApiError::internal)?;
    }
    spool.finish().await.map_err(ApiError::internal)
}
