//! Lists, in every way that they are sent.

use std::any::type_name;

use serde::de::{DeserializeSeed, SeqAccess, Visitor};

use crate::decode::error::{Clue, Error};
use crate::decode::input::{Hint, Input, Place};
use crate::decode::retry::Lesson;
use crate::decode::shape as guide;
use crate::error::Message;
use crate::request::{Entry, Node, Origin, json};
use crate::rules::Step;

pub(crate) enum Nodes<'r> {
    Sent(std::slice::Iter<'r, Node<'r>>),
    Json(json::Items<'r>),
    One(Option<Node<'r>>),
    Gathered(Box<dyn Iterator<Item = Node<'r>> + 'r>),
}

impl<'r> Iterator for Nodes<'r> {
    type Item = Node<'r>;

    fn next(&mut self) -> Option<Node<'r>> {
        match self {
            Self::Sent(nodes) => nodes.next().copied(),
            Self::Json(nodes) => nodes.next(),
            Self::One(node) => node.take(),
            Self::Gathered(nodes) => nodes.next(),
        }
    }
}

fn is_index(key: &str) -> bool {
    !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_digit())
}

/// `a[0]`, `a[7]` and so on in the order of their indexes, which are only compared.
pub(crate) fn by_index<'r>(entries: &'r [Entry<'r>]) -> Option<Vec<&'r Entry<'r>>> {
    let mut items: Vec<_> = entries
        .iter()
        .map(|entry| is_index(entry.key).then_some(entry))
        .collect::<Option<_>>()?;
    items.sort_by_key(|entry| {
        let digits = entry.key.trim_start_matches('0');
        (digits.len(), digits)
    });
    Some(items).filter(|items| !items.is_empty())
}

/// Whether the keys are a list's indexes beyond doubt, and not a map's.
pub(crate) fn counts_from_zero(entries: &[Entry<'_>]) -> bool {
    let in_range = |entry: &Entry<'_>| {
        entry.origin != Origin::Elsewhere
            && !matches!(entry.node, Node::Json(_))
            && entry
                .key
                .parse()
                .is_ok_and(|index: usize| index < entries.len())
    };
    !entries.is_empty() && entries.iter().all(|entry| in_range(entry) && !entry.dotted)
}

/// The items of a value. Anything that is no list is its own only item.
pub(crate) fn nodes<'r>(
    node: Node<'r>,
    split: Option<&'static str>,
    arena: &'r bumpalo::Bump,
) -> Nodes<'r> {
    let cut =
        move |node: Node<'r>| match split.and_then(|separator| Some((separator, node.text()?))) {
            Some((separator, text)) => {
                let text = match text {
                    std::borrow::Cow::Borrowed(text) => text,
                    std::borrow::Cow::Owned(text) => arena.alloc_str(&text),
                };
                Nodes::Gathered(Box::new(
                    text.split(separator)
                        .filter(move |_| !text.is_empty())
                        .map(Node::Text),
                ))
            }
            None => Nodes::One(Some(node)),
        };
    match node {
        Node::Absent => Nodes::One(None),
        Node::Json(raw) if raw.starts_with('[') => Nodes::Json(json::items(raw)),
        Node::List(items) if split.is_none() => Nodes::Sent(items.iter()),
        Node::List(items) => Nodes::Gathered(Box::new(items.iter().copied().flat_map(cut))),
        Node::Many(values) => Nodes::Gathered(Box::new(
            values
                .iter()
                .flat_map(move |value| nodes(*value, split, arena)),
        )),
        Node::Map(entries) => match by_index(entries) {
            Some(items) => Nodes::Gathered(Box::new(
                items.into_iter().map(|entry| entry.node).flat_map(cut),
            )),
            None => cut(node),
        },
        _ => cut(node),
    }
}

pub(crate) struct Items<'a, 'r> {
    list: Input<'a, 'r>,
    nodes: Nodes<'r>,
    place: Place,
    hint: Hint<'a>,
    index: usize,
}

