//! A sent value before it has a type. Every source and body format is read into these.

use std::borrow::Cow;

use bumpalo::Bump;

use super::element::Element;
use super::format::json_text;
use super::{Upload, charset};
use crate::describe::Source;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Node<'r> {
    /// Nothing was sent.
    Absent,
    Text(&'r str),
    /// A key without `=`. It holds the empty text at its place, as addresses tell values apart.
    Bare(&'r str),
    /// Bytes that are not text. That is a fault only if something binds them.
    Undecodable,
    /// `a[][x]` keys that cannot be grouped into items without a guess.
    Irregular,
    /// One valid JSON value, which is taken apart only as far as it is bound.
    Json(&'r str),
    File(&'r Upload),
    /// One name, sent more than once.
    Many(&'r [Node<'r>]),
    List(&'r [Node<'r>]),
    Map(&'r [Entry<'r>]),
    /// Not sent, but offered to see what type is waiting for it. See `decode::retry`.
    Probe,
    /// An XML element with attributes or children.
    #[cfg_attr(not(feature = "xml"), allow(dead_code))]
    Element(&'r Element<'r>),
}

/// [`Source`] without a custom source's name, so that it fits in a byte.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Path,
    Query,
    Body,
    Header,
    Cookie,
    Elsewhere,
}

impl Origin {
    pub fn of(source: Source) -> Self {
        match source {
            Source::Path => Self::Path,
            Source::Query => Self::Query,
            Source::Body => Self::Body,
            Source::Header => Self::Header,
            Source::Cookie => Self::Cookie,
            _ => Self::Elsewhere,
        }
    }

    pub fn source(self) -> Option<Source> {
        match self {
            Self::Path => Some(Source::Path),
            Self::Query => Some(Source::Query),
            Self::Body => Some(Source::Body),
            Self::Header => Some(Source::Header),
            Self::Cookie => Some(Source::Cookie),
            Self::Elsewhere => None,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry<'r> {
    pub key: &'r str,
    pub node: Node<'r>,
    pub origin: Origin,
    /// The key was written `.key`, not `[key]`.
    pub dotted: bool,
    /// `deny_unknown_fields` has no say over it: it is meant for something else.
    pub is_foreign: bool,
}

impl<'r> Entry<'r> {
    pub fn new(key: &'r str, node: Node<'r>, origin: Origin) -> Self {
        Self {
            key,
            node,
            origin,
            dotted: false,
            is_foreign: false,
        }
    }
}

impl<'r> Node<'r> {
    /// `nodes` as the value of one name.
    pub fn of_all(nodes: &'r [Self]) -> Self {
        match nodes {
            [] => Self::Absent,
            [only] => *only,
            _ => Self::Many(nodes),
        }
    }

    /// The value of a name that may have been sent more than once. `None` if the values differ.
    pub fn single(self) -> Option<Self> {
        let Self::Many([first, rest @ ..]) = self else {
            return Some(self);
        };
        let first = first.single()?;
        let is_alike = |other: &Self| other.single().is_some_and(|other| first.same(other));
        rest.iter().all(is_alike).then_some(first)
    }

    /// Whether it, or one of its values, was gathered from keys such as `a.b` and `a[b]`.
    pub fn is_nested(self) -> bool {
        match self {
            Self::Map(_) => true,
            Self::Many(nodes) => nodes.iter().any(|node| node.is_nested()),
            _ => false,
        }
    }

    /// Parts the value of `size` from an object of the keys beside it, such as `size.max`, which are
    /// other names to a type without members. `None` if there are none.
    pub fn split_dotted(self, arena: &'r Bump) -> Option<(Self, Self)> {
        let is_dotted = |entry: &Entry<'r>| entry.dotted && entry.key.parse::<usize>().is_err();
        match self {
            Self::Map(entries) if entries.iter().any(is_dotted) => {
                let (dotted, undotted): (Vec<_>, Vec<_>) =
                    entries.iter().copied().partition(is_dotted);
                let undotted = match undotted[..] {
                    [] => Self::Absent,
                    _ => Self::Map(arena.alloc_slice_copy(&undotted)),
                };
                Some((undotted, Self::Map(arena.alloc_slice_copy(&dotted))))
            }
            Self::Many(nodes) if self.is_nested() => {
                let (mut undotted, mut dotted) = (Vec::new(), Vec::new());
                for node in nodes {
                    let (its_undotted, its_dotted) = node.split_dotted(arena).unzip();
                    undotted.push(its_undotted.unwrap_or(*node));
                    dotted.extend(its_dotted);
                }
                undotted.retain(|node| !matches!(node, Self::Absent));
                let all = |nodes: &[Self]| Self::of_all(arena.alloc_slice_copy(nodes));
                (!dotted.is_empty()).then(|| (all(&undotted), all(&dotted)))
            }
            _ => None,
        }
    }

    /// `null` in place of empty text from a query, a form or a multipart body.
    pub fn null_if_empty(self, origin: Origin) -> Self {
        match (self, origin) {
            (Self::Text("") | Self::Bare(_), Origin::Query | Origin::Body) => Self::Json("null"),
            _ => self,
        }
    }

    pub fn is_null(self) -> bool {
        matches!(self, Self::Json("null"))
    }

    /// Whether it counts as absent for any type but a string.
    pub fn is_blank(self) -> bool {
        match self {
            Self::Absent | Self::Probe | Self::Json("null") => true,
            Self::Many(nodes) => nodes.iter().all(|node| node.is_blank()),
            _ => self.plain_text().is_some_and(|text| text.trim().is_empty()),
        }
    }

    /// Its text, if that needs no unescaping.
    pub fn plain_text(self) -> Option<&'r str> {
        match self {
            Self::Text(text) | Self::Bare(text) => Some(text),
            Self::Json(raw) => json_text::plain_string(raw),
            _ => None,
        }
    }

    /// The text of a scalar, as a string argument would get it.
    pub fn text(self) -> Option<Cow<'r, str>> {
        match self {
            Self::Text(text) | Self::Bare(text) => Some(text.into()),
            Self::Json(raw) if raw.starts_with('"') => json_text::string(raw),
            Self::Json(raw) if json_text::is_number(raw) => Some(raw.into()),
            Self::File(upload) if upload.file_name().is_none() => upload.text().map(Into::into),
            // An empty element is text only to a type that is known to be no object.
            Self::Element(element) if element.children.is_empty() && !element.is_empty() => {
                Some(element.text.into())
            }
            _ => None,
        }
    }

