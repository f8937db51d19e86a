//! Cuts a stream of bytes into the parts of a multipart body (RFC 2046, 5.1.1).
//!
//! Only the boundary ends a part. actix-multipart believes a part's own `Content-Length`, and drops
//! what follows it, and it refuses a file whose type is `multipart/*`.

use actix_web::http::header::{HeaderMap, HeaderName, HeaderValue};
use actix_web::web::{Buf, Bytes, BytesMut};
use futures_util::stream::{LocalBoxStream, TryStreamExt};
use memchr::memmem::{self, Finder};

use super::incoming::broken;
use crate::error::{ApiError, Message};

const MOST_HEADERS: usize = 32;
const LONGEST_HEAD: usize = 64 << 10;

pub(super) fn malformed(reason: &str) -> ApiError {
    ApiError::malformed(Message::new("malformed.multipart").with("reason", reason))
}

pub(super) struct Splitter<'s> {
    chunks: LocalBoxStream<'s, Result<Bytes, ApiError>>,
    /// A line break, two dashes and the boundary.
    delimiter: Finder<'static>,
    buffer: BytesMut,
}

impl<'s> Splitter<'s> {
    /// What comes before the first boundary reads as the content of a part, to be skipped.
    pub fn new(chunks: LocalBoxStream<'s, Result<Bytes, ApiError>>, boundary: &str) -> Self {
        Self {
            chunks,
            delimiter: Finder::new(&format!("\r\n--{boundary}")).into_owned(),
            // The first delimiter needs no line break before it.
            buffer: BytesMut::from("\r\n"),
        }
    }

    /// Skips what is left of the current part, and gives the headers of the next.
    pub async fn next_part(&mut self) -> Result<Option<HeaderMap>, ApiError> {
        while self.next_chunk().await?.is_some() {}
        self.buffer.advance(self.delimiter.needle().len());
        let mut searched = 0;
        let end = loop {
            if self.buffer.starts_with(b"--") {
                return Ok(None);
            }
            if let Some(at) = memmem::find(&self.buffer[searched..], b"\r\n\r\n") {
                break searched + at + "\r\n\r\n".len();
            }
            if self.buffer.len() > LONGEST_HEAD {
                break self.buffer.len();
            }
            searched = self.buffer.len().saturating_sub("\r\n\r".len());
            self.read_more().await?;
        };
        if end > LONGEST_HEAD {
            return Err(malformed("a part's headers are too long"));
        }
        parse_head(&self.buffer.split_to(end)).map(Some)
    }

    /// The next piece of the current part's content. It is never empty.
    pub async fn next_chunk(&mut self) -> Result<Option<Bytes>, ApiError> {
        loop {
            let length = match self.delimiter.find(&self.buffer) {
                Some(0) => return Ok(None),
                Some(at) => at,
                None => self.length_before_partial_delimiter(),
            };
            if length > 0 {
                return Ok(Some(self.buffer.split_to(length).freeze()));
            }
            self.read_more().await?;
        }
    }

    /// The end of the buffer may be the start of a delimiter, which the next chunk completes.
    fn length_before_partial_delimiter(&self) -> usize {
        let delimiter = self.delimiter.needle();
        let earliest = self.buffer.len().saturating_sub(delimiter.len());
        let starts_one = |at: &usize| delimiter.starts_with(&self.buffer[*at..]);
        (earliest..self.buffer.len())
            .find(starts_one)
            .unwrap_or(self.buffer.len())
    }

    /// Reads away whatever follows the last part.
    pub async fn skip_rest(&mut self) -> Result<(), ApiError> {
        while self.chunks.try_next().await?.is_some() {}
        Ok(())
    }

    async fn read_more(&mut self) -> Result<(), ApiError> {
        let chunk = self.chunks.try_next().await?.ok_or_else(broken)?;
        self.buffer.extend_from_slice(&chunk);
        Ok(())
    }
}

/// `head` runs from the end of a boundary through the empty line after the headers.
fn parse_head(head: &[u8]) -> Result<HeaderMap, ApiError> {
    let padding = head
        .iter()
        .take_while(|byte| matches!(byte, b' ' | b'\t'))
        .count();
    let lines = head[padding..]
        .strip_prefix(b"\r\n")
        .ok_or_else(|| malformed("a line starts with the boundary, and goes on"))?;
    let damaged = || malformed("a part's headers are damaged");
    let mut room = [httparse::EMPTY_HEADER; MOST_HEADERS];
    let parsed = match httparse::parse_headers(lines, &mut room) {
        // A bare line feed could end them early, and what follows it would be lost.
        Ok(httparse::Status::Complete((length, parsed))) if length == lines.len() => parsed,
        _ => return Err(damaged()),
    };
    let mut headers = HeaderMap::with_capacity(parsed.len());
    for header in parsed {
        let name = HeaderName::try_from(header.name).map_err(|_| damaged())?;
        let value = HeaderValue::from_bytes(header.value).map_err(|_| damaged())?;
        headers.append(name, value);
    }
    Ok(headers)
}
