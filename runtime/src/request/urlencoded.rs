//! Query strings and form bodies, split as the WHATWG URL standard does.

use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;
use encoding_rs::{Encoding, UTF_8};

use super::charset;
use super::node::{Entry, Node, Origin};
use crate::error::ApiError;

const PAIR_END: u8 = 1;
const KEY_END: u8 = 2;
const ESCAPE: u8 = 4;
const NESTING: u8 = 8;

/// What each byte means to the splitter.
static MEANING: [u8; 256] = {
    let mut meaning = [0; 256];
    meaning[b'&' as usize] = PAIR_END;
    meaning[b'=' as usize] = KEY_END;
    meaning[b'%' as usize] = ESCAPE;
    meaning[b'+' as usize] = ESCAPE;
    meaning[b'.' as usize] = NESTING;
    meaning[b'[' as usize] = NESTING;
    meaning[b'{' as usize] = NESTING;
    meaning
};

/// A query or a form as it was sent.
pub(super) struct Encoded<'r> {
    bytes: &'r [u8],
    /// The same, if it is UTF-8, so that text without escapes is just borrowed.
    text: Option<&'r str>,
    encoding: &'static Encoding,
    origin: Origin,
}

impl<'r> Encoded<'r> {
    pub fn query(text: &'r str) -> Self {
        Self {
            bytes: text.as_bytes(),
            text: Some(text),
            encoding: UTF_8,
            origin: Origin::Query,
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

    /// The decoded pairs in their order, and whether any key may nest.
    pub fn pairs(
        &self,
        arena: &'r Bump,
        field_limit: usize,
    ) -> Result<(&'r [Entry<'r>], bool), ApiError> {
        let mut pairs = ArenaVec::with_capacity_in(12, arena);
        let (mut start, mut in_keys) = (0, 0);
        while start < self.bytes.len() {
            let (key_end, in_key) = self.scan(start, PAIR_END | KEY_END);
            let has_value = self.bytes.get(key_end) == Some(&b'=');
            let (end, in_value) = if has_value {
                self.scan(key_end + 1, PAIR_END)
            } else {
                (key_end, 0)
            };
            if end > start {
                if pairs.len() == field_limit {
                    return Err(ApiError::past_limit("field_limit", field_limit));
                }
                let value = self.decode(key_end + usize::from(has_value), end, in_value, arena);
                let node = value.map_or(
                    Node::Undecodable,
                    if has_value { Node::Text } else { Node::Bare },
                );
                pairs.push(match self.decode(start, key_end, in_key, arena) {
                    Some(key) => Entry::new(key, node, self.origin),
                    None => Entry::new(
                        charset::lossy(unescape(&self.bytes[start..key_end], arena), arena),
                        Node::Undecodable,
                        self.origin,
                    ),
                });
                in_keys |= in_key;
            }
            start = end + 1;
        }
        Ok((pairs.into_bump_slice(), in_keys != 0))
    }

    /// Where a key or value ends, and the meanings of the bytes in it.
    #[inline]
    fn scan(&self, start: usize, ends: u8) -> (usize, u8) {
        let mut seen = 0;
        for (at, byte) in self.bytes[start..].iter().enumerate() {
            let meaning = MEANING[usize::from(*byte)];
            if meaning & ends != 0 {
                return (start + at, seen);
            }
            seen |= meaning;
        }
        (self.bytes.len(), seen)
    }

    #[inline]
    fn decode(&self, start: usize, end: usize, meanings: u8, arena: &'r Bump) -> Option<&'r str> {
        match self.text {
            Some(text) if meanings & ESCAPE == 0 => text.get(start..end),
            _ => charset::in_arena(
                unescape(&self.bytes[start..end], arena),
                self.encoding,
                arena,
            ),
        }
    }
}

fn unescape<'r>(raw: &'r [u8], arena: &'r Bump) -> &'r [u8] {
    if raw.is_empty() {
        return raw;
    }
    let digit = |byte: &u8| {
        char::from(*byte)
            .to_digit(16)
            .and_then(|digit| u8::try_from(digit).ok())
    };
    let (bytes, mut rest, mut written) = (arena.alloc_slice_copy(raw), raw, 0);
    for place in bytes.iter_mut() {
        (*place, rest) = match rest {
            [] => break,
            [b'+', rest @ ..] => (b' ', rest),
            [b'%', high, low, after @ ..] => digit(high)
                .zip(digit(low))
                .map_or((b'%', &rest[1..]), |(high, low)| (high << 4 | low, after)),
            [byte, rest @ ..] => (*byte, rest),
        };
        written += 1;
    }
    &bytes[..written]
}
