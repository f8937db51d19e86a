//! The items of a list, in every way that one is sent.

use bumpalo::Bump;

use super::format::json;
use super::{Entry, Node, Origin, charset};

pub(crate) enum Items<'r> {
    Listed(std::slice::Iter<'r, Node<'r>>),
    Json(json::Items<'r>),
    /// A value that is no list, as its own only item.
    One(Option<Node<'r>>),
    Gathered(Box<dyn Iterator<Item = Node<'r>> + 'r>),
}

impl<'r> Items<'r> {
    /// With a `separator`, text is cut into further items.
    pub fn of(node: Node<'r>, separator: Option<&'static str>, arena: &'r Bump) -> Self {
        let split = move |node| Self::split(node, separator, arena);
        match node {
            Node::Absent => Self::One(None),
            Node::Json(raw) if raw.starts_with('[') => Self::Json(json::items(raw)),
            Node::List(items) if separator.is_none() => Self::Listed(items.iter()),
            Node::List(items) => Self::gather(items.iter().copied().flat_map(split)),
            Node::Many(values) => {
                let items = move |value: &Node<'r>| Self::of(*value, separator, arena);
                Self::gather(values.iter().flat_map(items))
            }
            Node::Map(entries) => match by_index(entries) {
                Some(items) => {
                    Self::gather(items.into_iter().flat_map(move |item| split(item.node)))
                }
                None => split(node),
            },
            _ => split(node),
        }
    }

    /// The items of a header, over all its lines (RFC 9110, 5.6.1). They are cut at commas, and at
    /// `separator`, outside quotes. Spaces around an item and empty items are dropped.
    pub fn of_header(node: Node<'r>, separator: Option<&'static str>, arena: &'r Bump) -> Self {
        Self::gather(
            Self::of(node, None, arena).flat_map(move |line| match line {
                Node::Text(text) => {
                    Self::gather(header_items(text, separator).into_iter().map(Node::Text))
                }
                other => Self::One(Some(other)),
            }),
        )
    }

    fn split(node: Node<'r>, separator: Option<&'static str>, arena: &'r Bump) -> Self {
        let Some(separator) = separator else {
            return Self::One(Some(node));
        };
        match node.text().map(|text| charset::keep(text, arena)) {
            None => Self::One(Some(node)),
            Some("") => Self::Listed([].iter()),
            Some(text) => Self::gather(text.split(separator).map(Node::Text)),
        }
    }

    fn gather(items: impl Iterator<Item = Node<'r>> + 'r) -> Self {
        Self::Gathered(Box::new(items))
    }
}

impl<'r> Iterator for Items<'r> {
    type Item = Node<'r>;

    fn next(&mut self) -> Option<Node<'r>> {
        match self {
            Self::Listed(nodes) => nodes.next().copied(),
            Self::Json(raw) => raw.next().map(Node::Json),
            Self::One(node) => node.take(),
            Self::Gathered(nodes) => nodes.next(),
        }
    }
}

fn header_items<'r>(line: &'r str, separator: Option<&str>) -> Vec<&'r str> {
    let mut items = Vec::new();
    let mut start = 0;
    let mut is_quoted = false;
    let mut is_escaped = false;
    for (at, letter) in line.char_indices() {
        if is_quoted {
            is_quoted = is_escaped || letter != '"';
            is_escaped = !is_escaped && letter == '\\';
        } else if letter == '"' {
            is_quoted = true;
        } else if let Some(cut) = separator
            .into_iter()
            .chain([","])
            .find(|cut| line[at..].starts_with(cut))
            && at >= start
        {
            items.push(&line[start..at]);
            start = at + cut.len();
        }
    }
    items.push(&line[start..]);
    items
        .into_iter()
        .map(str::trim_ascii)
        .filter(|item| !item.is_empty())
        .collect()
}

/// `a[0]`, `a[7]` and so on in the order of their indexes, which are only compared.
pub(crate) fn by_index<'r>(entries: &'r [Entry<'r>]) -> Option<Vec<&'r Entry<'r>>> {
    let is_index = |key: &str| !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_digit());
    if entries.is_empty() || !entries.iter().all(|entry| is_index(entry.key)) {
        return None;
    }
    let mut items: Vec<_> = entries.iter().collect();
    items.sort_by_key(|entry| {
        let digits = entry.key.trim_start_matches('0');
        (digits.len(), digits)
    });
    Some(items)
}

/// Whether the keys are a list's indexes beyond doubt, and not a map's.
pub(crate) fn counts_from_zero(entries: &[Entry<'_>]) -> bool {
    let is_index = |entry: &Entry<'_>| {
        let is_in_brackets = !entry.dotted
            && matches!(entry.origin, Origin::Path | Origin::Query | Origin::Body)
            && !matches!(entry.node, Node::Json(_));
        is_in_brackets
            && entry
                .key
                .parse()
                .is_ok_and(|index: usize| index < entries.len())
    };
    !entries.is_empty() && entries.iter().all(is_index)
}
