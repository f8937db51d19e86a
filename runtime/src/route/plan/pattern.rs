//! A route's whole path, in actix's pattern syntax.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use percent_encoding::percent_decode_str;
use regex_syntax::hir::{Class, Hir, HirKind};

use crate::request::TAIL_VARIABLE;

/// In the order in which they win.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SegmentKind {
    Literal,
    /// Literal text beside a variable, as in `{name}.json`.
    Mixed,
    /// A variable with a regular expression.
    Constrained,
    Variable,
    /// A variable that takes the rest of the path.
    Rest,
}

/// The part of a pattern between two slashes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Segment {
    pub text: String,
    pub kind: SegmentKind,
    /// The segment always matches exactly one segment of a path, and never an empty one.
    pub is_single: bool,
}

impl Segment {
    /// The pattern that `segments` make.
    pub fn join(segments: &[Self]) -> String {
        segments
            .iter()
            .flat_map(|segment| ["/", &segment.text])
            .collect()
    }

    /// Whether the segment can be matched without a regular expression.
    pub fn is_plain(&self) -> bool {
        matches!(self.kind, SegmentKind::Literal | SegmentKind::Variable)
    }
}

/// Whether a variable with this regular expression is never empty, and never holds a slash.
fn stays_in_one_segment(regex: &str) -> bool {
    fn may_match_slash(hir: &Hir) -> bool {
        match hir.kind() {
            HirKind::Literal(literal) => literal.0.contains(&b'/'),
            HirKind::Class(Class::Unicode(class)) => class
                .iter()
                .any(|range| (range.start()..=range.end()).contains(&'/')),
            HirKind::Class(Class::Bytes(_)) => true,
            other => other.subs().iter().any(may_match_slash),
        }
    }
    regex_syntax::parse(regex)
        .is_ok_and(|hir| hir.properties().minimum_len() > Some(0) && !may_match_slash(&hir))
}

#[derive(Debug, Clone)]
pub(crate) struct Pattern {
    /// Without a trailing slash, so empty for the root.
    pub text: String,
    pub segments: Vec<Segment>,
    pub variables: Vec<&'static str>,
    /// The text without the variables' names, which two patterns that match alike share.
    pub outline: String,
    regexes: Vec<String>,
}

/// actix wants the names of variables to live for ever. Each distinct one is kept once.
fn intern(name: &str) -> &'static str {
    static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    names.get(name).copied().unwrap_or_else(|| {
        let name = String::leak(name.into());
        names.insert(name);
        name
    })
}

/// Splits where `is_cut` says, given each character and how many braces are open around it.
fn split_by_depth(text: &str, is_cut: impl Fn(char, usize) -> bool) -> impl Iterator<Item = &str> {
    let mut depth = 0_usize;
    text.split(move |letter| {
        depth += usize::from(letter == '{');
        let cut = is_cut(letter, depth);
        depth = depth.saturating_sub(usize::from(letter == '}'));
        cut
    })
}

/// The parts of a segment, in which literal text and variables take turns.
fn pieces(segment: &str) -> impl Iterator<Item = &str> {
    split_by_depth(segment, |letter, depth| {
        matches!(letter, '{' | '}') && depth == 1
    })
}

impl Pattern {
    /// Joins prefixes and a path with one slash between each two.
    pub fn join(parts: &[&str]) -> Self {
        let parts = parts
            .iter()
            .map(|part| part.trim_matches('/'))
            .filter(|part| !part.is_empty());
        Self::new(parts.flat_map(|part| ["/", part]).collect())
    }

