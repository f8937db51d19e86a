//! Finds where JSON values start and end, so that each is parsed only when it is bound.
//!
//! serde_json judges the syntax and reads the values. A tree would cost many times the text's
//! size, and could hold neither 128-bit integers nor a key that was sent twice.

use std::borrow::Cow;

#[inline]
pub(crate) fn trim_start(text: &str) -> &str {
    let is_space = |byte: &u8| matches!(byte, b' ' | b'\t' | b'\n' | b'\r');
    &text[text.bytes().take_while(is_space).count()..]
}

pub(crate) fn is_number(raw: &str) -> bool {
    matches!(raw.as_bytes(), [b'-' | b'0'..=b'9', ..])
}

/// The contents of a string without escapes.
pub(crate) fn plain_string(raw: &str) -> Option<&str> {
    let rest = raw.strip_prefix('"')?;
    let (inside, end) = rest.split_at_checked(quote_or_backslash(rest.as_bytes())?)?;
    (end.len() == 1).then_some(inside)
}

/// The contents of a string, unless it holds half a surrogate pair.
pub(crate) fn string(raw: &str) -> Option<Cow<'_, str>> {
    match plain_string(raw) {
        Some(text) => Some(text.into()),
        None => serde_json::from_str::<String>(raw).ok().map(Into::into),
    }
}

/// The length of the string that `bytes` starts with, quotes included.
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

pub(super) fn quote_or_backslash(bytes: &[u8]) -> Option<usize> {
    memchr::memchr2(b'"', b'\\', bytes)
}

/// The length and depth of the value that `text` starts with. It does not judge the syntax.
pub(super) fn measure(text: &str) -> (usize, usize) {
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
        if byte == b'"' {
            at += string_length(&bytes[at..]);
            continue;
        }
        at += 1;
        if byte | BRACE == b'{' {
            depth += 1;
            deepest = deepest.max(depth);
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

/// The items of a valid array, or the keys and values of an object in turn.
pub(crate) fn items(raw: &str) -> Items<'_> {
    Items(raw)
}

pub(crate) struct Items<'r>(&'r str);

impl<'r> Iterator for Items<'r> {
    type Item = &'r str;

    /// The next key or value after a bracket, comma or colon.
    fn next(&mut self) -> Option<&'r str> {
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
