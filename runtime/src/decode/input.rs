//! One sent value on its way to a type.

use std::any::type_name;
use std::borrow::Cow;

use serde::Deserialize;

use crate::decode::error::{Clue, Error};
use crate::decode::fast::json as quick;
use crate::decode::retry::{Attempts, Owner};
use crate::describe::{Reading, Shape, TypeInfo};
use crate::error::Message;
use crate::request::json::{self, Flaw};
use crate::request::{Node, Origin};
use crate::rules::Step;

/// What `Validate` knows of a value's type. It matters where serde asks for "anything".
#[derive(Clone, Copy)]
pub(crate) enum Hint<'a> {
    None,
    Field(fn() -> TypeInfo),
    Known(&'a TypeInfo),
}

/// Where a value stands.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Place {
    Value,
    /// An argument gathered from several sources.
    Merged,
    Item,
    /// The value itself, offered as the only item of a list.
    OnlyItem,
}

/// A sent value with all that is needed to read it. It is a `serde::Deserializer`.
#[derive(Clone, Copy)]
pub struct Input<'a, 'r> {
    pub(crate) node: Node<'r>,
    pub(crate) attempts: &'a Attempts<'r>,
    pub(crate) shape: Shape,
    pub(crate) reading: &'a Reading,
    pub(crate) hint: Hint<'a>,
    /// The key that it, or its list, was sent under.
    pub(crate) key: &'r str,
    pub(crate) owner: Owner,
    pub(crate) origin: Origin,
    pub(crate) place: Place,
    pub(crate) depth: u16,
    pub(crate) escape: bool,
    /// It is inside an untagged enum, where text that is plainly a number is offered as one first.
    pub(crate) is_untagged: bool,
}

