//! Nesting written in keys: `user[address].city`, `items[0][qty]` and `ids[]`.

use bumpalo::Bump;

use crate::error::ApiError;
use crate::request::format::json;
use crate::request::node::{Entry, Node, Origin, group, has_repeated_key, merged};

/// axios ends a key with this when its value is JSON text.
const JSON_ENDING: &str = "{}";

/// One level of a key, and what is left after it.
#[derive(Clone, Copy)]
struct Segment<'k> {
    name: &'k str,
    dotted: bool,
    rest: &'k str,
}

fn is_separator(byte: u8) -> bool {
    byte == b'[' || byte == b'.'
}

fn head(key: &str) -> Segment<'_> {
    let (name, rest) = key.split_at(key.bytes().position(is_separator).unwrap_or(key.len()));
    Segment {
        name,
        dotted: false,
        rest,
    }
}

fn next(rest: &str) -> Option<Segment<'_>> {
    match rest.strip_prefix('[') {
        Some(inside) => {
            let (name, rest) = inside.split_once(']')?;
            Some(Segment {
                name,
                dotted: false,
                rest,
            })
        }
        None => {
            let segment = head(rest.strip_prefix('.')?);
            (!segment.name.is_empty()).then_some(Segment {
                dotted: true,
                ..segment
            })
        }
    }
}

/// The first level of a key and its depth. A key that is not well formed is one plain name.
fn start(key: &str) -> (Segment<'_>, usize) {
    let first = head(key);
    let (mut rest, mut depth) = (first.rest, 1);
    while !rest.is_empty() {
        match next(rest).filter(|_| !first.name.is_empty()) {
            Some(segment) => (rest, depth) = (segment.rest, depth + 1),
            None => {
                return (
                    Segment {
                        name: key,
                        dotted: false,
                        rest: "",
                    },
                    1,
                );
            }
        }
    }
    (first, depth)
}

/// Whether a key is one name, without nesting.
pub(crate) fn is_plain(key: &str) -> bool {
    !key.bytes().any(is_separator) && !key.ends_with(JSON_ENDING)
}

/// Turns sent pairs into entries with distinct keys and nested values.
pub(crate) fn nest<'r>(
    pairs: &'r [Entry<'r>],
    arena: &'r Bump,
    depth_limit: usize,
) -> Result<&'r [Entry<'r>], ApiError> {
    if !pairs.iter().all(|pair| is_plain(pair.key)) {
        tree(pairs, arena, depth_limit)
    } else if has_repeated_key(pairs) {
        Ok(arena.alloc_slice_copy(&merged(pairs, arena)))
    } else {
        Ok(pairs)
    }
}

/// Whether `name` is `key`, or a key inside it, as `event.id` is inside `event`.
pub(crate) fn starts(key: &str, name: &str) -> bool {
    name.split_at_checked(key.len())
        .is_some_and(|(first, rest)| rest.bytes().next().is_none_or(is_separator) && first == key)
}

/// The reverse of [`nest`]: each value under `entries`, with its key as it was written.
pub(crate) fn unnest<'r>(entries: &[Entry<'r>], arena: &'r Bump) -> Vec<Entry<'r>> {
    let mut written = Vec::new();
    for entry in entries {
        each_key(*entry, &mut entry.key.to_owned(), &mut |key, entry, _| {
            let node = match entry.node {
                Node::Map(_) => return,
                Node::Many(nodes) if entry.node.is_nested() => {
                    let scalars: Vec<_> = nodes
                        .iter()
                        .copied()
                        .filter(|node| !node.is_nested())
                        .collect();
                    Node::of_all(arena.alloc_slice_copy(&scalars))
                }
                node => node,
            };
            let key = arena.alloc_str(key);
            written.push(Entry { key, node, ..entry });
        });
    }
    written
}

/// Every name that a field could have for a value inside `entry`: `a.b` and `a.b.c` for `a.b.c`.
pub(crate) fn spellings<'r>(entry: Entry<'r>, arena: &'r Bump) -> Vec<Entry<'r>> {
    /// Each level repeats the values below it, and no real field has a longer name.
    const DEEPEST: usize = 4;
    let mut all = Vec::new();
    each_key(
        entry,
        &mut entry.key.to_owned(),
        &mut |key, entry, depth| {
            if (1..DEEPEST).contains(&depth) {
                let key = arena.alloc_str(key);
                all.push(Entry { key, ..entry });
            }
        },
    );
    all
}

/// Visits `entry` and all that is nested in it, each with its whole key and its depth.
fn each_key<'r>(entry: Entry<'r>, key: &mut String, visit: &mut dyn FnMut(&str, Entry<'r>, usize)) {
    fn walk<'r>(
        entry: Entry<'r>,
        key: &mut String,
        depth: usize,
        visit: &mut dyn FnMut(&str, Entry<'r>, usize),
    ) {
        visit(key, entry, depth);
        let values = match &entry.node {
            Node::Many(nodes) => nodes,
            node => std::slice::from_ref(node),
        };
        let length = key.len();
        for value in values {
            let Node::Map(members) = value else { continue };
            for member in *members {
                key.extend(if member.dotted {
                    [".", member.key, ""]
                } else {
                    ["[", member.key, "]"]
                });
                let is_foreign = entry.is_foreign;
                walk(
                    Entry {
                        is_foreign,
                        ..*member
                    },
                    key,
                    depth + 1,
                    visit,
                );
                key.truncate(length);
            }
        }
    }
    walk(entry, key, 0, visit);
}

