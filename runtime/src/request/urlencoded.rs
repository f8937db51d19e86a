//! Query strings and form bodies, split as the WHATWG URL standard does.

use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;
use encoding_rs::{Encoding, UTF_8};

use super::charset;
use super::node::{Entry, Node, Origin};
use crate::error::ApiError;

/// The decoded pairs in their order. Text without escapes is borrowed.
pub(super) fn pairs<'r>(
    input: &'r [u8],
    encoding: &'static Encoding,
    origin: Origin,
    arena: &'r Bump,
    field_limit: usize,
) -> Result<&'r [Entry<'r>], ApiError> {
    let checked = str::from_utf8(input).ok().filter(|_| encoding == UTF_8);
    let decode = |start: usize, end: usize, escaped: bool| match checked {
        Some(text) if !escaped => text.get(start..end),
        _ => charset::in_arena(unescape(&input[start..end], arena), encoding, arena),
    };
    let mut pairs = ArenaVec::with_capacity_in(8, arena);
    let mut start = 0;
    while start < input.len() {
        let (key_end, key_escaped) = scan(input, start, true);
        let has_value = input.get(key_end) == Some(&b'=');
        let (end, escaped) = if has_value {
            scan(input, key_end + 1, false)
        } else {
            (key_end, false)
        };
        if end > start {
            if pairs.len() == field_limit {
                return Err(ApiError::past_limit("field_limit", field_limit));
            }
            let value = if has_value {
                decode(key_end + 1, end, escaped).map(Node::Text)
            } else {
                decode(end, end, false).map(Node::Bare)
            };
            pairs.push(match (decode(start, key_end, key_escaped), value) {
                (Some(key), Some(node)) => Entry::new(key, node, origin),
                (Some(key), None) => Entry::new(key, Node::Undecodable, origin),
                (None, _) => {
                    let key = charset::lossy(unescape(&input[start..key_end], arena), arena);
                    Entry::new(key, Node::Undecodable, origin)
                }
            });
        }
        start = end + 1;
    }
    Ok(pairs.into_bump_slice())
}

/// Where a key or value ends, and whether it holds an escape.
#[inline]
fn scan(input: &[u8], start: usize, is_key: bool) -> (usize, bool) {
    let mut escaped = false;
    for (at, byte) in input[start..].iter().enumerate() {
        match byte {
            b'&' => return (start + at, escaped),
            b'=' if is_key => return (start + at, escaped),
            b'%' | b'+' => escaped = true,
            _ => {}
        }
    }
    (input.len(), escaped)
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
    let bytes = arena.alloc_slice_copy(raw);
    let (mut read, mut written) = (0, 0);
    while let Some(byte) = raw.get(read) {
        let (byte, length) = match byte {
            b'+' => (b' ', 1),
            b'%' => digit(read + 1)
                .zip(digit(read + 2))
                .map_or((b'%', 1), |(high, low)| (high << 4 | low, 3)),
            byte => (*byte, 1),
        };
        bytes[written] = byte;
        (read, written) = (read + length, written + 1);
    }
    &bytes[..written]
}
