//! Reads the key of an object, on both the fast and the general path.

use std::borrow::Cow;
use std::cell::Cell;
use std::marker::PhantomData;
use std::str::FromStr;

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{self, Deserializer, Unexpected, Visitor};

use crate::rules::escaped;

pub(super) struct Key<'k, 'r, E> {
    text: &'r str,
    is_field_name: Option<&'k Cell<bool>>,
    escapes: bool,
    is_typed: bool,
    error: PhantomData<E>,
}

impl<'k, 'r, E> Key<'k, 'r, E> {
    pub fn new(text: &'r str) -> Self {
        Self {
            text,
            is_field_name: None,
            escapes: false,
            is_typed: false,
            error: PhantomData,
        }
    }

    /// Sets `flag` if it is read as a struct's field name, and not as a map's key.
    pub fn noting_field_names(self, flag: &'k Cell<bool>) -> Self {
        let is_field_name = Some(flag);
        Self {
            is_field_name,
            ..self
        }
    }

    /// Offers it as a number or a boolean, if it plainly is one, to a type that asks for anything.
    pub fn typed_if(self, is_typed: bool) -> Self {
        Self { is_typed, ..self }
    }

    /// Only the plain spelling, or `1` and `01` would silently be one key.
    fn parsed<T: FromStr + ToString>(&self) -> Option<T> {
        self.text
            .parse()
            .ok()
            .filter(|key: &T| key.to_string() == self.text)
    }

    /// Escapes it for HTML.
    pub fn escaped_if(self, escapes: bool) -> Self {
        Self { escapes, ..self }
    }
}

macro_rules! parsed {
    ($($method:ident $visit:ident $type:ty;)*) => {$(
        fn $method<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, E> {
            match self.parsed::<$type>() {
                Some(key) => visitor.$visit(key),
                None => Err(E::invalid_type(Unexpected::Other("key"), &visitor)),
            }
        }
    )*};
}

impl<'r, E: de::Error> Deserializer<'r> for Key<'_, 'r, E> {
    type Error = E;

    fn deserialize_any<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, E> {
        if self.is_typed {
            if let Some(number) = self.parsed() {
                return visitor.visit_u64(number);
            } else if let Some(number) = self.parsed() {
                return visitor.visit_i64(number);
            } else if let Some(flag) = self.parsed() {
                return visitor.visit_bool(flag);
            }
        }
        match self.escapes.then(|| escaped(self.text)) {
            Some(Cow::Owned(escaped)) => visitor.visit_string(escaped),
            _ => visitor.visit_borrowed_str(self.text),
        }
    }

    fn deserialize_identifier<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, E> {
        if let Some(flag) = self.is_field_name {
            flag.set(true);
        }
        self.deserialize_any(visitor)
    }

    fn deserialize_option<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, E> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'r>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, E> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'r>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, E> {
        visitor.visit_enum(BorrowedStrDeserializer::new(self.text))
    }

    parsed! {
        deserialize_bool visit_bool bool;
        deserialize_i8 visit_i8 i8; deserialize_i16 visit_i16 i16; deserialize_i32 visit_i32 i32;
        deserialize_i64 visit_i64 i64; deserialize_i128 visit_i128 i128;
        deserialize_u8 visit_u8 u8; deserialize_u16 visit_u16 u16; deserialize_u32 visit_u32 u32;
        deserialize_u64 visit_u64 u64; deserialize_u128 visit_u128 u128;
    }

    serde::forward_to_deserialize_any! {
        <V: Visitor<'r>>
        f32 f64 char str string bytes byte_buf unit unit_struct seq tuple tuple_struct map struct ignored_any
    }
}