    pub fn new(text: String) -> Self {
        let (mut segments, mut variables, mut outline) = (Vec::new(), Vec::new(), String::new());
        let mut regexes = Vec::new();
        for segment in split_by_depth(&text, |letter, depth| letter == '/' && depth == 0).skip(1) {
            let pieces: Vec<_> = pieces(segment).collect();
            outline.push('/');
            let mut is_single = !segment.is_empty();
            for (at, piece) in pieces.iter().enumerate() {
                if at % 2 == 0 {
                    outline.push_str(piece);
                } else {
                    let (name, regex) = piece.split_once(':').unwrap_or((piece, ""));
                    variables.push(intern(name));
                    is_single &= !piece.contains(':') || stays_in_one_segment(regex);
                    regexes.push(regex.to_owned());
                    outline.extend(["{", regex, "}"]);
                }
            }
            let kind = match pieces[..] {
                [_] => SegmentKind::Literal,
                _ if segment.ends_with("}*")
                    || segment.contains(":.*}")
                    || segment.contains(":.+}") =>
                {
                    SegmentKind::Rest
                }
                ["", variable, ""] if variable.contains(':') => SegmentKind::Constrained,
                ["", _, ""] => SegmentKind::Variable,
                _ => SegmentKind::Mixed,
            };
            segments.push(Segment {
                text: segment.into(),
                kind,
                is_single: is_single && kind != SegmentKind::Rest,
            });
        }
        Self {
            text,
            segments,
            variables,
            outline,
            regexes,
        }
    }

    /// This path with any further segments.
    pub fn with_tail(&self) -> Self {
        Self::join(&[&self.text, &format!("{{{TAIL_VARIABLE}}}*")])
    }

    pub fn shown(&self) -> &str {
        if self.text.is_empty() {
            "/"
        } else {
            &self.text
        }
    }

    /// Sorts a more specific pattern before one that it overlaps. Of `{name}.json` and `{name}.{ext}`,
    /// which are of one kind, that is the one with more literal text.
    pub fn rank(&self) -> (Vec<SegmentKind>, Reverse<usize>) {
        let mixed = self
            .segments
            .iter()
            .filter(|segment| segment.kind == SegmentKind::Mixed);
        let literal = mixed.flat_map(|segment| pieces(&segment.text).step_by(2));
        let kinds = self.segments.iter().map(|segment| segment.kind);
        (kinds.collect(), Reverse(literal.map(str::len).sum()))
    }

    /// The first percent-escape in its literal text that no path still has when actix matches it.
    fn decoded_escape(&self) -> Option<&str> {
        const LEFT_ENCODED: [u8; 3] = *b"%/+";
        let segments = self.segments.iter();
        let literals = segments.flat_map(|segment| pieces(&segment.text).step_by(2));
        literals
            .flat_map(|text| {
                text.match_indices('%')
                    .filter_map(|(at, _)| text.get(at..at + 3))
            })
            .find(|escape| {
                let decoded: Vec<_> = percent_decode_str(escape).collect();
                matches!(decoded[..], [byte] if !LEFT_ENCODED.contains(&byte))
            })
    }

    /// What actix would panic on, or never match. The macro has checked each part, but not `Api::prefix` or the whole.
    pub fn flaw(&self) -> Option<String> {
        let is_name = |name: &&str| {
            name.starts_with(|first: char| first.is_alphabetic() || first == '_')
                && name
                    .chars()
                    .all(|letter| letter.is_alphanumeric() || letter == '_')
        };
        let repeated = self
            .variables
            .iter()
            .enumerate()
            .find(|(at, name)| self.variables[..*at].contains(name));
        if self.text.matches('{').count() != self.text.matches('}').count()
            || !self.variables.iter().all(is_name)
        {
            Some("is not a valid pattern".into())
        } else if self
            .regexes
            .iter()
            .any(|regex| regex_syntax::parse(regex).is_err())
        {
            Some("has a variable whose pattern is not a valid regular expression".into())
        } else if let Some((_, name)) = repeated {
            Some(format!("has the variable `{{{name}}}` twice"))
        } else if let Some(escape) = self.decoded_escape() {
            Some(format!(
                "has `{escape}`, which actix decodes before it compares paths, so no request could reach it; write the character itself, as in `/café`"
            ))
        } else if self.text.contains("}*/") {
            Some("goes on after a variable that takes the rest".into())
        } else {
            (self.variables.len() > 16)
                .then(|| "has more than the 16 variables that actix allows".into())
        }
    }
}