    /// The value for a type that has no members, to which an XML element's attributes mean nothing.
    pub fn without_attributes(self) -> Self {
        match self {
            Self::Element(element) if element.children.is_empty() => Self::Text(element.text),
            _ => self,
        }
    }

    /// The members of an object.
    pub fn entries(self, arena: &'r Bump) -> Option<Cow<'r, [Entry<'r>]>> {
        match self {
            Self::Map(entries) => Some(entries.into()),
            Self::Element(element) => Some(element.members.into()),
            Self::Json(raw) if raw.starts_with('{') => {
                Some(json_members(raw, arena, &|_| true).into())
            }
            _ => None,
        }
    }

    /// Whether two values were sent alike.
    pub fn same(self, other: Self) -> bool {
        match (self, other) {
            (Self::Json(one), Self::Json(other)) if one == other => true,
            (Self::Many(one), Self::Many(other)) | (Self::List(one), Self::List(other)) => {
                one.len() == other.len() && one.iter().zip(other).all(|(a, b)| a.same(*b))
            }
            (Self::Element(one), Self::Element(other)) => {
                one.children.len() == other.children.len()
                    && Self::Map(one.members).same(Self::Map(other.members))
            }
            (Self::Map(one), Self::Map(other)) => {
                let alike =
                    |(a, b): (&Entry<'r>, &Entry<'r>)| a.key == b.key && a.node.same(b.node);
                one.len() == other.len() && one.iter().zip(other).all(alike)
            }
            _ => self.text().is_some_and(|text| other.text() == Some(text)),
        }
    }
}

/// Whether a key occurs twice.
pub(super) fn has_repeated_key(entries: &[Entry<'_>]) -> bool {
    /// Up to so many keys are compared with each other, which needs no memory.
    const FEW: usize = 16;
    if entries.len() <= FEW {
        let repeats = |at: usize| {
            entries[..at]
                .iter()
                .any(|earlier| earlier.key == entries[at].key)
        };
        return (1..entries.len()).any(repeats);
    }
    let mut keys: Vec<_> = entries.iter().map(|entry| entry.key).collect();
    keys.sort_unstable();
    keys.windows(2).any(|pair| pair[0] == pair[1])
}

/// Calls `each` with the positions of every distinct key, in the order of first occurrence.
pub(super) fn group<'k>(
    count: usize,
    key: impl Fn(usize) -> &'k str,
    mut each: impl FnMut(&[usize]),
) {
    let mut order: Vec<_> = (0..count).collect();
    order.sort_unstable_by_key(|at| (key(*at), *at));
    let mut groups: Vec<_> = order.chunk_by(|a, b| key(*a) == key(*b)).collect();
    groups.sort_unstable_by_key(|positions| positions[0]);
    groups.into_iter().for_each(&mut each);
}

/// Makes each key occur once, with all of its values.
pub(super) fn merged<'r>(entries: &[Entry<'r>], arena: &'r Bump) -> Vec<Entry<'r>> {
    let mut merged = Vec::new();
    group(
        entries.len(),
        |at| entries[at].key,
        |positions| {
            let mut entry = entries[positions[0]];
            if positions.len() > 1 {
                let nodes = positions.iter().map(|at| entries[*at].node);
                entry.node = Node::Many(arena.alloc_slice_fill_iter(nodes));
            }
            merged.push(entry);
        },
    );
    merged
}

/// Tells which members of an object are needed.
pub(crate) type KeyFilter<'f> = &'f dyn Fn(&str) -> bool;

/// The `wanted` members of a valid JSON object.
pub(super) fn json_members<'r>(
    raw: &'r str,
    arena: &'r Bump,
    wanted: KeyFilter<'_>,
) -> Vec<Entry<'r>> {
    let mut tokens = json_text::items(raw);
    let mut entries = Vec::with_capacity(8);
    while let Some((key, raw)) = tokens.next().zip(tokens.next()) {
        entries.push(match json_text::string(key) {
            Some(key) if !wanted(&key) => continue,
            Some(key) => Entry::new(charset::keep(key, arena), Node::Json(raw), Origin::Body),
            None => Entry::new(key, Node::Undecodable, Origin::Body),
        });
    }
    if has_repeated_key(&entries) {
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
