//! One sent value on its way to a type.

use std::borrow::Cow;

use bumpalo::Bump;
use serde::Deserialize;

use super::audit::Audit;
use super::error::DecodeError;
use super::fast;
use super::retry::{Attempt, Context, Form, Retry};
use super::shape::Part;
use crate::assumptions::{TypeKey, WithFunction};
use crate::describe::{Field, Reading, Shape, TypeInfo};
use crate::error::Message;
use crate::request::json::{self, Flaw};
use crate::request::{Entry, Node, Origin, charset};

/// What `Validate` knows of a value's type. It matters where serde asks for "anything".
#[derive(Clone, Copy)]
pub(super) enum Hint<'a> {
    None,
    Field(fn() -> TypeInfo),
    Known(&'a TypeInfo),
}

/// Where a value stands.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Place {
    Value,
    /// A value that was gathered from several sources.
    Merged,
    Item,
    /// The value itself, offered as the only item of a list.
    OnlyItem,
}

/// A sent value with all that is needed to read it. It is a `serde::Deserializer`.
#[derive(Clone, Copy)]
pub struct Input<'a, 'r> {
    node: Node<'r>,
    retry: &'a Retry<'r>,
    audit: Option<&'a Audit>,
    shape: Shape,
    reading: &'a Reading,
    hint: Hint<'a>,
    /// The key that it, or its list, was sent under.
    key: &'r str,
    /// The type that is being read from it.
    target: TypeKey,
    origin: Origin,
    place: Place,
    depth: u16,
    /// Its text is to be escaped for HTML.
    escapes: bool,
    /// It is inside an untagged enum, where text that is plainly a number is offered as one first.
    is_untagged: bool,
    /// It is being read as the content of an `Option`.
    is_optional: bool,
}

/// Getters, and copies with one thing changed.
macro_rules! properties {
    ($($visibility:vis $name:ident $(/ $with:ident)?: $type:ty,)*) => {$(
        $visibility fn $name(&self) -> $type {
            self.$name
        }

        $(
            $visibility fn $with(self, $name: $type) -> Self {
                Self { $name, ..self }
            }
        )?
    )*};
}

impl<'a, 'r> Input<'a, 'r> {
    /// The value that was sent under `key`.
    pub(crate) fn new(retry: &'a Retry<'r>, key: &'r str, node: Node<'r>, origin: Origin) -> Self {
        Self {
            node,
            retry,
            audit: None,
            shape: Shape::Opaque,
            reading: &Reading::PLAIN,
            hint: Hint::None,
            key,
            target: TypeKey::default(),
            origin,
            place: Place::Value,
            depth: 0,
            escapes: false,
            is_untagged: false,
            is_optional: false,
        }
    }

    properties! {
        pub(crate) node / with_node: Node<'r>,
        pub(crate) reading / with_reading: &'a Reading,
        pub(crate) place / with_place: Place,
        pub(crate) escapes / with_escapes: bool,
        pub(crate) audit / with_audit: Option<&'a Audit>,
        pub(crate) shape: Shape,
        pub(super) hint / with_hint: Hint<'a>,
        pub(super) retry / with_retry: &'a Retry<'r>,
        pub(super) is_optional / with_optional: bool,
        pub(super) key: &'r str,
        pub(super) target: TypeKey,
        pub(super) origin: Origin,
        pub(super) is_untagged: bool,
    }

    pub(super) fn context(&self) -> &'a Context<'r> {
        self.retry.context()
    }

