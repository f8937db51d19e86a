//! Structs and maps.

use std::borrow::Cow;
use std::cell::Cell;

use serde::de::{DeserializeSeed, MapAccess};

use super::error::{Cause, DecodeError};
use super::input::{Input, Place};
use super::key::Key;
use super::retry::{Adjustment, Form};
use super::shape::{self, Part};
use crate::assumptions::TypeKey;
use crate::describe::{Shape, TypeKind};
use crate::error::{Message, Step};
use crate::request::{Entry, Node, Origin, json, keys};

type Entries<'r> = Cow<'r, [Entry<'r>]>;

/// The members of an object. In a form or a multipart body it may be JSON text.
#[inline]
pub(crate) fn entries<'r>(object: &Input<'_, 'r>) -> Result<Entries<'r>, DecodeError> {
    let mut node = object.single()?;
    let text = match node {
        Node::Text(text) if object.origin() == Origin::Body => Some(text),
        Node::File(upload) => upload.text(),
        _ => None,
    };
    if let Some(text) = text.filter(|text| json::trim_start(text).starts_with('{')) {
        node = object.parse_json(text)?;
    }
    node.entries(object.arena())
        .ok_or_else(|| DecodeError::mismatch(node, Message::new("invalid.object")))
}

/// The members of a struct. A field such as `event.id`, which was sent nested, is put back together.
pub(crate) fn struct_entries<'r>(
    object: &Input<'_, 'r>,
    fields: &[&'static str],
) -> Result<Entries<'r>, DecodeError> {
    let mut entries = entries(object)?;
    // `<items><item>…</item></items>` is not itself an item, but a wrapper around them.
    if let Node::Element([child]) = object.node()
        && object.place() == Place::OnlyItem
        && !fields.contains(&child.key)
    {
        return Err(DecodeError::mismatch(
            object.node(),
            Message::new("invalid.object"),
        ));
    }
    let is_nested =
        |entry: &Entry<'r>| matches!(entry.node, Node::Map(_) | Node::List(_) | Node::Many(_));
    if !entries.iter().any(is_nested) {
        return Ok(entries);
    }
    let joined: Vec<_> = fields
        .iter()
        .filter(|name| name.contains(['.', '[']) && entries.iter().all(|entry| entry.key != **name))
        .filter_map(|name| {
            Some(Entry::new(
                name,
                keys::find(&entries, name)?,
                object.origin(),
            ))
        })
        .collect();
    if !joined.is_empty() {
        let starts_a_field = |key: &str| {
            let mut starts = joined
                .iter()
                .filter_map(|field| field.key.split(['.', '[']).next());
            starts.any(|start| start == key)
        };
        let entries = entries.to_mut();
        entries.retain(|entry| fields.contains(&entry.key) || !starts_a_field(entry.key));
        entries.extend(joined);
    }
    Ok(entries)
}

/// The members of an object, as serde reads them.
pub(super) struct Members<'a, 'r> {
    object: Input<'a, 'r>,
    entries: Entries<'r>,
    /// `None` for a map, and for a struct that serde buffers, as under `flatten`.
    fields: Option<&'static [&'static str]>,
    /// The object's shape, once its tag has chosen a variant.
    shape: Shape,
    /// The entries that tell which variant the others belong to.
    tags: Vec<Entry<'r>>,
    next: usize,
    /// The keys are read as a struct's field names, not as a map's keys.
    has_field_names: Cell<bool>,
}

