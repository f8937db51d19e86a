//! Structs, maps and enums.

use std::any::type_name;
use std::borrow::Cow;
use std::cell::Cell;

use serde::de::{DeserializeSeed, Deserializer, EnumAccess, MapAccess, VariantAccess, Visitor};

use crate::decode::convert;
use crate::decode::error::{Clue, Error};
use crate::decode::input::{Input, Place};
use crate::decode::key::Key;
use crate::decode::retry::{Form, Lesson, Owner};
use crate::decode::shape::{self as guide, Member};
use crate::describe::{Shape, TypeKind};
use crate::error::Message;
use crate::request::{Entry, Node, Origin, find, json};
use crate::rules::Step;

pub(crate) struct Members<'a, 'r> {
    object: Input<'a, 'r>,
    entries: Cow<'r, [Entry<'r>]>,
    /// The entries that tell which variant the others belong to.
    tags: Vec<Entry<'r>>,
    /// serde may buffer the values, as it does not name the fields.
    buffered: bool,
    fields: &'static [&'static str],
    next: usize,
    is_field: Cell<bool>,
}

impl<'a, 'r> Input<'a, 'r> {
    /// The members of an object. In a form or a multipart body it may be JSON text.
    #[inline]
    pub(crate) fn entries(&self) -> Result<Cow<'r, [Entry<'r>]>, Error> {
        let mut node = self.single()?;
        let text = match node {
            Node::Map(entries) => return Ok(entries.into()),
            Node::Text(text) if self.origin == Origin::Body => Some(text),
            Node::File(upload) => upload.text(),
            _ => None,
        };
        if let Some(text) = text.filter(|text| json::trim_start(text).starts_with('{')) {
            node = self.json(text)?;
        }
        node.entries(self.attempts.conditions.arena)
            .ok_or_else(|| self.mismatch(node, Message::new("invalid.object")))
    }

    /// The same, with fields whose own names hold dots or brackets put back together.
    #[inline]
    pub(crate) fn entries_for(
        &self,
        fields: &[&'static str],
    ) -> Result<Cow<'r, [Entry<'r>]>, Error> {
        let mut entries = self.entries()?;
        if let Node::Element([child]) = self.node
            && self.place == Place::OnlyItem
            && !fields.contains(&child.key)
        {
            return Err(self.mismatch(self.node, Message::new("invalid.object")));
        }
        if entries
            .iter()
            .any(|entry| matches!(entry.node, Node::Map(_) | Node::List(_) | Node::Many(_)))
        {
            let nested = fields.iter().filter(|name| {
                name.contains(['.', '[']) && entries.iter().all(|entry| entry.key != **name)
            });
            let found: Vec<_> = nested
                .filter_map(|name| Some(Entry::new(name, find(&entries, name)?, self.origin)))
                .collect();
            if !found.is_empty() {
                let is_prefix = |key: &str| {
                    found
                        .iter()
                        .any(|field| field.key.split(['.', '[']).next() == Some(key))
                };
                entries
                    .to_mut()
                    .retain(|entry| fields.contains(&entry.key) || !is_prefix(entry.key));
                entries.to_mut().extend(found);
            }
        }
        Ok(entries)
    }

    #[inline]
    pub(crate) fn members(
        self,
        fields: Option<&'static [&'static str]>,
    ) -> Result<Members<'a, 'r>, Error> {
        let entries = fields.map_or_else(|| self.entries(), |fields| self.entries_for(fields))?;
        let mut members = Members {
            object: self,
            entries,
            tags: Vec::new(),
            buffered: fields.is_none(),
            fields: fields.unwrap_or_default(),
            next: 0,
            is_field: Cell::new(false),
        };
        if self.attempts.conditions.guided {
            members.follow_shape();
        }
        if !self.attempts.is_first() {
            members.apply_lessons();
        }
        Ok(members)
    }

    /// This item or map value, or nothing if it is blank and its type has no blank value.
    #[inline]
    pub(crate) fn or_absent(mut self, owner: Owner) -> Self {
        if !self.attempts.is_first()
            && self.node.is_blank()
            && self
                .attempts
                .knows(|lesson| *lesson == Lesson::BlankIsAbsent(owner))
        {
            self.node = Node::Absent;
        }
        self
    }

    pub(crate) fn entry(&self, entry: &Entry<'r>) -> Self {
        Self {
            key: entry.key,
            origin: entry.origin,
            ..self.child(entry.node)
        }
    }

    /// An enum's variant: a name, or an object with a name as its only key.
    pub(crate) fn choice(self, variants: &'static [&'static str]) -> Result<Choice<'a, 'r>, Error> {
        let refusal = || self.mismatch(self.node, Error::choice(variants));
        let named = |text| self.keep(text);
        let (name, content) = match (self.entries(), self.single()?.text()) {
            _ if self.node.is_blank() && !variants.contains(&"") => return Err(refusal()),
            (_, Some(text)) if !text.trim_start().starts_with('{') => (named(text), Node::Absent),
            (Ok(entries), _) if entries.len() == 1 => (entries[0].key, entries[0].node),
            _ => return Err(refusal()),
        };
        let name = convert::variant(variants, name).unwrap_or(name);
        let member = self
            .attempts
            .conditions
            .guided
            .then(|| guide::member(self.shape, name, &[]))
            .flatten();
        Ok(Choice {
            name,
            content: Self {
                key: name,
                ..self.child(content)
            }
            .as_member(member),
        })
    }
}

