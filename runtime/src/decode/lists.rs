//! Lists and tuples.

use std::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, SeqAccess, Visitor};

use super::audit::Audit;
use super::error::{Cause, DecodeError};
use super::input::{Hint, Input, Place};
use super::retry::{Adjustment, Form};
use super::shape;
use crate::assumptions::{TypeKey, is_serde_buffer};
use crate::describe::{Shape, TypeInfo};
use crate::error::{Message, Step};
use crate::request::{Items, Node, Origin, json};

/// The items of a list, each ready to be read.
pub(crate) struct ListItems<'a, 'r> {
    list: Input<'a, 'r>,
    nodes: Items<'r>,
    /// That of each item.
    place: Place,
    hint: Hint<'a>,
    /// How many items have been given out.
    count: usize,
}

impl<'a, 'r> ListItems<'a, 'r> {
    pub fn new(mut list: Input<'a, 'r>) -> Result<Self, DecodeError> {
        if list.repeats_json_key() {
            list = list.with_node(list.single()?);
        }
        let not_a_list = |node| DecodeError::mismatch(node, Message::new("invalid.list"));
        match list.node() {
            Node::Absent => {}
            Node::Many(_) if list.place() != Place::Merged => {}
            node if node.is_blank() || matches!(node, Node::Irregular) => {
                return Err(not_a_list(node));
            }
            _ => list = list.with_node(unwrapped(&list)?),
        }
        let separator = list.reading().split.filter(|_| !list.is_item());
        let nodes = if list.origin() == Origin::Header && !list.is_item() && is_text(list.node()) {
            Items::of_header(list.node(), separator, list.arena())
        } else {
            Items::of(list.node(), separator, list.arena())
        };
        let place = match nodes {
            // A list that holds itself would wrap one value for ever.
            Items::One(Some(node)) if list.place() == Place::OnlyItem => {
                return Err(not_a_list(node));
            }
            Items::One(Some(_)) => Place::OnlyItem,
            _ => Place::Item,
        };
        Ok(Self {
            list,
            nodes,
            place,
            hint: Hint::None,
            count: 0,
        })
    }

    /// The same for a type that may have no items, as a tuple may not.
    pub(super) fn of_any_length(list: Input<'a, 'r>) -> Result<Self, DecodeError> {
        if list.is_optional() && clears_list(&list) {
            return Self::new(list.with_node(Node::List(&[])));
        }
        Self::new(list)
    }

    /// For a list that serde buffers, and whose items are known to be of this type.
    pub(super) fn of_type(self, item: &'a TypeInfo) -> Self {
        let hint = Hint::Known(item);
        Self { hint, ..self }
    }

    /// Reads a tuple or an array.
    pub(super) fn visit_exactly<V: Visitor<'r>>(
        mut self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, DecodeError> {
        let outcome = visitor.visit_seq(&mut self);
        let is_miscounted = match &outcome {
            Ok(_) => self.nodes.next().is_some(),
            // An item's own error is final, so this one is the visitor's: it ran out of items.
            Err(error) => *error.cause() != Cause::Final && self.count < length,
        };
        if is_miscounted {
            return Err(DecodeError::new(
                Message::new("invalid.items").with("length", length),
            ));
        }
        outcome
    }

    /// Whether the value is one item only until that fails, as it may wrap the real list.
    pub fn may_be_wrapped(&self) -> bool {
        self.place == Place::OnlyItem
            && (self.wrapped_elements().is_some() || self.wrapped_list().is_some())
    }

