//! Rewrites a multipart body (RFC 2046, 5.1.1) into one that actix-multipart reads without loss.
//!
//! | Without the adapter, actix-multipart | So the adapter |
//! |---|---|
//! | believes a part's own `Content-Length`, and drops what follows | renames every header of a part |
//! | refuses a part whose type is `multipart/*` | does the same |
//! | drops the text after an empty line that ends in a bare line feed, in a part's headers | refuses such a part |
//! | refuses a header that is folded onto a second line | unfolds it |
//! | refuses a preamble with a line of over 64 KiB | drops the preamble |
//! | refuses a closing `--boundary--` that ends in a bare line feed | writes that line itself |
//!
//! actix-multipart accepts a first boundary after a bare line feed, so the adapter does too. Otherwise
//! it would drop the first part with the preamble.

use actix_web::web::{Buf, Bytes, BytesMut};
use futures_util::stream::{LocalBoxStream, TryStreamExt};
use memchr::memmem::{self, Finder};

use super::incoming::broken;
use super::part_reader::{DAMAGED_HEADERS, LONG_HEADERS, UNNAMED_PART, malformed};
use crate::error::ApiError;

/// Stands before the name of each header, so that actix-multipart acts on none of them.
pub(super) const HEADER_PREFIX: &str = "sent-";

const LONGEST_HEAD: usize = 64 << 10;

/// What the buffer starts with.
#[derive(Clone, Copy)]
enum Place {
    Preamble,
    /// The rest of a boundary's line, and then a part's headers or the epilogue.
    AfterBoundary,
    /// The empty line after a part's headers.
    AfterHeaders,
    Content,
    End,
}

pub(super) struct Adapter {
    chunks: LocalBoxStream<'static, Result<Bytes, ApiError>>,
    /// A line break, two dashes and the boundary.
    delimiter: Finder<'static>,
    buffer: BytesMut,
    place: Place,
}

impl Adapter {
    pub fn new(chunks: LocalBoxStream<'static, Result<Bytes, ApiError>>, boundary: &str) -> Self {
        Self {
            chunks,
            delimiter: Finder::new(&format!("\r\n--{boundary}")).into_owned(),
            // The first boundary needs no line break before it.
            buffer: BytesMut::from("\n"),
            place: Place::Preamble,
        }
    }

    /// The next piece of the rewritten body. It is never empty.
    pub async fn next(&mut self) -> Result<Option<Bytes>, ApiError> {
        loop {
            match self.place {
                Place::Preamble => self.skip_preamble().await?,
                Place::AfterBoundary => return self.head().await.map(Some),
                Place::AfterHeaders => self.start_content().await?,
                Place::Content => match self.content().await? {
                    Some(content) => return Ok(Some(content)),
                    None => self.place = Place::AfterBoundary,
                },
                Place::End => return Ok(None),
            }
        }
    }

    async fn skip_preamble(&mut self) -> Result<(), ApiError> {
        let first = self.delimiter.needle()["\r".len()..].to_vec();
        loop {
            if let Some(at) = memmem::find(&self.buffer, &first) {
                self.buffer.advance(at + first.len());
                self.place = Place::AfterBoundary;
                return Ok(());
            }
            self.buffer
                .advance(self.buffer.len().saturating_sub(first.len()));
            self.read_more().await?;
        }
    }

    /// The delimiter with the next part's headers, or with the dashes that close the body.
    async fn head(&mut self) -> Result<Bytes, ApiError> {
        let mut searched = 0;
        while !self.buffer.starts_with(b"--") {
            let end = memmem::find(&self.buffer[searched..], b"\r\n\r\n").map(|at| searched + at);
            if end.unwrap_or(self.buffer.len()) > LONGEST_HEAD {
                return Err(malformed(LONG_HEADERS));
            }
            if let Some(end) = end {
                let head = self.buffer.split_to(end + "\r\n".len());
                self.place = Place::AfterHeaders;
                return rewrite_head(self.delimiter.needle(), &head);
            }
            searched = self.buffer.len().saturating_sub("\r\n\r".len());
            self.read_more().await?;
        }
        // A body proves whole, and within its limit, only at its end.
        while self.chunks.try_next().await?.is_some() {}
        self.place = Place::End;
        Ok([self.delimiter.needle(), b"--\r\n"].concat().into())
    }

    /// A part without content may lack the empty line, and then that line break is its delimiter's.
    /// A boundary that another follows at once opens no part, so it can only be content.
    async fn start_content(&mut self) -> Result<(), ApiError> {
        let twice = self.delimiter.needle().repeat(2);
        while self.buffer.len() < twice.len() && twice.starts_with(&self.buffer) {
            self.read_more().await?;
        }
        if !self.buffer.starts_with(self.delimiter.needle()) || self.buffer.starts_with(&twice) {
            self.buffer.advance("\r\n".len());
        }
        self.place = Place::Content;
        Ok(())
    }

    /// The next piece of a part's content, or `None` once its delimiter has been taken.
    async fn content(&mut self) -> Result<Option<Bytes>, ApiError> {
        let delimiter_length = self.delimiter.needle().len();
        loop {
            let length = match self.delimiter.find(&self.buffer) {
                Some(0) => {
                    self.buffer.advance(delimiter_length);
                    return Ok(None);
                }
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
        (earliest..self.buffer.len())
            .find(|at| delimiter.starts_with(&self.buffer[*at..]))
            .unwrap_or(self.buffer.len())
    }

    async fn read_more(&mut self) -> Result<(), ApiError> {
        let chunk = self.chunks.try_next().await?.ok_or_else(broken)?;
        if self.buffer.is_empty() {
            // This takes the chunk's memory if nothing else holds it.
            self.buffer = chunk.into();
        } else {
            self.buffer.extend_from_slice(&chunk);
        }
        Ok(())
    }
}

/// `head` runs from the end of a boundary to the end of the last header's line.
fn rewrite_head(delimiter: &[u8], head: &[u8]) -> Result<Bytes, ApiError> {
    let padding = head.iter().take_while(|byte| b" \t".contains(byte)).count();
    let lines = head[padding..]
        .strip_prefix(b"\r\n")
        .ok_or_else(|| malformed("a line starts with the boundary, and goes on"))?;
    if lines.is_empty() {
        return Err(malformed(UNNAMED_PART));
    }
    let mut rewritten = [delimiter, b"\r\n"].concat();
    let boundary = &delimiter["\r\n".len()..];
    for (index, line) in lines.split_inclusive(|byte| *byte == b'\n').enumerate() {
        // A boundary with a colon would pass for a header, and two parts would become one.
        if line.trim_ascii().is_empty() || line.starts_with(boundary) {
            return Err(malformed(DAMAGED_HEADERS));
        }
        if index > 0 && matches!(line, [b' ' | b'\t', ..]) {
            rewritten.truncate(rewritten.trim_ascii_end().len());
        } else {
            rewritten.extend_from_slice(HEADER_PREFIX.as_bytes());
        }
        rewritten.extend_from_slice(line);
    }
    rewritten.extend_from_slice(b"\r\n");
    Ok(rewritten.into())
}
