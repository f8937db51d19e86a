//! Externally tagged enums: a variant's name, or an object with that name as its only key.

use serde::de::{DeserializeSeed, Deserializer, EnumAccess, VariantAccess, Visitor};

use super::audit::Audit;
use super::error::DecodeError;
use super::input::{Input, Place};
use super::key::Key;
use super::retry::{Adjustment, Answer};
use super::{convert, objects, shape};
use crate::assumptions::{Expectation, TypeKey};
use crate::error::Step;
use crate::request::{Entry, Node};

pub(crate) struct SentVariant<'a, 'r> {
    pub name: &'r str,
    /// The name in the client's letter case.
    pub sent_name: &'r str,
    pub content: Input<'a, 'r>,
}

impl<'a, 'r> SentVariant<'a, 'r> {
    pub fn new(
        input: Input<'a, 'r>,
        variants: &'static [&'static str],
    ) -> Result<Self, DecodeError> {
        if matches!(input.node(), Node::Probe) {
            input.retry().answer(Answer::taken_as(Expectation::Other));
        }
        let refusal = || DecodeError::mismatch(input.node(), convert::variant_message(variants));
        let text = input.single()?.text();
        if input.node().is_blank() && !variants.contains(&"") {
            return Err(refusal());
        }
        // An XML element that names no variant may be empty, or may wrap a list of enums.
        let is_variant = |member: &Entry<'r>| convert::variant_name(variants, member.key).is_some();
        if let Node::Element(element) = input.node()
            && text.is_none()
            && !element.members.iter().any(is_variant)
        {
            if element.is_empty() {
                return Err(DecodeError::absent());
            } else if input.place() == Place::OnlyItem {
                return Err(refusal());
            }
        }
        let (sent, content) = match text {
            Some(text) if !text.trim_start().starts_with('{') => (input.keep(text), Node::Absent),
            _ => match objects::entries(&input).as_deref() {
                Ok([only]) => (only.key, only.node),
                _ => return Err(refusal()),
            },
        };
        let name = convert::variant_name(variants, sent).unwrap_or(sent);
        let content = input
            .member(&Entry::new(name, content, input.origin()))
            .for_part(|| shape::member(input.shape(), name, &[]));
        Ok(Self {
            name,
            sent_name: sent,
            content,
        })
    }

    fn read<T>(
        self,
        deserialize: impl FnOnce(Input<'a, 'r>) -> Result<T, DecodeError>,
    ) -> Result<T, DecodeError> {
        let target = TypeKey::of::<T>();
        let read = || self.content.absent_if_blank(target).attempt(deserialize);
        let outcome = Audit::within(self.content.audit(), || Step::Key(self.name.into()), read);
        outcome.map_err(|error| {
            if error.is_absent() {
                self.content
                    .retry()
                    .adjust(Adjustment::BlankIsAbsent(target));
            }
            error.within(Step::Key(self.name.into()))
        })
    }
}

impl<'r> EnumAccess<'r> for SentVariant<'_, 'r> {
    type Error = DecodeError;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'r>>(
        self,
        seed: S,
    ) -> Result<(S::Value, Self), DecodeError> {
        let variant = seed.deserialize(Key::<DecodeError>::new(self.name))?;
        Ok((variant, self))
    }
}

impl<'r> VariantAccess<'r> for SentVariant<'_, 'r> {
    type Error = DecodeError;

    fn unit_variant(self) -> Result<(), DecodeError> {
        self.read(serde::Deserialize::deserialize)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'r>>(
        self,
        seed: S,
    ) -> Result<S::Value, DecodeError> {
        self.read(|content| seed.deserialize(content))
    }

    fn tuple_variant<V: Visitor<'r>>(
        self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, DecodeError> {
        self.read(|content| content.deserialize_tuple(length, visitor))
    }

    fn struct_variant<V: Visitor<'r>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, DecodeError> {
        self.read(|content| content.deserialize_struct("", fields, visitor))
    }
}
