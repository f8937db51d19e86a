//! Asks serde which type is waiting for a value that it has buffered.
//!
//! A failure does not always tell. With `?owner=` for a flattened `Option<Uuid>`, all that comes
//! back is "invalid length", and an unknown key gives no error at all. So one attempt offers a
//! *probe* in the value's place, which no type takes. The refusal names what was expected there.

use serde::de::{Deserializer, Visitor};

use super::scalar::Form;
use crate::assumptions::{self, Expectation, TypeKey};
use crate::decode::error::DecodeError;

/// What the probe of the current attempt stands for.
pub(super) enum Question {
    /// A key of an object of this type.
    Member(TypeKey, String),
    /// The scalar at this address, under this key. It gets the form if its type parses text.
    Scalar(usize, String, Form),
}

#[derive(Debug, Clone, PartialEq)]
pub(in crate::decode) enum Answer {
    /// Nothing refused the probe, so nothing reads that key.
    Ignored,
    /// A visitor with this description did.
    Taken(Expectation, String),
    /// An untagged enum did, in these words.
    Mismatch(String),
}

impl Answer {
    pub fn taken_as(expectation: Expectation) -> Self {
        Self::Taken(expectation, String::new())
    }

    pub fn expectation(&self) -> Option<Expectation> {
        match self {
            Self::Taken(expectation, _) => Some(*expectation),
            Self::Ignored | Self::Mismatch(_) => None,
        }
    }

    pub fn parses_text(&self) -> bool {
        matches!(self, Self::Taken(_, description) if assumptions::parses_text(description))
    }
}

/// Gives `visitor` the probe: newtypes around nothing, more of them than a real type has.
pub(in crate::decode) fn offer_probe<'r, V: Visitor<'r>>(
    visitor: V,
) -> Result<V::Value, DecodeError> {
    Newtypes(8).deserialize_any(visitor)
}

struct Newtypes(u8);

impl<'r> Deserializer<'r> for Newtypes {
    type Error = DecodeError;

    fn deserialize_any<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, DecodeError> {
        match self.0.checked_sub(1) {
            Some(fewer) => visitor.visit_newtype_struct(Self(fewer)),
            None => visitor.visit_unit(),
        }
    }

    serde::forward_to_deserialize_any! {
        <V: Visitor<'r>>
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
