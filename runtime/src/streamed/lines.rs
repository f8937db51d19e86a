//! Cuts a body into its lines.

use std::ops::Range;
use std::task::{Context, Poll, ready};

use actix_web::web::Bytes;
use bytestring::ByteString;
use futures_util::StreamExt;

use crate::error::ApiError;
use crate::request::{Cap, Chunks};

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// A line that is not blank, without its line end.
pub(super) struct Line<'l> {
    /// Counted from 1.
    pub number: usize,
    pub bytes: &'l [u8],
    /// The same bytes, if they are known to be UTF-8.
    pub text: Option<&'l str>,
}

pub(super) struct Lines {
    /// `None` once the body has ended or failed.
    chunks: Option<Chunks>,
    /// Whole lines, which are being read.
    block: Bytes,
    /// The same bytes, if all of them are UTF-8. One check of a block is far cheaper than one of each line.
    text: Option<ByteString>,
    /// How much of `block` has been read.
    position: usize,
    /// What the latest chunk has after `block`.
    rest: Bytes,
    /// The start of a line that began in an earlier chunk.
    begun: Vec<u8>,
    /// How many lines have been read.
    count: usize,
    cap: Cap,
}

impl Lines {
    /// `cap` limits one line, without its line end.
    pub fn new(chunks: Chunks, cap: Cap) -> Self {
        Self {
            chunks: Some(chunks),
            block: Bytes::new(),
            text: None,
            position: 0,
            rest: Bytes::new(),
            begun: Vec::new(),
            count: 0,
            cap,
        }
    }

    /// After an `Err` there are no more lines.
    #[inline]
    pub fn poll_next(
        &mut self,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Line<'_>, ApiError>>> {
        loop {
            if self.position >= self.block.len() {
                // actix reuses its buffer only once no chunk of it is held.
                (self.text, self.block) = (None, Bytes::new());
                match ready!(self.poll_block(context)) {
                    Ok(block) if block.is_empty() => return Poll::Ready(None),
                    Ok(block) => {
                        (self.text, self.block, self.position) =
                            (block.clone().try_into().ok(), block, 0)
                    }
                    Err(error) => return self.fail(error),
                }
            }
            let place = self.next_in_block();
            if place.len() > self.cap.bytes {
                return self.fail(self.cap.refusal().in_line(self.count));
            }
            if !is_blank(&self.block[place.clone()]) {
                return Poll::Ready(Some(Ok(Line {
                    number: self.count,
                    text: self.text.as_ref().and_then(|text| text.get(place.clone())),
                    bytes: &self.block[place],
                })));
            }
        }
    }

    #[inline]
    fn next_in_block(&mut self) -> Range<usize> {
        let (start, unread) = (self.position, &self.block[self.position..]);
        let length = memchr::memchr(b'\n', unread).unwrap_or(unread.len());
        (self.position, self.count) = (start + length + 1, self.count + 1);
        start..start + without_return(&unread[..length]).len()
    }

    /// The next whole lines, or nothing at the end. Only the last line of a whole body may lack its line end.
    fn poll_block(&mut self, context: &mut Context<'_>) -> Poll<Result<Bytes, ApiError>> {
        while let Some(chunks) = &mut self.chunks {
            if self.begun.is_empty()
                && let Some(last) = memchr::memrchr(b'\n', &self.rest)
            {
                return Poll::Ready(Ok(self.rest.split_to(last + 1)));
            }
            if let Some(first) = memchr::memchr(b'\n', &self.rest) {
                self.begun.extend_from_slice(&self.rest.split_to(first + 1));
                break;
            }
            self.begun
                .extend_from_slice(&std::mem::take(&mut self.rest));
            let length = without_return(&self.begun).len();
            self.cap
                .check(length)
                .map_err(|error| error.in_line(self.count + 1))?;
            match ready!(chunks.poll_next_unpin(context)).transpose()? {
                Some(chunk) => self.rest = chunk,
                None => self.chunks = None,
            }
        }
        Poll::Ready(Ok(std::mem::take(&mut self.begun).into()))
    }

    /// Drops what has come of the line, because that may read as a whole one, as `12` does for `123`.
    fn fail<T>(&mut self, error: ApiError) -> Poll<Option<Result<T, ApiError>>> {
        (self.chunks, self.begun, self.position) = (None, Vec::new(), self.block.len());
        Poll::Ready(Some(Err(error)))
    }
}

#[inline]
fn without_return(line: &[u8]) -> &[u8] {
    line.strip_suffix(b"\r").unwrap_or(line)
}

#[inline]
fn is_blank(line: &[u8]) -> bool {
    !line.starts_with(b"{")
        && line
            .strip_prefix(BYTE_ORDER_MARK)
            .unwrap_or(line)
            .iter()
            .all(u8::is_ascii_whitespace)
}
