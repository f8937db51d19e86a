//! Cuts a multipart body into its parts, under the upload limit.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use actix_multipart::{Multipart, MultipartError};
use actix_web::HttpRequest;
use actix_web::error::PayloadError;
use actix_web::http::header::{CONTENT_TYPE, HeaderMap, HeaderValue};
use futures_util::{StreamExt, TryStreamExt, stream};

use super::coding::Coding;
use super::incoming::Incoming;
use super::incoming::{broken, declared_length};
use super::media::Media;
use super::parts::{Parts, malformed};
use crate::error::ApiError;
use crate::request::ReadSettings;
use crate::request::upload::spool::{Spool, Stored};

pub(crate) async fn receive(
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
    let (size, upload_limit) = (Rc::new(Cell::new(0_usize)), read_settings.limits.upload);
    let counted = Rc::new(RefCell::new(chunks.fuse().map({
        let size = Rc::clone(&size);
        move |chunk| {
            let chunk = chunk?;
            size.set(size.get().saturating_add(chunk.len()));
            if size.get() > upload_limit {
                Err(PayloadError::Overflow)
            } else {
                Ok(chunk)
            }
        }
    })));
    let rest = || {
        let counted = Rc::clone(&counted);
        stream::poll_fn(move |cx| counted.borrow_mut().poll_next_unpin(cx))
    };
    let refusal = |error: MultipartError| match (incoming.refusal(), error) {
        (Some(refusal), _) => refusal,
        _ if size.get() > upload_limit => ApiError::past_limit("upload_limit", upload_limit),
        (None, MultipartError::Payload(PayloadError::Overflow)) => {
            malformed("a part's headers are too long")
        }
        (None, MultipartError::Payload(_) | MultipartError::Incomplete) => broken(),
        (None, error) => malformed(error),
    };
    // Some clients leave out the last line break, which the parser needs after a lone delimiter.
    let ended = rest().chain(stream::iter([Ok("\r\n".into())]));
    let mut fields = Multipart::new(&parser_headers(media)?, ended);
    loop {
        match fields.try_next().await {
            Ok(Some(field)) => parts.add(field, media, read_settings, &refusal).await?,
            Err(MultipartError::Incomplete) if size.get() == 0 => break,
            Err(error) => return Err(refusal(error)),
            Ok(None) => break,
        }
    }
    // A compressed body proves whole only at its end, which the parser has no need to reach.
    while coding.is_some()
        && rest()
            .try_next()
            .await
            .map_err(|error| refusal(error.into()))?
            .is_some()
    {}
    parts.size = size.get();
    Ok(parts)
}

/// The decoders block, so a compressed body is stored first, and inflated from there.
async fn spooled(incoming: &Incoming, read_settings: &ReadSettings) -> Result<Stored, ApiError> {
    let (mut chunks, mut spool) = (
        incoming.reader(),
        Spool::new(0, read_settings.customizations.upload_dir.as_deref()),
    );
    while let Some(chunk) = chunks
        .try_next()
        .await
        .map_err(|_| incoming.refusal().unwrap_or_else(broken))?
    {
        spool.write(chunk).await.map_err(ApiError::internal)?;
    }
    spool.finish().await.map_err(ApiError::internal)
}

/// Under `multipart/mixed` the parser leaves each `Content-Disposition` to us.
fn parser_headers(media: &Media<'_>) -> Result<HeaderMap, ApiError> {
    let boundary = media
        .parameter("boundary")
        .filter(|boundary| !boundary.is_empty());
    let value = boundary.and_then(|boundary| {
        HeaderValue::try_from(format!("multipart/mixed; boundary=\"{boundary}\"")).ok()
    });
    let mut headers = HeaderMap::new();
    headers.insert(
        CONTENT_TYPE,
        value.ok_or_else(|| malformed("the Content-Type names no boundary"))?,
    );
    Ok(headers)
}
