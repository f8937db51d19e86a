//! Path variables and tails.

use actix_web::HttpRequest;
use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;
use percent_encoding::percent_decode_str;

use super::format::keys;
use super::{Entry, Node, Origin, ReadSettings, Tail, charset};
use crate::describe::names;
use crate::error::{ApiError, Message};

/// The variable that holds the segments after a route's own path.
pub(crate) const TAIL_VARIABLE: &str = "_tail";

pub(crate) fn entries<'r>(
    request: &'r HttpRequest,
    read_settings: &'r ReadSettings,
    arena: &'r Bump,
) -> Result<&'r [Entry<'r>], ApiError> {
    let variables = request.match_info();
    if variables.is_empty() {
        return Ok(&[]);
    }
    let mut entries = ArenaVec::<Entry<'r>>::with_capacity_in(variables.segment_count(), arena);
    let mut tail = None;
    for (name, value) in variables.iter() {
        if name == TAIL_VARIABLE && read_settings.tail.is_some() {
            tail = Some(value);
        } else {
            // The route's own variable hides one of the same name in an enclosing scope.
            entries.retain(|outer| outer.key != name);
            entries.push(Entry::new(
                name,
                decode(value, request, arena),
                Origin::Path,
            ));
        }
    }
    if let Some((tail, style)) = tail.zip(read_settings.tail.as_ref()) {
        let pairs = arena.alloc_slice_copy(&tail_pairs(tail, style, request, arena)?);
        if pairs.len() > read_settings.limits.fields {
            return Err(ApiError::past_limit(
                "field_limit",
                read_settings.limits.fields,
            ));
        }
        let variables = entries.len();
        for entry in keys::nest(pairs, arena, read_settings.limits.depth)? {
            if !entries[..variables]
                .iter()
                .any(|variable| names::same(variable.key, entry.key))
            {
                entries.push(*entry);
            }
        }
    }
    Ok(entries.into_bump_slice())
}

fn tail_pairs<'r>(
    tail: &'r str,
    style: &'r Tail,
    request: &'r HttpRequest,
    arena: &'r Bump,
) -> Result<Vec<Entry<'r>>, ApiError> {
    let segments: Vec<_> = tail
        .split_terminator('/')
        .map(|segment| decode(segment, request, arena))
        .collect();
    let pair = |name, value: &Node<'r>| Entry::new(name, *value, Origin::Path);
    match style {
        Tail::Positional(names) if segments.len() > names.len() => Err(ApiError::nothing_found()),
        Tail::Positional(names) => Ok(names
            .iter()
            .zip(&segments)
            .map(|(name, value)| pair(name, value))
            .collect()),
        Tail::Pairs => segments
            .chunks(2)
            .map(|two| match two {
                [Node::Text(name), value] => Ok(pair(name, value)),
                _ => Err(ApiError::malformed(Message::new("malformed.tail"))),
            })
            .collect(),
    }
}

/// A variable's value, if it surely needs no decoding.
pub(crate) fn plain_variable(value: &str) -> Option<&str> {
    value
        .bytes()
        .all(|byte| byte != b'%' && byte.is_ascii())
        .then_some(value)
}

/// actix has decoded all but `%2F`, `%25` and `%2B`, and has put U+FFFD for bad UTF-8.
fn decode<'r>(value: &'r str, request: &'r HttpRequest, arena: &'r Bump) -> Node<'r> {
    if plain_variable(value).is_some() {
        return Node::Text(value);
    }
    let text = match as_sent(value, request) {
        Some(sent) => percent_decode_str(sent).decode_utf8().ok(),
        None if value.contains('\u{fffd}')
            && percent_decode_str(request.path()).decode_utf8().is_err() =>
        {
            None
        }
        None => {
            let escapes = [
                ("%2F", "/"),
                ("%2f", "/"),
                ("%2B", "+"),
                ("%2b", "+"),
                ("%25", "%"),
            ];
            Some(
                escapes
                    .iter()
                    .fold(value.to_owned(), |text, (escape, letter)| {
                        text.replace(escape, letter)
                    })
                    .into(),
            )
        }
    };
    text.map_or(Node::Undecodable, |text| {
        Node::Text(charset::keep(text, arena))
    })
}

/// The segments that `value` was decoded from, if it is whole segments of the path.
fn as_sent<'r>(value: &str, request: &'r HttpRequest) -> Option<&'r str> {
    let (matched, sent) = (request.match_info().as_str(), request.path());
    let start = value.as_ptr().addr().checked_sub(matched.as_ptr().addr())?;
    let (before, after) = (matched.get(..start)?, matched.get(start + value.len()..)?);
    let is_whole = before.ends_with('/') && (after.is_empty() || after.starts_with('/'));
    if !is_whole || request.match_info().get_ref().uri().path() != sent {
        return None;
    }
    // A slash is never decoded, so both forms have the same segments.
    let rest = sent.splitn(before.matches('/').count() + 1, '/').last()?;
    let end = rest.match_indices('/').nth(value.matches('/').count());
    Some(&rest[..end.map_or(rest.len(), |(at, _)| at)])
}
