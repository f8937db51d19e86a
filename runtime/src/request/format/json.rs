//! Finds where JSON values start and end, so that each is parsed only when it is bound.
//!
//! serde_json judges the syntax and reads the values. A tree would cost many times the text's
//! size, and could hold neither 128-bit integers nor a key that was sent twice.

use std::borrow::Cow;

use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::error::{ApiError, Message};
use crate::request::charset;
use crate::request::listing::Listing;
use crate::request::node::{Entry, Node, Origin, group};
use crate::word::Word;

/// Why text is not an acceptable JSON value.
pub(crate) enum Flaw {
    Syntax(serde_json::Error),
    TooDeep,
}

#[inline(always)]
pub(crate) fn trim_start(text: &str) -> &str {
    if text.as_bytes().first().is_none_or(|first| *first > b' ') {
        return text;
    }
    text.trim_start_matches([' ', '\t', '\n', '\r'])
}

pub(crate) fn is_number(raw: &str) -> bool {
    matches!(raw.as_bytes(), [b'-' | b'0'..=b'9', ..])
}

/// The contents of a string without escapes.
#[inline]
pub(crate) fn plain_string(raw: &str) -> Option<&str> {
    let rest = raw.strip_prefix('"')?;
    let (inside, end) = rest.split_at_checked(quote_or_backslash(rest.as_bytes())?)?;
    (end.len() == 1).then_some(inside)
}

/// The contents of a string, unless it holds half a surrogate pair.
#[inline]
pub(crate) fn string(raw: &str) -> Option<Cow<'_, str>> {
    match plain_string(raw) {
        Some(text) => Some(text.into()),
        None => serde_json::from_str::<String>(raw).ok().map(Into::into),
    }
}

/// The length of the string that `bytes` starts with, quotes included.
#[inline(always)]
fn string_length(bytes: &[u8]) -> usize {
    let mut at = 1;
    while let Some(found) = bytes.get(at..).and_then(quote_or_backslash) {
        at += found + 1;
        if bytes[at - 1] == b'"' {
            return at;
        }
        at += 1;
    }
    bytes.len()
}

#[inline(always)]
fn quote_or_backslash(bytes: &[u8]) -> Option<usize> {
    let mut at = 0;
    while let Some(word) = bytes.get(at..).and_then(Word::first) {
        match word.equal_to(b'"') | word.equal_to(b'\\') {
            0 => at += 8,
            found => return Some(at + Word::place_of_first(found)),
        }
    }
    bytes[at..]
        .iter()
        .position(|byte| matches!(byte, b'"' | b'\\'))
        .map(|found| at + found)
}

/// The length and depth of the value that `text` starts with. It does not judge the syntax.
#[inline]
fn measure(text: &str) -> (usize, usize) {
    let bytes = text.as_bytes();
    match bytes.first() {
        Some(b'"') => (string_length(bytes), 0),
        Some(b'[' | b'{') => measure_container(bytes),
        _ => (
            bytes
                .iter()
                .position(|byte| matches!(byte, b']' | b'}' | b',' | b':' | ..=b' '))
                .unwrap_or(bytes.len()),
            0,
        ),
    }
}

/// Braces differ from brackets in one bit, so one comparison finds both.
fn measure_container(bytes: &[u8]) -> (usize, usize) {
    const BRACE: u8 = b'{' ^ b'[';
    let (mut at, mut depth, mut deepest) = (0, 0_usize, 0);
    while let Some(&byte) = bytes.get(at) {
        at += if byte == b'"' {
            string_length(&bytes[at..])
        } else {
            1
        };
        if byte | BRACE == b'{' {
            (depth, deepest) = (depth + 1, deepest.max(depth + 1));
        } else if byte | BRACE == b'}' {
            depth -= 1;
            if depth == 0 {
                break;
            }
        }
    }
    (at, deepest)
}

/// Whether a value has at most so many levels. Counting brackets mostly shows that it has.
#[inline]
pub(crate) fn fits_depth(raw: &str, levels: usize) -> bool {
    let opening = |bytes: &[u8]| {
        bytes.iter().fold(0_u8, |count, byte| {
            count + u8::from(matches!(byte, b'[' | b'{'))
        })
    };
    let count = || {
        raw.as_bytes()
            .chunks(128)
            .map(|bytes| usize::from(opening(bytes)))
            .sum::<usize>()
    };
    raw.len() / 2 <= levels || count() <= levels || measure(raw).1 <= levels
}

/// Checks that `text` is one JSON value of at most `depth_limit` levels.
pub(crate) fn value(text: &str, depth_limit: usize) -> Result<Node<'_>, Flaw> {
    let start = trim_start(text);
    let (length, depth) = measure(start);
    if depth > depth_limit {
        return Err(Flaw::TooDeep);
    }
    serde_json::from_str::<IgnoredAny>(text).map_err(Flaw::Syntax)?;
    Ok(Node::Json(&start[..length]))
}

/// The items of a valid array.
pub(crate) fn items(raw: &str) -> Items<'_> {
    Items(raw)
}

pub(crate) struct Items<'r>(&'r str);