impl<'a, 'r> Input<'a, 'r> {
    pub(crate) fn items(mut self) -> Result<Items<'a, 'r>, Error> {
        if self.repeats_json_key() {
            self.node = self.single()?;
        }
        match self.node {
            Node::Absent => {}
            Node::Many(_) if self.place != Place::Merged => {}
            node if node.is_blank() || matches!(node, Node::Irregular) => {
                return Err(self.mismatch(node, Message::new("invalid.list")));
            }
            _ if self.attempts.is_first() => {}
            _ => self.node = self.unwrapped()?,
        }
        let split = self.reading.split.filter(|_| !self.is_item());
        let nodes = nodes(self.node, split, self.attempts.conditions.arena);
        let place = if matches!(nodes, Nodes::One(Some(_))) {
            Place::OnlyItem
        } else {
            Place::Item
        };
        // A list that holds itself would wrap one value for ever.
        if place == Place::OnlyItem && self.place == Place::OnlyItem {
            return Err(self.mismatch(self.node, Message::new("invalid.list")));
        }
        Ok(Items {
            list: self,
            nodes,
            place,
            hint: Hint::None,
            index: 0,
        })
    }

    /// The list inside what an earlier attempt took for its only item.
    fn unwrapped(&self) -> Result<Node<'r>, Error> {
        match (self.node, self.json_list()) {
            (_, Some(text)) if self.attempts.knows(|lesson| *lesson == Lesson::JsonList(self.owner)) => self.json(text),
            (Node::Element([child]), _) if self.attempts.knows(|lesson| matches!(lesson, Lesson::Wrapper(owner, key) if *owner == self.owner && key == child.key)) => {
                Ok(match child.node {
                    Node::Many(items) => Node::List(items),
                    item => Node::List(self.attempts.conditions.arena.alloc([item])),
                })
            }
            (node, _) => Ok(node),
        }
    }

    /// Text in a body that can only be a JSON list: one of objects, or a file.
    pub(crate) fn json_list(&self) -> Option<&'r str> {
        let inside = |text: &'r str| {
            json::trim_start(text)
                .strip_prefix('[')
                .map(json::trim_start)
        };
        match self.node {
            Node::Text(text) if self.origin == Origin::Body => {
                inside(text)?.starts_with(['{', ']']).then_some(text)
            }
            Node::File(upload) => upload.text().filter(|text| inside(text).is_some()),
            _ => None,
        }
    }

    pub(crate) fn visit_list<V: Visitor<'r>>(
        self,
        length: Option<usize>,
        visitor: V,
    ) -> Result<V::Value, Error> {
        if length.is_some() && matches!(self.node, Node::Absent) {
            return Err(Error::absent());
        }
        let mut items = self.items()?;
        let outcome = visitor.visit_seq(&mut items);
        let Some(length) = length else { return outcome };
        let miscounted = match &outcome {
            Ok(_) => items.nodes.next().is_some(),
            Err(error) => *error.clue() != Clue::None && items.index < length,
        };
        if miscounted {
            Err(Error::new(
                Message::new("invalid.items").with("length", length),
            ))
        } else {
            outcome
        }
    }

    /// Reads a list whose own hint is that of its items.
    pub(crate) fn visit_list_of_hinted<V: Visitor<'r>>(
        self,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_seq(&mut Items {
            hint: self.hint,
            ..self.items()?
        })
    }
}

impl<'a, 'r> Iterator for Items<'a, 'r> {
    type Item = Input<'a, 'r>;

    fn next(&mut self) -> Option<Input<'a, 'r>> {
        let node = self.nodes.next()?;
        let mut item = Input {
            place: self.place,
            hint: self.hint,
            reading: self.list.reading,
            ..self.list.child(node)
        };
        if item.attempts.conditions.guided {
            item = item.as_member(guide::item(self.list.shape, self.index));
        }
        self.index += 1;
        Some(item)
    }
}

impl<'r> SeqAccess<'r> for &mut Items<'_, 'r> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'r>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        let Some(item) = Iterator::next(self) else {
            return Ok(None);
        };
        let owner = type_name::<S::Value>();
        match item.or_absent(owner).run(|item| seed.deserialize(item)) {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(self.learn_from(error, owner)),
        }
    }
}

impl Items<'_, '_> {
    #[cold]
    fn learn_from(&self, error: Error, item: &'static str) -> Error {
        let list = &self.list;
        match (error.clue(), list.node) {
            (Clue::Absent, _) => list.attempts.learn(Lesson::BlankIsAbsent(item)),
            _ if self.place != Place::OnlyItem => {}
            (Clue::Object, Node::Element([child])) => list
                .attempts
                .guess([Lesson::Wrapper(list.owner, child.key.into())]),
            _ if list.json_list().is_some() => list.attempts.learn(Lesson::JsonList(list.owner)),
            _ => {}
        }
        error.within(Step::Index(self.index - 1))
    }
}