/// The names in a key: `a`, `b` and `c` for `a[b].c`.
pub(crate) fn levels(key: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(start(key).0), |segment| next(segment.rest))
        .map(|segment| segment.name)
}

/// Whether two keys name one value, as `a.b` and `a[b]` do.
pub(crate) fn are_same(one: &str, other: &str) -> bool {
    levels(one).eq(levels(other))
}

/// A nested key with only dots and with only brackets, unless it is written so already.
pub(crate) fn other_spellings(key: &str) -> impl Iterator<Item = String> {
    let levels: Vec<_> = levels(key).collect();
    let brackets = levels[1..].iter().flat_map(|name| ["[", name, "]"]);
    let bracketed = [levels[0]].into_iter().chain(brackets).collect();
    [levels.join("."), bracketed]
        .into_iter()
        .filter(move |other| other != key)
}

fn tree<'r>(
    pairs: &'r [Entry<'r>],
    arena: &'r Bump,
    depth_limit: usize,
) -> Result<&'r [Entry<'r>], ApiError> {
    let mut values = Vec::with_capacity(pairs.len());
    for pair in pairs {
        let (key, node) = match (pair.key.strip_suffix(JSON_ENDING), pair.node) {
            (Some(key), Node::Text(text)) => (
                key,
                json::value(text, depth_limit.saturating_sub(start(key).1)).unwrap_or(pair.node),
            ),
            _ => (pair.key, pair.node),
        };
        let (segment, depth) = start(key);
        if depth > depth_limit {
            return Err(ApiError::past_limit("depth_limit", depth_limit));
        }
        values.push((segment, node));
    }
    let origin = pairs.first().map_or(Origin::Body, |pair| pair.origin);
    Ok(Tree { arena, origin }.entries(&values))
}

type Value<'r> = (Segment<'r>, Node<'r>);

struct Tree<'r> {
    arena: &'r Bump,
    origin: Origin,
}

impl<'r> Tree<'r> {
    fn entries(&self, values: &[Value<'r>]) -> &'r [Entry<'r>] {
        let entry = |same: &[Value<'r>]| Entry {
            dotted: same[0].0.dotted,
            ..Entry::new(same[0].0.name, self.node(same), self.origin)
        };
        if values.len() == 1 {
            return self.arena.alloc([entry(values)]);
        }
        let mut entries = Vec::new();
        group(
            values.len(),
            |at| values[at].0.name,
            |positions| {
                entries.push(entry(
                    &positions.iter().map(|at| values[*at]).collect::<Vec<_>>(),
                ))
            },
        );
        self.arena.alloc_slice_copy(&entries)
    }

    /// The value of one name, from all the keys that start with it.
    fn node(&self, values: &[Value<'r>]) -> Node<'r> {
        let (mut whole, mut appended, mut named) = (Vec::new(), Vec::new(), Vec::new());
        for (segment, node) in values {
            match next(segment.rest) {
                None => whole.push(*node),
                Some(segment) if segment.name.is_empty() => appended.push((segment, *node)),
                Some(segment) => named.push((segment, *node)),
            }
        }
        // A form sends a hidden `sizes=` before `sizes[]=m`, so that the name is there if nothing is ticked.
        if !appended.is_empty() || named.iter().any(|(segment, _)| !segment.dotted) {
            whole.retain(|node| !node.is_blank());
        }
        if !appended.is_empty() {
            whole.push(self.list(&appended));
        }
        if !named.is_empty() {
            whole.push(Node::Map(self.entries(&named)));
        }
        match whole[..] {
            [only] => only,
            _ => Node::Many(self.arena.alloc_slice_copy(&whole)),
        }
    }

    /// `a[][x]=1&a[][y]=2&a[][x]=3&a[][y]=4` is two items only because its keys repeat in step.
    fn list(&self, values: &[Value<'r>]) -> Node<'r> {
        let rest = |at: usize| values[at].0.rest;
        let period = (1..values.len())
            .find(|at| rest(*at) == rest(0))
            .unwrap_or(values.len());
        let regular = values.len().is_multiple_of(period)
            && (0..values.len()).all(|at| rest(at) == rest(at % period));
        if !regular {
            return Node::Irregular;
        }
        let items: Vec<_> = values.chunks(period).map(|item| self.node(item)).collect();
        Node::List(self.arena.alloc_slice_copy(&items))
    }
}

/// The value of a name, which may itself be written with dots or brackets.
pub(crate) fn find<'r>(entries: &[Entry<'r>], name: &str) -> Option<Node<'r>> {
    match entries.iter().find(|entry| entry.key == name) {
        Some(entry) => Some(entry.node),
        None if name.bytes().any(is_separator) => find_nested(entries, name),
        None => None,
    }
}

fn find_nested<'r>(entries: &[Entry<'r>], name: &str) -> Option<Node<'r>> {
    let (mut segment, _) = start(name);
    let mut node = entries.iter().find(|entry| entry.key == segment.name)?.node;
    while !matches!(segment.rest, "" | "[]") {
        segment = next(segment.rest)?;
        let within = |node: &Node<'r>| match node {
            Node::Map(entries) => entries.iter().find(|entry| entry.key == segment.name),
            _ => None,
        };
        node = match node {
            Node::Many(nodes) => nodes.iter().find_map(within)?.node,
            node => within(&node)?.node,
        };
    }
    Some(node)
}