    pub(crate) fn arena(&self) -> &'r Bump {
        self.context().arena
    }

    /// Whether it is the whole value of an argument.
    pub(super) fn is_argument(&self) -> bool {
        self.depth == 0
    }

    pub(super) fn is_item(&self) -> bool {
        matches!(self.place, Place::Item | Place::OnlyItem)
    }

    /// Reads a `T`.
    ///
    /// # Errors
    /// The first thing that is wrong with the value.
    pub fn read<T: Deserialize<'r>>(self) -> Result<T, DecodeError> {
        match self.read_fast() {
            Some(value) => Ok(value),
            None => self.retrying(|input| T::deserialize(input)),
        }
    }

    /// Tries the fast path, if this is JSON.
    pub(super) fn read_fast<T: Deserialize<'r>>(&self) -> Option<T> {
        match self.node {
            Node::Json(raw) if self.context().may_read_fast => {
                let limits = fast::json::Limits {
                    levels: self.levels_left(),
                    stop_keys: &[],
                    is_strict: self.audit.is_some_and(|audit| audit.is_strict),
                };
                let (value, length) = fast::json::read(raw, limits)?;
                // For a 128-bit integer, serde_json stops at the point of `1.5`.
                (length == raw.len()).then_some(value)
            }
            _ => None,
        }
    }

    /// Reads with the function that `deserialize_with` names.
    ///
    /// # Errors
    /// The first thing that is wrong with the value.
    pub fn read_with<T>(
        self,
        deserialize: impl Fn(Input<'_, 'r>) -> Result<T, DecodeError>,
    ) -> Result<T, DecodeError> {
        let outcome = self.retrying(|input| deserialize(input).map(WithFunction));
        outcome.map(|WithFunction(value)| value)
    }

    /// One attempt at this value, or at a value inside the one that is being read.
    pub(super) fn attempt<T>(
        mut self,
        deserialize: impl FnOnce(Self) -> Result<T, DecodeError>,
    ) -> Result<T, DecodeError> {
        self.target = TypeKey::of::<T>();
        let input = self.converted()?;
        deserialize(input).map_err(|error| input.as_attempt().recover(error))
    }

    fn as_attempt(&self) -> Attempt<'a, 'r> {
        Attempt {
            retry: self.retry,
            node: self.node,
            key: self.key,
            origin: self.origin,
            target: self.target,
        }
    }

    /// The form to offer this value in, if serde buffers it and it is not to be offered as sent.
    pub(super) fn form(&self) -> Option<Form> {
        self.retry
            .form_of(self.key, self.node, self.is_item(), self.is_untagged)
    }

    pub(super) fn inside_untagged(self) -> Self {
        Self {
            is_untagged: true,
            ..self
        }
    }

    /// A value inside this one, of which nothing is known yet.
    pub(crate) fn child(&self, node: Node<'r>) -> Self {
        Self {
            node,
            shape: Shape::Opaque,
            reading: &Reading::PLAIN,
            hint: Hint::None,
            place: Place::Value,
            is_optional: false,
            depth: self.depth.saturating_add(1),
            ..*self
        }
    }

    /// A member of this object.
    pub(crate) fn member(&self, entry: &Entry<'r>) -> Self {
        Self {
            key: entry.key,
            origin: entry.origin,
            ..self.child(entry.node)
        }
    }

    /// This value as one of a type with `shape`. A newtype is read as its field.
    pub(crate) fn with_shape(mut self, shape: Shape) -> Self {
        /// Stops a type that wraps only itself.
        const MOST_NEWTYPES: usize = 8;
        self.shape = shape;
        for _ in 0..MOST_NEWTYPES {
            let Some(field) = self.shape.newtype_field() else {
                break;
            };
            self.shape = (field.shape)();
            self.escapes &= !field.reading.raw;
            if matches!(self.hint, Hint::None) {
                self.hint = Hint::Field(field.info);
            }
            if !field.reading.is_plain() {
                self.reading = &field.reading;
            }
        }
        self
    }

    /// This value as that of `field`.
    pub(crate) fn for_field(mut self, field: &'static Field) -> Self {
        self.reading = &field.reading;
        self.hint = Hint::Field(field.info);
        self.escapes &= !field.reading.raw;
        self.with_shape((field.shape)())
    }

    /// This value as the part of its container's shape that `find` gives, if shapes are followed.
    pub(super) fn for_part(self, find: impl FnOnce() -> Option<Part>) -> Self {
        if !self.context().follows_shape {
            return self;
        }
        match find() {
            Some(Part::Field(field)) => self.for_field(field),
            Some(Part::Value(shape)) => self.with_shape(shape),
            None => self,
        }
    }

    /// This item or map value, or nothing if it is blank and a `target` has no blank value.
    pub(super) fn absent_if_blank(self, target: TypeKey) -> Self {
        if self.retry.treats_blank_as_absent(target) && self.node.without_attributes().is_blank() {
            if let Some(audit) = self
                .audit
                .filter(|audit| audit.is_strict && matches!(self.node, Node::Json(_)))
            {
                audit.note(None, Message::new("missing"));
            }
            self.with_node(Node::Absent)
        } else {
            self
        }
    }

    /// This value with the options `json` and `timestamp` and the rule `not_null` applied.
    pub(crate) fn converted(self) -> Result<Self, DecodeError> {
        if let Some(wording) = self.reading.not_null
            && self.node.is_null()
            && !self.is_item()
        {
            return Err(DecodeError::new(Message::worded("not_null", wording)));
        }
        if self.reading.converts() {
            Ok(self.with_node(self.convert(self.node)?))
        } else {
            Ok(self)
        }
    }

    fn convert(&self, node: Node<'r>) -> Result<Node<'r>, DecodeError> {
        if let Node::Many(nodes) = node {
            let nodes: Result<Vec<_>, _> = nodes.iter().map(|node| self.convert(*node)).collect();
            return Ok(Node::Many(self.arena().alloc_slice_copy(&nodes?)));
        }
        let text = match node {
            Node::File(upload) if self.reading.json => upload.text().map(Cow::Borrowed),
            _ => node.text(),
        };
        let Some(text) = text.filter(|_| !node.is_blank()) else {
            return Ok(node);
        };
        if self.reading.json && !self.is_item() {
            return self.parse_json(self.keep(text));
        }
        #[cfg(feature = "dates")]
        if let Some(zone) = self.reading.timestamp
            && (self.reading.split.is_none() || self.is_item())
        {
            let moment = crate::rules::moment::parse(&text, zone).ok_or_else(|| {
                DecodeError::lost_plus(&text, self.node, self.origin)
                    .unwrap_or_else(|| DecodeError::of("invalid.timestamp"))
            })?;
            return Ok(Node::Json(self.keep(moment.as_second().to_string().into())));
        }
        Ok(node)
    }

    /// `text` as a JSON value at this depth.
    pub(crate) fn parse_json(&self, text: &'r str) -> Result<Node<'r>, DecodeError> {
        json::value(text, self.levels_left()).map_err(|flaw| match flaw {
            Flaw::Syntax(_) => DecodeError::of("invalid.json"),
            Flaw::TooDeep => {
                let limit = self.context().depth_limit;
                DecodeError::new(Message::new("invalid.depth").with("limit", limit))
            }
        })
    }

    fn levels_left(&self) -> usize {
        self.context().depth_limit.saturating_sub(self.depth.into())
    }

    /// Makes `text` last as long as the request.
    pub(super) fn keep(&self, text: Cow<'r, str>) -> &'r str {
        charset::keep(text, self.arena())
    }

    /// What a type that is no list reads. A browser sends one cookie for each path that has set it,
    /// the most specific first.
    pub(super) fn scalar_node(&self) -> Node<'r> {
        let mut node = self.node;
        while let (Node::Many([first, ..]), Origin::Cookie) = (node, self.origin) {
            node = *first;
        }
        node
    }

    /// The value of a name that may be sent more than once, if always alike.
    pub(crate) fn single(&self) -> Result<Node<'r>, DecodeError> {
        let node = self.scalar_node();
        node.single().ok_or_else(|| DecodeError::duplicate(node))
    }

    /// The text of a string. Empty text is text.
    pub(crate) fn text(&self) -> Result<Cow<'r, str>, DecodeError> {
        let node = self.single()?;
        if self.is_empty_wrapper() {
            return Err(DecodeError::absent());
        }
        node.without_attributes()
            .text()
            .ok_or_else(|| DecodeError::mismatch(node, Message::new("invalid.text")))
    }

    /// Whether it is an XML element such as `<names type="array"/>`, offered as a list's only item.
    pub(super) fn is_empty_wrapper(&self) -> bool {
        self.place == Place::OnlyItem
            && matches!(self.node, Node::Element(element) if element.is_empty())
    }

    /// Whether several values under this name are a JSON object's repeated key, and so no list.
    pub(super) fn repeats_json_key(&self) -> bool {
        match self.node {
            Node::Many([Node::Json(_), Node::Undecodable]) => true,
            Node::Many([Node::Json(_), ..]) => {
                self.context().body_is_json && self.place != Place::Merged
            }
            _ => false,
        }
    }
}
