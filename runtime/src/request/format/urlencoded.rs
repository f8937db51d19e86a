//! Query strings and form bodies, split as the WHATWG URL standard does.

use std::ops::Range;

use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;
use encoding_rs::{Encoding, UTF_8};
use memchr::{memchr, memchr2};

use crate::error::ApiError;
use crate::request::charset::{self, CHARSET_FIELD, Label};
use crate::request::node::{Entry, Node, Origin};

/// The encoding of a query or a form: that of its label, else that of its `_charset_` field.
pub(crate) fn encoding(bytes: &[u8], label: Option<Label>) -> &'static Encoding {
    let announced = || {
        // Setting up a search for the whole name costs more than a usual form takes to read.
        let at = memchr::memchr_iter(b'_', bytes)
            .find(|at| bytes[*at..].starts_with(CHARSET_FIELD.as_bytes()))?;
        let start = memchr::memrchr(b'&', &bytes[..at]).map_or(0, |separator| separator + 1);
        let mut pairs = bytes[start..].split(|byte| *byte == b'&');
        let name = pairs.find_map(|pair| {
            pair.strip_prefix(CHARSET_FIELD.as_bytes())?
                .strip_prefix(b"=")
        })?;
        Label::new(name).ok()
    };
    match label.or_else(announced).filter(|label| !label.is_utf_8()) {
        // Its own syntax is ASCII, so it cannot be in UTF-16.
        Some(label) => label
            .encoding_of(unescape(bytes, &Bump::new()))
            .output_encoding(),
        None => UTF_8,
    }
}

/// A query or a form as it was sent.
#[derive(Clone, Copy)]
pub(crate) struct Encoded<'r> {
    bytes: &'r [u8],
    /// The same, if it is UTF-8, so that text without escapes is just borrowed.
    text: Option<&'r str>,
    encoding: &'static Encoding,
    origin: Origin,
}

impl<'r> Encoded<'r> {
    /// A query in UTF-8.
    pub fn query(text: &'r str) -> Self {
        Self {
            bytes: text.as_bytes(),
            text: Some(text),
            encoding: UTF_8,
            origin: Origin::Query,
        }
    }

    /// The same in another encoding.
    pub fn with_encoding(self, encoding: &'static Encoding) -> Self {
        Self {
            text: self.text.filter(|_| encoding == UTF_8),
            encoding,
            ..self
        }
    }

    pub fn form(bytes: &'r [u8], encoding: &'static Encoding) -> Self {
        let text = str::from_utf8(bytes).ok().filter(|_| encoding == UTF_8);
        Self {
            bytes,
            text,
            encoding,
            origin: Origin::Body,
        }
    }

    /// The decoded pairs in their order.
    pub(crate) fn pairs(
        self,
        arena: &'r Bump,
        field_limit: usize,
    ) -> Result<&'r [Entry<'r>], ApiError> {
        let (mut pairs, mut position) = (ArenaVec::with_capacity_in(8, arena), 0);
        while let Some((key, value)) = self.next_pair(&mut position) {
            if pairs.len() == field_limit {
                return Err(ApiError::past_limit("field_limit", field_limit));
            }
            let end = Piece {
                range: key.range.end..key.range.end,
                is_escaped: false,
            };
            let node = match value {
                Some(value) => self.decode(&value, arena).map(Node::Text),
                None => self.decode(&end, arena).map(Node::Bare),
            };
            pairs.push(match self.decode(&key, arena) {
                Some(key) => Entry::new(key, node.unwrap_or(Node::Undecodable), self.origin),
                None => Entry::new(
                    charset::lossy(unescape(&self.bytes[key.range], arena), arena),
                    Node::Undecodable,
                    self.origin,
                ),
            });
        }
        Ok(pairs.into_bump_slice())
    }

    /// The same pairs one by one, for the fast path.
    pub fn plain_pairs(self, arena: &'r Bump, field_limit: usize) -> Option<PlainPairs<'r>> {
        (!looks_like_json(self.bytes)).then_some(PlainPairs {
            encoded: self,
            arena,
            position: 0,
            room: field_limit,
        })
    }

    /// The next key, and its value if an `=` follows it.
    fn next_pair(&self, position: &mut usize) -> Option<(Piece, Option<Piece>)> {
        while *self.bytes.get(*position)? == b'&' {
            *position += 1;
        }
        let key = self.piece(*position, |rest| memchr2(b'&', b'=', rest));
        let value = (self.bytes.get(key.range.end) == Some(&b'='))
            .then(|| self.piece(key.range.end + 1, |rest| memchr(b'&', rest)));
        *position = value.as_ref().unwrap_or(&key).range.end + 1;
        Some((key, value))
    }

    /// The key or the value at `start`, whose length `find_end` gives unless it is the last.
    fn piece(&self, start: usize, find_end: impl Fn(&[u8]) -> Option<usize>) -> Piece {
        let rest = &self.bytes[start..];
        let length = find_end(rest).unwrap_or(rest.len());
        Piece {
            range: start..start + length,
            is_escaped: memchr2(b'%', b'+', &rest[..length]).is_some(),
        }
    }

    fn decode(&self, piece: &Piece, arena: &'r Bump) -> Option<&'r str> {
        match self.text {
            Some(text) if !piece.is_escaped => text.get(piece.range.clone()),
            _ => charset::in_arena(
                unescape(&self.bytes[piece.range.clone()], arena),
                self.encoding,
                arena,
            ),
        }
    }
}

/// Where a key or a value is.
struct Piece {
    range: Range<usize>,
    is_escaped: bool,
}

/// Gives `None` for a pair that is not a key and a value in valid text, is past the limit, or
/// may change how the others are read.
pub struct PlainPairs<'r> {
    encoded: Encoded<'r>,
    arena: &'r Bump,
    position: usize,
    room: usize,
}

impl<'r> Iterator for PlainPairs<'r> {
    type Item = Option<(&'r str, &'r str)>;

    fn next(&mut self) -> Option<Self::Item> {
        let (key, value) = self.encoded.next_pair(&mut self.position)?;
        let Some((value, room)) = value.zip(self.room.checked_sub(1)) else {
            return Some(None);
        };
        self.room = room;
        let key = self.encoded.decode(&key, self.arena);
        let value = self.encoded.decode(&value, self.arena);
        Some(key.filter(|key| *key != CHARSET_FIELD).zip(value))
    }
}

/// `curl -d` labels anything as a form. Reading it as JSON would let a cross-site form post JSON.
pub(crate) fn looks_like_json(form: &[u8]) -> bool {
    match form.trim_ascii_start() {
        [b'{', ..] => true,
        [b'[', ..] => serde_json::from_slice::<serde::de::IgnoredAny>(form).is_ok(),
        _ => false,
    }
}

fn unescape<'r>(raw: &'r [u8], arena: &'r Bump) -> &'r [u8] {
    if raw.is_empty() {
        return raw;
    }
    let digit = |at: usize| {
        char::from(*raw.get(at)?)
            .to_digit(16)
            .and_then(|digit| u8::try_from(digit).ok())
    };
    let (bytes, mut read) = (arena.alloc_slice_copy(raw), 0);
    let mut length = bytes.len();
    for (written, place) in bytes.iter_mut().enumerate() {
        let Some(&byte) = raw.get(read) else {
            length = written;
            break;
        };
        read += 1;
        *place = match byte {
            b','..=u8::MAX => byte,
            b'+' => b' ',
            b'%' => digit(read)
                .zip(digit(read + 1))
                .map_or(byte, |(high, low)| {
                    read += 2;
                    high << 4 | low
                }),
            _ => byte,
        };
    }
    &bytes[..length]
}