impl<'a, 'r> Members<'a, 'r> {
    pub fn new(
        object: Input<'a, 'r>,
        fields: Option<&'static [&'static str]>,
    ) -> Result<Self, DecodeError> {
        let entries = match fields {
            Some(fields) => struct_entries(&object, fields)?,
            None => entries(&object)?,
        };
        let mut members = Self {
            object,
            entries,
            fields,
            shape: object.shape(),
            tags: Vec::new(),
            next: 0,
            has_field_names: Cell::new(false),
        };
        if object.context().follows_shape {
            members.follow_shape();
        }
        if !object.retry().is_first_attempt() {
            members.apply_adjustments();
        }
        Ok(members)
    }

    fn follow_shape(&mut self) {
        let names = shape::tag_names(self.shape);
        let is_tag = |entry: &&Entry<'r>| names.contains(&entry.key);
        self.tags.extend(self.entries.iter().filter(is_tag));
        self.shape = shape::resolve(self.shape, &self.tags);
        if self.fields.is_none() {
            self.leave_out(Self::is_absent_field);
        }
    }

    /// Whether a blank value counts as not sent for its field. Once serde has buffered it, it is
    /// too late to leave it out.
    fn is_absent_field(&self, entry: &Entry<'r>) -> bool {
        if !entry.node.is_blank() {
            return false;
        }
        let Some(Part::Field(field)) = shape::member(self.shape, entry.key, &self.tags) else {
            return false;
        };
        let info = (field.info)();
        match (entry.node, &info.kind) {
            (_, TypeKind::Any) | (Node::Bare(_), TypeKind::Bool) => false,
            (Node::Json("null"), _) => info.option_depth == 0,
            (_, TypeKind::Text) => info.option_depth > 0 && !matches!((field.shape)(), Shape::Text),
            _ => true,
        }
    }

    fn leave_out(&mut self, is_left_out: fn(&Self, &Entry<'r>) -> bool) {
        if self.entries.iter().any(|entry| is_left_out(self, entry)) {
            let kept = self
                .entries
                .iter()
                .filter(|entry| !is_left_out(self, entry));
            self.entries = kept.copied().collect();
        }
    }

    #[cold]
    fn apply_adjustments(&mut self) {
        let (retry, target) = (self.object.retry(), self.object.target());
        self.leave_out(Self::is_adjusted_away);
        if retry.has(&Adjustment::PlainKeys(target)) {
            self.entries = keys::unnest(&self.entries, self.object.arena()).into();
        }
        for field in retry.missing_fields(target) {
            let node = match self.fields {
                _ if self.has_field(field) => continue,
                None => retry.stand_in(target, field),
                Some(fields) if fields.contains(&field) => Node::Absent,
                // The variants of an enum are one type, but have fields of their own.
                Some(_) => continue,
            };
            let entry = Entry::new(field, node, self.object.origin());
            self.entries.to_mut().push(entry);
        }
    }

    fn is_adjusted_away(&self, entry: &Entry<'r>) -> bool {
        let retry = self.object.retry();
        let is_omitted = entry.node.is_blank()
            && (retry.omits_blank(self.object.target(), entry.key)
                || self.object.member(entry).form() == Some(Form::Omitted));
        is_omitted || (entry.is_foreign && retry.drops_key(entry.key))
    }

    /// Whether it was sent, by its name or an alias.
    fn has_field(&self, name: &'static str) -> bool {
        let names = match shape::member(self.shape, name, &self.tags) {
            Some(Part::Field(field)) => field.names,
            _ => &[],
        };
        let is_it = |entry: &Entry<'r>| entry.key == name || names.contains(&entry.key);
        self.entries.iter().any(is_it)
    }

    /// Notes how the next attempt could offer the member that has just failed as a `value`.
    #[cold]
    fn member_failed(&self, error: DecodeError, entry: &Entry<'r>, value: TypeKey) -> DecodeError {
        let (retry, target) = (self.object.retry(), self.object.target());
        let is_struct = self.has_field_names.get();
        match (error.cause(), entry.node) {
            (Cause::Absent, Node::Absent) => {}
            (Cause::Absent, _) if is_struct => {
                retry.adjust(Adjustment::OmitBlank(target, entry.key.into()));
            }
            (Cause::Absent, _) => retry.adjust(Adjustment::BlankIsAbsent(value)),
            (Cause::Container, Node::Map(_)) if !is_struct => {
                retry.adjust(Adjustment::PlainKeys(target));
            }
            _ => {}
        }
        error.within(Step::Key(entry.key.into()))
    }
}

impl<'r> MapAccess<'r> for Members<'_, 'r> {
    type Error = DecodeError;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'r>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, DecodeError> {
        let Some(entry) = self.entries.get(self.next) else {
            return Ok(None);
        };
        self.next += 1;
        let key = Key::<DecodeError>::new(entry.key)
            .noting_field_names(&self.has_field_names)
            .escaped_if(self.object.escapes() && self.fields.is_none());
        match seed.deserialize(key) {
            Ok(key) => Ok(Some(key)),
            // The object's own attempt looks at this one, and adds the key.
            Err(error) if matches!(error.cause(), Cause::UnknownField(_)) => Err(error),
            Err(error) => Err(error.within(Step::Key(entry.key.into()))),
        }
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'r>>(
        &mut self,
        seed: S,
    ) -> Result<S::Value, DecodeError> {
        let Some(entry) = self.next.checked_sub(1).and_then(|at| self.entries.get(at)) else {
            return Err(DecodeError::absent());
        };
        let target = TypeKey::of::<S::Value>();
        let mut value = self
            .object
            .member(entry)
            .for_part(|| shape::member(self.shape, entry.key, &self.tags));
        if !self.has_field_names.get() {
            value = value.absent_if_blank(target);
        }
        value
            .attempt(|value| seed.deserialize(value))
            .map_err(|error| self.member_failed(error, entry, target))
    }
}
