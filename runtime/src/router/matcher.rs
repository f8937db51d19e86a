//! Tests a path against a pattern without capturing anything, which is far cheaper than routing it.

use actix_web::dev::ResourceDef;

use crate::route::{Segment, SegmentKind};

/// Matches the start of a path, as a scope does.
pub(super) enum Prefix {
    Empty,
    Literal(String),
    /// Literal segments, and `None` for each plain variable.
    Segments(Vec<Option<String>>),
    Regex(ResourceDef),
}

impl Prefix {
    pub fn new(segments: &[Segment]) -> Self {
        let is_literal = |segment: &Segment| segment.kind == SegmentKind::Literal;
        if segments.is_empty() {
            Self::Empty
        } else if segments.iter().all(is_literal) {
            Self::Literal(Segment::join(segments))
        } else if segments.iter().all(Segment::is_plain) {
            let literal = |segment: &Segment| is_literal(segment).then(|| segment.text.clone());
            Self::Segments(segments.iter().map(literal).collect())
        } else {
            Self::Regex(ResourceDef::prefix(Segment::join(segments)))
        }
    }

    /// What is left of `path` after the prefix, if it has it.
    pub fn strip<'p>(&self, path: &'p str) -> Option<&'p str> {
        let rest = match self {
            Self::Empty => path,
            Self::Literal(text) => path.strip_prefix(text.as_str())?,
            Self::Segments(segments) => return strip_segments(segments, path),
            Self::Regex(definition) => return path.get(definition.find_match(path)?..),
        };
        (rest.is_empty() || rest.starts_with('/')).then_some(rest)
    }
}

fn strip_segments<'p>(segments: &[Option<String>], path: &'p str) -> Option<&'p str> {
    segments.iter().try_fold(path, |rest, literal| {
        let (sent, rest) = first_segment(rest)?;
        let fits = match literal {
            Some(literal) => sent == literal,
            None => !sent.is_empty(),
        };
        fits.then_some(rest)
    })
}

/// Matches a whole path, with or without a trailing slash, as a route does.
pub(super) enum Matcher {
    Plain(Prefix),
    Regex(ResourceDef),
}

impl Matcher {
    /// `definition` gives what actix matches the same segments by.
    pub fn new(segments: &[Segment], definition: impl FnOnce() -> ResourceDef) -> Self {
        if segments.iter().all(Segment::is_plain) {
            Self::Plain(Prefix::new(segments))
        } else {
            Self::Regex(definition())
        }
    }

    pub fn matches(&self, path: &str) -> bool {
        match self {
            Self::Plain(prefix) => matches!(prefix.strip(path), Some("" | "/")),
            Self::Regex(definition) => definition.is_match(path),
        }
    }
}

/// Splits `/books/7` into `books` and `/7`.
pub(super) fn first_segment(path: &str) -> Option<(&str, &str)> {
    let path = path.strip_prefix('/')?;
    let end = path.bytes().position(|byte| byte == b'/');
    Some(path.split_at(end.unwrap_or(path.len())))
}