impl<'a, 'r> Input<'a, 'r> {
    /// Reads a `T`.
    ///
    /// # Errors
    /// The first thing that is wrong with the value.
    #[inline]
    pub fn read<T: Deserialize<'r>>(self) -> Result<T, Error> {
        if let Node::Json(raw) = self.node
            && self.attempts.conditions.quick
            && let Some((value, _)) = quick::parse(raw, self.levels_left(), &[])
        {
            return Ok(value);
        }
        self.read_with(|input| T::deserialize(input))
    }

    /// Reads with a function such as `deserialize_with` names, as often as there is more to learn.
    ///
    /// # Errors
    /// The first thing that is wrong with the value.
    #[inline]
    pub fn read_with<T>(
        self,
        deserialize: impl Fn(Input<'_, 'r>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let attempts = Attempts::new(self.attempts.conditions);
        loop {
            let input = Input {
                attempts: &attempts,
                ..self
            };
            match (input.run(&deserialize), attempts.probed.get()) {
                (Ok(value), None) => return Ok(value),
                (Ok(_), Some((_, field))) => {
                    return Err(Error::of("missing").within(Step::Key(field.into())));
                }
                (Err(error), _) if !attempts.try_again() => return Err(error),
                (Err(_), _) => {}
            }
        }
    }

    /// One attempt at this value.
    #[inline]
    pub(crate) fn run<T>(
        mut self,
        deserialize: impl FnOnce(Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.owner = type_name::<T>();
        if self.reading.converts() {
            self.node = self.converted(self.node)?;
        }
        deserialize(self).map_err(|error| self.settle(error))
    }

    /// A value inside this one, of which nothing is known yet.
    #[inline]
    pub(crate) fn child(&self, node: Node<'r>) -> Self {
        Self {
            node,
            shape: Shape::Opaque,
            reading: &Reading::PLAIN,
            hint: Hint::None,
            place: Place::Value,
            depth: self.depth.saturating_add(1),
            ..*self
        }
    }

    pub(crate) fn levels_left(&self) -> usize {
        self.attempts
            .conditions
            .depth_limit
            .saturating_sub(self.depth.into())
    }

    pub(crate) fn is_item(&self) -> bool {
        matches!(self.place, Place::Item | Place::OnlyItem)
    }

    pub(crate) fn keep(&self, text: Cow<'r, str>) -> &'r str {
        match text {
            Cow::Borrowed(text) => text,
            Cow::Owned(text) => self.attempts.conditions.arena.alloc_str(&text),
        }
    }

    /// Applies the options `json` and `timestamp`.
    pub(crate) fn converted(&self, node: Node<'r>) -> Result<Node<'r>, Error> {
        if let Node::Many(nodes) = node {
            let nodes: Result<Vec<_>, _> = nodes.iter().map(|node| self.converted(*node)).collect();
            return Ok(Node::Many(
                self.attempts.conditions.arena.alloc_slice_copy(&nodes?),
            ));
        }
        let text = match node {
            Node::File(upload) if self.reading.json => upload.text().map(Cow::Borrowed),
            _ => node.text(),
        };
        let Some(text) = text.filter(|_| !node.is_blank()) else {
            return Ok(node);
        };
        if self.reading.json && !self.is_item() {
            return self.json(self.keep(text));
        }
        #[cfg(feature = "dates")]
        if let Some(zone) = self
            .reading
            .timestamp
            .filter(|_| self.reading.split.is_none() || self.is_item())
        {
            let at = crate::rules::moment::parse(&text, zone);
            let at = at.ok_or_else(|| {
                self.lost_plus(&text)
                    .unwrap_or_else(|| Error::of("invalid.timestamp"))
            })?;
            return Ok(Node::Json(self.keep(at.as_second().to_string().into())));
        }
        Ok(node)
    }

    pub(crate) fn json(&self, text: &'r str) -> Result<Node<'r>, Error> {
        json::value(text, self.levels_left()).map_err(|flaw| match flaw {
            Flaw::Syntax(_) => Error::of("invalid.json"),
            Flaw::TooDeep => Error::new(
                Message::new("invalid.depth").with("limit", self.attempts.conditions.depth_limit),
            ),
        })
    }

    /// The value of a name that may be sent more than once, if always alike.
    #[inline]
    pub(crate) fn single(&self) -> Result<Node<'r>, Error> {
        fn alike(node: Node<'_>) -> Result<Node<'_>, Error> {
            let Node::Many([first, rest @ ..]) = node else {
                return Ok(node);
            };
            let first = alike(*first)?;
            rest.iter().try_fold(first, |first, other| {
                if first.same(alike(*other)?) {
                    Ok(first)
                } else {
                    Err(Error::of("duplicate"))
                }
            })
        }
        if matches!(self.node, Node::Many(_)) {
            alike(self.node)
        } else {
            Ok(self.node)
        }
    }

    /// Converts scalar text. Spellings of one value, such as `1` and `01`, are no duplicates.
    #[inline]
    pub(crate) fn scalar<T: PartialEq>(
        &self,
        convert: impl Fn(&str) -> Option<T> + Copy,
        expected: fn(&str) -> Message,
    ) -> Result<T, Error> {
        let converted = match self.node {
            Node::Text(text) => convert(text),
            Node::Many([first, rest @ ..]) => {
                let one = |node: &Node<'r>| {
                    Self {
                        node: *node,
                        ..*self
                    }
                    .scalar(convert, expected)
                };
                let first = one(first);
                for other in rest.iter().map(one) {
                    match (&first, other) {
                        (Ok(first), Ok(other)) if *first == other => {}
                        (Err(first), Err(other)) if first.clue() == other.clue() => {}
                        _ => return Err(Error::of("duplicate")),
                    }
                }
                return first;
            }
            node => node.text().and_then(|text| convert(&text)),
        };
        converted.ok_or_else(|| {
            self.mismatch(self.node, expected(&self.node.text().unwrap_or_default()))
        })
    }

    /// The text of a string. Empty text is text.
    #[inline]
    pub(crate) fn text(&self) -> Result<Cow<'r, str>, Error> {
        match self.single()? {
            Node::Text(text) => Ok(text.into()),
            node => node
                .text()
                .ok_or_else(|| self.mismatch(node, Message::new("invalid.text"))),
        }
    }

    /// Why `node` is not what was `expected`.
    #[cold]
    pub(crate) fn mismatch(&self, node: Node<'r>, expected: Message) -> Error {
        match node {
            _ if node.is_blank() => Error::absent(),
            Node::Undecodable => Error::of("invalid.encoding"),
            Node::Json(raw) if raw.starts_with('"') && node.text().is_none() => {
                Error::of("invalid.encoding")
            }
            Node::File(upload) if upload.is_past_limit() => Error::of("body_limit"),
            Node::Irregular => Error::of("invalid.indexes"),
            Node::Map(_) | Node::Element(_) | Node::List(_) => {
                Error::with_clue(expected, Clue::Object)
            }
            _ => Error::new(expected),
        }
    }

    /// `10:00:00 08:00` is what an unescaped `10:00:00+08:00` arrives as.
    pub(crate) fn lost_plus(&self, text: &str) -> Option<Error> {
        let (time, offset) = text.rsplit_once(' ')?;
        let is_offset =
            matches!(offset.len(), 2..) && offset.bytes().take(2).all(|byte| byte.is_ascii_digit());
        let from_url = !matches!(self.node, Node::Json(_))
            && matches!(self.origin, Origin::Query | Origin::Body);
        (from_url
            && is_offset
            && time.contains(':')
            && time.ends_with(|last: char| last.is_ascii_digit()))
        .then(|| Error::of("invalid.plus"))
    }
}