    /// The children of an XML element that is not itself an item, as far as the item's shape tells.
    fn wrapped_elements(&self) -> Option<&'r [Node<'r>]> {
        let Node::Element(element) = self.list.node() else {
            return None;
        };
        let fields = match self.list.shape() {
            Shape::List(item) => item().named_fields(),
            _ => Vec::new(),
        };
        let names: Vec<_> = fields
            .iter()
            .flat_map(|field| field.names)
            .copied()
            .collect();
        element.items().filter(|_| element.wraps_structs(&names))
    }

    /// The list of several items inside an XML wrapper element, or of objects inside JSON text.
    pub fn wrapped_list(&self) -> Option<Node<'r>> {
        match (self.list.node(), self.list.shape()) {
            (Node::Element(_), _) => {
                let items = self.wrapped_elements().filter(|items| items.len() > 1);
                items.map(Node::List)
            }
            (_, Shape::List(item)) if matches!(item(), Shape::Struct(_) | Shape::Enum(..)) => {
                self.list.parse_json(json_list(&self.list)?).ok()
            }
            _ => None,
        }
    }

    fn read<S: DeserializeSeed<'r>>(
        &self,
        item: Input<'a, 'r>,
        seed: S,
    ) -> Result<S::Value, DecodeError> {
        let target = TypeKey::of::<S::Value>();
        let read = || {
            item.absent_if_blank(target)
                .attempt(|item| seed.deserialize(item))
        };
        Audit::within(item.audit(), || Step::Index(self.count - 1), read)
            .map_err(|error| self.item_failed(error, target))
    }

    /// Notes how the next attempt could offer the item that has just failed.
    fn item_failed(&self, error: DecodeError, item: TypeKey) -> DecodeError {
        let (list, retry) = (&self.list, self.list.retry());
        match (error.cause(), list.node()) {
            // Not even as absent does it have a meaning, so `sizes[]=` only says that there are none.
            (Cause::Absent, Node::List([_])) if retry.treats_blank_as_absent(item) => {
                retry.adjust(Adjustment::BlankListIsEmpty(list.target()));
            }
            (Cause::Absent | Cause::Container, Node::Element(element)) if element.is_empty() => {
                retry.guess([Adjustment::UnwrapElement(list.target(), element.outline())]);
            }
            (Cause::Absent, _) => retry.adjust(Adjustment::BlankIsAbsent(item)),
            // What was taken for an item may be the keys beside the list, which its owner can drop.
            (Cause::Container, node) if node.split_dotted(list.arena()).is_some() => return error,
            _ if self.place != Place::OnlyItem => {}
            (Cause::Container | Cause::Unmatched, Node::Element(element))
                if element.items().is_some_and(|items| !items.is_empty()) =>
            {
                retry.guess([Adjustment::UnwrapElement(list.target(), element.outline())]);
            }
            _ if json_list(list).is_some() => retry.adjust(Adjustment::JsonList(list.target())),
            _ => {}
        }
        error.within(Step::Index(self.count - 1))
    }
}

/// Whether `sizes=` stands for an empty list, and not for a list that was left out. Only a body can
/// mean that, because a search form sends its unused inputs in the query string.
pub(super) fn clears_list(list: &Input<'_, '_>) -> bool {
    let is_blank_text =
        matches!(list.node(), Node::Text(_) | Node::Bare(_)) && list.node().is_blank();
    // A default that is text has no key.
    is_blank_text && list.origin() == Origin::Body && !list.key().is_empty() && !list.is_item()
}

fn is_text(node: Node<'_>) -> bool {
    matches!(node, Node::Text(_) | Node::Many([Node::Text(_), ..]))
}

/// The list inside what an earlier attempt took for its only item, or else the value as it is.
fn unwrapped<'r>(list: &Input<'_, 'r>) -> Result<Node<'r>, DecodeError> {
    let retry = list.retry();
    if retry.has(&Adjustment::JsonList(list.target()))
        && let Some(text) = json_list(list)
    {
        return list.parse_json(text);
    }
    let is_empty_if_blank = |only| {
        retry.has(&Adjustment::BlankListIsEmpty(list.target()))
            || list.child(only).form() == Some(Form::Omitted)
    };
    Ok(match list.node() {
        Node::List([only]) if only.is_blank() && is_empty_if_blank(*only) => Node::List(&[]),
        node @ Node::Element(element)
            if !retry.is_first_attempt()
                && retry.unwraps_element(list.target(), &element.outline()) =>
        {
            element.items().map_or(node, Node::List)
        }
        node => node,
    })
}

/// Text in a body that can only be a JSON list: one of objects, or a file.
fn json_list<'r>(list: &Input<'_, 'r>) -> Option<&'r str> {
    let after_bracket = |text: &'r str| {
        let inside = json::trim_start(text).strip_prefix('[')?;
        Some(json::trim_start(inside))
    };
    match list.node() {
        Node::Text(text) if list.origin() == Origin::Body => {
            after_bracket(text)?.starts_with(['{', ']']).then_some(text)
        }
        Node::File(upload) => upload.text().filter(|text| after_bracket(text).is_some()),
        _ => None,
    }
}

impl<'a, 'r> Iterator for ListItems<'a, 'r> {
    type Item = Input<'a, 'r>;

    fn next(&mut self) -> Option<Input<'a, 'r>> {
        let item = self
            .list
            .child(self.nodes.next()?)
            .with_place(self.place)
            .with_hint(self.hint)
            .with_reading(self.list.reading())
            .for_part(|| shape::item(self.list.shape(), self.count));
        self.count += 1;
        Some(item)
    }
}

impl<'r> SeqAccess<'r> for &mut ListItems<'_, 'r> {
    type Error = DecodeError;

    fn next_element_seed<S: DeserializeSeed<'r>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, DecodeError> {
        let item = Iterator::next(self);
        item.map(|item| self.read(item, seed)).transpose()
    }

    /// Without a seed an item can be tried twice, so one odd item does not slow down the others.
    fn next_element<T: Deserialize<'r>>(&mut self) -> Result<Option<T>, DecodeError> {
        let Some(item) = Iterator::next(self) else {
            return Ok(None);
        };
        // What serde buffers may have to be offered in another form than it was sent in.
        if !is_serde_buffer::<T>()
            && self.place != Place::OnlyItem
            && let Some(value) = item.read_fast()
        {
            return Ok(Some(value));
        }
        self.read(item, PhantomData).map(Some)
    }
}