impl<'r> Members<'_, 'r> {
    fn follow_shape(&mut self) {
        let mut names = Vec::new();
        guide::tags(self.object.shape, &mut names);
        self.tags.extend(
            self.entries
                .iter()
                .filter(|entry| names.contains(&entry.key)),
        );
        self.object.shape = guide::resolve(self.object.shape, &self.tags);
        if self.buffered {
            let (shape, tags) = (self.object.shape, &self.tags);
            let is_absent = |entry: &Entry<'r>| {
                let Some(Member::Field(field)) = entry
                    .node
                    .is_blank()
                    .then(|| guide::member(shape, entry.key, tags))
                    .flatten()
                else {
                    return false;
                };
                let info = (field.info)();
                match (entry.node, &info.kind) {
                    (_, TypeKind::Any) | (Node::Bare(_), TypeKind::Bool) => false,
                    (Node::Json("null"), _) => info.option_depth == 0,
                    (_, TypeKind::Text) => {
                        info.option_depth > 0 && !matches!((field.shape)(), Shape::Text)
                    }
                    _ => true,
                }
            };
            if self.entries.iter().any(is_absent) {
                self.entries.to_mut().retain(|entry| !is_absent(entry));
            }
        }
    }

    #[cold]
    fn apply_lessons(&mut self) {
        let Input {
            attempts,
            owner,
            origin,
            ..
        } = self.object;
        let object = self.object;
        let left_out = |entry: &Entry<'r>| {
            let omitted = |lesson: &Lesson| matches!(lesson, Lesson::Omit(of, key) if *of == owner && key == entry.key);
            let dropped = |lesson: &Lesson| matches!(lesson, Lesson::Drop(key) if key == entry.key);
            (entry.node.is_blank()
                && (attempts.knows(omitted) || object.entry(entry).form() == Some(Form::Omitted)))
                || (entry.is_foreign && attempts.knows(dropped))
        };
        if self.entries.iter().any(left_out) {
            self.entries.to_mut().retain(|entry| !left_out(entry));
        }
        if attempts.knows(|lesson| *lesson == Lesson::PlainKeys(owner)) {
            let mut plain = Vec::new();
            self.entries
                .iter()
                .for_each(|entry| unnest(&object, *entry, &mut entry.key.to_owned(), &mut plain));
            self.entries = plain.into();
        }
        for field in attempts.recall(|lesson| match lesson {
            Lesson::Offer(of, field) if *of == owner => Some(*field),
            _ => None,
        }) {
            // The variants of an enum are one type, but have fields of their own.
            let is_own = self.buffered || self.fields.contains(&field);
            if is_own
                && self.entries.iter().all(|entry| entry.key != field)
                && !self.has_alias_of(field)
            {
                let node = if self.buffered {
                    object.stand_in(field)
                } else {
                    Node::Absent
                };
                self.entries.to_mut().push(Entry::new(field, node, origin));
            }
        }
    }

    /// Offering a field beside its alias would send it twice.
    fn has_alias_of(&self, field: &str) -> bool {
        let Some(Member::Field(field)) = guide::member(self.object.shape, field, &self.tags) else {
            return false;
        };
        self.entries
            .iter()
            .any(|entry| field.names.contains(&entry.key))
    }

    #[cold]
    fn learn_from(&self, error: Error, entry: &Entry<'r>, value: Owner) -> Error {
        let Input {
            attempts, owner, ..
        } = self.object;
        match (error.clue(), entry.node) {
            (Clue::Absent, Node::Absent) => {}
            (Clue::Absent, _) if self.is_field.get() => {
                attempts.learn(Lesson::Omit(owner, entry.key.into()))
            }
            (Clue::Absent, _) => attempts.learn(Lesson::BlankIsAbsent(value)),
            (Clue::Object, Node::Map(_)) if !self.is_field.get() => {
                attempts.learn(Lesson::PlainKeys(owner))
            }
            _ => {}
        }
        error.within(Step::Key(entry.key.into()))
    }
}