impl<'r> Items<'r> {
    /// The next key or value after a bracket, comma or colon.
    #[inline]
    fn next_raw(&mut self) -> Option<&'r str> {
        let rest = trim_start(self.0);
        let rest = trim_start(
            rest.get(1..)
                .filter(|_| matches!(rest.as_bytes()[0], b'[' | b'{' | b',' | b':'))?,
        );
        let (raw, rest) = rest.split_at(measure(rest).0);
        self.0 = rest;
        Some(raw).filter(|raw| !raw.is_empty())
    }
}

impl<'r> Iterator for Items<'r> {
    type Item = Node<'r>;

    fn next(&mut self) -> Option<Node<'r>> {
        self.next_raw().map(Node::Json)
    }
}

/// The members of a valid object.
pub(crate) fn members<'r>(raw: &'r str, arena: &'r Bump) -> Vec<Entry<'r>> {
    let (mut tokens, mut entries) = (Items(raw), Vec::with_capacity(8));
    while let Some((key, raw)) = tokens.next_raw().zip(tokens.next_raw()) {
        entries.push(match string(key) {
            Some(key) => Entry::new(charset::keep(key, arena), Node::Json(raw), Origin::Body),
            None => Entry::new(key, Node::Undecodable, Origin::Body),
        });
    }
    if Listing::checked(&entries).1 {
        keep_distinct(&mut entries, arena);
    }
    entries
}

/// A repeated key is never a list. It keeps its first value, and an unreadable one if another differs.
fn keep_distinct<'r>(entries: &mut Vec<Entry<'r>>, arena: &'r Bump) {
    let (mut is_first, mut differing) = (vec![false; entries.len()], Vec::new());
    group(
        entries.len(),
        |at| entries[at].key,
        |positions| {
            let first = entries[positions[0]].node;
            is_first[positions[0]] = true;
            if positions[1..]
                .iter()
                .any(|at| !entries[*at].node.same(first))
            {
                differing.push(positions[0]);
            }
        },
    );
    for at in differing {
        entries[at].node = Node::Many(arena.alloc([entries[at].node, Node::Undecodable]));
    }
    let mut is_first = is_first.into_iter();
    entries.retain(|_| is_first.next() == Some(true));
}

/// Given a key and the text from its value on, it may parse the value and say how long it was.
pub(crate) type Taker<'t, 'r> = &'t mut dyn FnMut(&str, &'r str) -> Option<usize>;

/// Checks a whole body and lists an object's members, in the one pass that `take` parses in.
pub(crate) fn document<'r>(
    text: &'r str,
    arena: &'r Bump,
    depth_limit: usize,
    take: Taker<'_, 'r>,
) -> Result<Node<'r>, ApiError> {
    if let Some(entries) =
        clean_members(text, arena, depth_limit, take).filter(|entries| !Listing::checked(entries).1)
    {
        return Ok(Node::Map(entries));
    }
    match value(text, depth_limit) {
        Ok(Node::Json(raw)) if raw.starts_with('{') => {
            Ok(Node::Map(arena.alloc_slice_copy(&members(raw, arena))))
        }
        Ok(node) => Ok(node),
        Err(Flaw::TooDeep) => Err(ApiError::past_limit("depth_limit", depth_limit)),
        Err(Flaw::Syntax(error)) => Err(ApiError::malformed(
            Message::new("malformed.json").with("reason", error),
        )),
    }
}

/// `None` for anything but a valid object of a usual size with plain keys, within the depth limit.
fn clean_members<'r>(
    text: &'r str,
    arena: &'r Bump,
    depth_limit: usize,
    take: Taker<'_, 'r>,
) -> Option<&'r [Entry<'r>]> {
    let mut entries = ArenaVec::with_capacity_in(16, arena);
    let mut rest = trim_start(text).strip_prefix('{')?;
    loop {
        let quoted = trim_start(rest).strip_prefix('"')?;
        let (key, after) = quoted.split_at_checked(quote_or_backslash(quoted.as_bytes())?)?;
        let start = trim_start(trim_start(after.strip_prefix('"')?).strip_prefix(':')?);
        let is_valid = || key.bytes().all(|byte| byte >= b' ');
        let length = take(key, start)
            .or_else(|| checked_length(start, depth_limit).filter(|_| is_valid()))?;
        let (raw, after) = start.split_at_checked(length)?;
        entries.push(Entry::new(key, Node::Json(raw), Origin::Body));
        let after = trim_start(after);
        match after.strip_prefix(',') {
            // An arena never frees what a growing list leaves behind.
            Some(_) if entries.len() == 1024 => return None,
            Some(more) => rest = more,
            None => {
                return trim_start(after.strip_prefix('}')?)
                    .is_empty()
                    .then(|| entries.into_bump_slice());
            }
        }
    }
}

fn checked_length(text: &str, depth_limit: usize) -> Option<usize> {
    let mut parser = serde_json::Deserializer::from_str(text);
    IgnoredAny::deserialize(&mut parser).ok()?;
    let length = parser.into_iter::<IgnoredAny>().byte_offset();
    fits_depth(text.get(..length)?, depth_limit.checked_sub(1)?).then_some(length)
}
