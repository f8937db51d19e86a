//! Checks JSON text, and makes nodes of it. A value stays text until something binds it.

use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;
use serde::Deserialize;
use serde::de::IgnoredAny;

#[cfg(feature = "mcp")]
pub(crate) use super::json_text::string;
pub(crate) use super::json_text::{Items, fits_depth, is_number, items, trim_start};
use super::json_text::{measure, quote_or_backslash};
use crate::error::{ApiError, Message};
use crate::request::node::{Entry, KeyFilter, Node, Origin, has_repeated_key, json_members};

/// Why text is not an acceptable JSON value.
pub(crate) enum Flaw {
    Syntax(serde_json::Error),
    TooDeep,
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

/// Given a key and the text from its value on, it may parse the value and say how long it was.
pub(crate) type MemberReader<'t, 'r> = &'t mut dyn FnMut(&str, &'r str) -> Option<usize>;

/// Checks a whole body. An object becomes a map of its `wanted` members.
pub(crate) fn document<'r>(
    text: &'r str,
    arena: &'r Bump,
    depth_limit: usize,
    wanted: KeyFilter<'_>,
) -> Result<Node<'r>, ApiError> {
    match value(text, depth_limit) {
        Ok(Node::Json(raw)) if raw.starts_with('{') => Ok(Node::Map(
            arena.alloc_slice_copy(&json_members(raw, arena, wanted)),
        )),
        Ok(node) => Ok(node),
        Err(Flaw::TooDeep) => Err(ApiError::past_limit("depth_limit", depth_limit)),
        Err(Flaw::Syntax(error)) => Err(ApiError::malformed(
            Message::new("malformed.json").with("reason", error),
        )),
    }
}

/// Checks an object and lists its members, in the one pass that `read_member` parses in. `None` for
/// anything but a valid object of a usual size with plain, distinct keys, within the depth limit.
pub(crate) fn clean_members<'r>(
    text: &'r str,
    arena: &'r Bump,
    depth_limit: usize,
    read_member: MemberReader<'_, 'r>,
) -> Option<&'r [Entry<'r>]> {
    let mut entries = ArenaVec::with_capacity_in(8, arena);
    let mut rest = trim_start(text).strip_prefix('{')?;
    loop {
        let quoted = trim_start(rest).strip_prefix('"')?;
        let (key, after) = quoted.split_at_checked(quote_or_backslash(quoted.as_bytes())?)?;
        let start = trim_start(trim_start(after.strip_prefix('"')?).strip_prefix(':')?);
        let is_valid = || key.bytes().all(|byte| byte >= b' ');
        let length = read_member(key, start)
            .or_else(|| checked_length(start, depth_limit).filter(|_| is_valid()))?;
        let (raw, after) = start.split_at_checked(length)?;
        entries.push(Entry::new(key, Node::Json(raw), Origin::Body));
        let after = trim_start(after);
        match after.strip_prefix(',') {
            // An arena never frees what a growing list leaves behind.
            Some(_) if entries.len() == 1024 => return None,
            Some(more) => rest = more,
            None => {
                let is_whole = trim_start(after.strip_prefix('}')?).is_empty();
                return (is_whole && !has_repeated_key(&entries))
                    .then(|| entries.into_bump_slice());
            }
        }
    }
}

/// The length of the value that `text` starts with, if that value is valid.
pub(crate) fn valid_length(text: &str) -> Option<usize> {
    let mut parser = serde_json::Deserializer::from_str(text);
    IgnoredAny::deserialize(&mut parser).ok()?;
    Some(parser.into_iter::<IgnoredAny>().byte_offset())
}

fn checked_length(text: &str, depth_limit: usize) -> Option<usize> {
    let length = valid_length(text)?;
    fits_depth(text.get(..length)?, depth_limit.checked_sub(1)?).then_some(length)
}
