//! Reads the parts of a multipart body with actix-multipart, which stands behind the [`Adapter`].

use std::cell::Cell;
use std::rc::Rc;

use actix_multipart::{Field, Multipart, MultipartError};
use actix_web::error::PayloadError;
use actix_web::http::header::{CONTENT_TYPE, HeaderMap, HeaderName, HeaderValue};
use actix_web::web::Bytes;
use futures_util::stream::{self, LocalBoxStream, StreamExt, TryStreamExt};

use super::adapter::{Adapter, HEADER_PREFIX};
use super::incoming::broken;
use crate::error::{ApiError, Message};

pub(super) const DAMAGED_HEADERS: &str = "a part's headers are damaged";
pub(super) const LONG_HEADERS: &str = "a part's headers are too long";
pub(super) const UNNAMED_PART: &str = "a part has no name";

/// RFC 2046 allows 70 characters. The search for a boundary slows down with its length.
const LONGEST_BOUNDARY: usize = 256;

pub(super) fn malformed(reason: &str) -> ApiError {
    ApiError::malformed(Message::new("malformed.multipart").with("reason", reason))
}

pub(super) struct PartReader {
    multipart: Multipart,
    /// The current part, until its content has ended. A finished `Field` must not be polled.
    field: Option<Field>,
    /// Why the adapter stopped. actix-multipart reads ahead, so it sees only an early end. That way
    /// the failure comes after the parts before it, however the body was cut into chunks.
    failure: Rc<Cell<Option<ApiError>>>,
}

impl PartReader {
    pub fn new(
        chunks: LocalBoxStream<'static, Result<Bytes, ApiError>>,
        boundary: &str,
    ) -> Result<Self, ApiError> {
        let headers = HeaderMap::from_iter([(CONTENT_TYPE, content_type(boundary)?)]);
        let failure = Rc::new(Cell::new(None));
        let state = (Adapter::new(chunks, boundary), Rc::clone(&failure));
        let adapted = stream::unfold(state, async |(mut adapter, failure)| {
            let piece = adapter.next().await;
            let piece = piece.map_err(|error| failure.set(Some(error))).ok()??;
            Some((Ok(piece), (adapter, failure)))
        });
        Ok(Self {
            multipart: Multipart::new(&headers, adapted.fuse()),
            field: None,
            failure,
        })
    }

    /// Skips what is left of the current part, and gives the headers of the next.
    pub async fn next_part(&mut self) -> Result<Option<HeaderMap>, ApiError> {
        self.field = None;
        let next = self.multipart.try_next().await;
        self.field = next.map_err(|error| self.explain(&error))?;
        match &self.field {
            Some(field) => sent_headers(field).map(Some),
            None => self.failure.take().map_or(Ok(None), Err),
        }
    }

    /// The next piece of the current part's content.
    pub async fn next_chunk(&mut self) -> Result<Option<Bytes>, ApiError> {
        let Some(mut field) = self.field.take() else {
            return Ok(None);
        };
        let chunk = field.try_next().await;
        let chunk = chunk.map_err(|error| self.explain(&error))?;
        self.field = chunk.is_some().then_some(field);
        Ok(chunk)
    }

    fn explain(&self, error: &MultipartError) -> ApiError {
        match error {
            MultipartError::Parse(_) => malformed(DAMAGED_HEADERS),
            MultipartError::Payload(PayloadError::Overflow) => malformed(LONG_HEADERS),
            _ => self.failure.take().unwrap_or_else(broken),
        }
    }
}

/// The type is `mixed`, because for `form-data` actix-multipart would look for each part's name.
fn content_type(boundary: &str) -> Result<HeaderValue, ApiError> {
    let is_usable = boundary.len() <= LONGEST_BOUNDARY
        && !boundary.ends_with(' ')
        && boundary
            .bytes()
            .all(|byte| matches!(byte, b' '..=b'~') && byte != b'"');
    HeaderValue::try_from(format!("multipart/mixed; boundary=\"{boundary}\""))
        .ok()
        .filter(|_| is_usable)
        .ok_or_else(|| {
            malformed("the boundary is too long, or has a character that it must not have")
        })
}

/// The headers of a part, under the names that the client gave them.
fn sent_headers(field: &Field) -> Result<HeaderMap, ApiError> {
    let restore = |(name, value): (&HeaderName, &HeaderValue)| {
        let name = name.as_str().strip_prefix(HEADER_PREFIX)?.parse().ok()?;
        Some((name, value.clone()))
    };
    let headers: Option<HeaderMap> = field.headers().iter().map(restore).collect();
    headers.ok_or_else(|| malformed(DAMAGED_HEADERS))
}