/// Lists the values under `entry` with their keys as they were written.
fn unnest<'r>(
    object: &Input<'_, 'r>,
    entry: Entry<'r>,
    key: &mut String,
    plain: &mut Vec<Entry<'r>>,
) {
    let Node::Map(inner) = entry.node else {
        return plain.push(Entry {
            key: object.keep(key.clone().into()),
            ..entry
        });
    };
    let length = key.len();
    for entry in inner {
        key.extend(if entry.dotted {
            [".", entry.key, ""]
        } else {
            ["[", entry.key, "]"]
        });
        unnest(object, *entry, key, plain);
        key.truncate(length);
    }
}

impl<'r> MapAccess<'r> for Members<'_, 'r> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'r>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        let Some(entry) = self.entries.get(self.next) else {
            return Ok(None);
        };
        self.next += 1;
        seed.deserialize(Key::new(
            entry.key,
            &self.is_field,
            self.object.escape && self.buffered,
        ))
        .map(Some)
        .map_err(|error: Error| match error.clue() {
            Clue::Unknown(_) => error,
            _ => error.within(Step::Key(entry.key.into())),
        })
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'r>>(&mut self, seed: S) -> Result<S::Value, Error> {
        let entry = self
            .entries
            .get(self.next.wrapping_sub(1))
            .ok_or_else(Error::absent)?;
        let owner = type_name::<S::Value>();
        let mut value = self.object.entry(entry);
        if value.attempts.conditions.guided {
            value = value.as_member(guide::member(self.object.shape, entry.key, &self.tags));
        }
        if !self.is_field.get() {
            value = value.or_absent(owner);
        }
        value
            .run(|value| seed.deserialize(value))
            .map_err(|error| self.learn_from(error, entry, owner))
    }
}

pub(crate) struct Choice<'a, 'r> {
    pub name: &'r str,
    pub content: Input<'a, 'r>,
}

impl<'a, 'r> Choice<'a, 'r> {
    fn read<T>(
        self,
        deserialize: impl FnOnce(Input<'a, 'r>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let owner = type_name::<T>();
        self.content
            .or_absent(owner)
            .run(deserialize)
            .map_err(|error| {
                if error.is_absent() {
                    self.content.attempts.learn(Lesson::BlankIsAbsent(owner));
                }
                error.within(Step::Key(self.name.into()))
            })
    }
}

impl<'r> EnumAccess<'r> for Choice<'_, 'r> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'r>>(self, seed: S) -> Result<(S::Value, Self), Error> {
        Ok((
            seed.deserialize(Key::<Error>::new(self.name, &Cell::new(false), false))?,
            self,
        ))
    }
}

impl<'r> VariantAccess<'r> for Choice<'_, 'r> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        self.read(serde::Deserialize::deserialize)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'r>>(self, seed: S) -> Result<S::Value, Error> {
        self.read(|content| seed.deserialize(content))
    }

    fn tuple_variant<V: Visitor<'r>>(self, length: usize, visitor: V) -> Result<V::Value, Error> {
        self.read(|content| content.deserialize_tuple(length, visitor))
    }

    fn struct_variant<V: Visitor<'r>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.read(|content| content.deserialize_struct("", fields, visitor))
    }
}
