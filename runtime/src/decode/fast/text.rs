//! Clean text straight into its type: one plainly spelled scalar, or a struct of them.

use std::fmt;

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, MapAccess, Visitor};

use super::failure;
use crate::decode::convert;
use crate::decode::key::Key;
use crate::request::{PlainPairs, keys};

/// What the fast path is offered.
pub enum Text<'p, 'r> {
    /// No value, which only an `Option` takes.
    Absent,
    /// One value.
    Value(&'r str),
    /// A struct's fields, and the keys at which to give up.
    Pairs(&'p mut PlainPairs<'r>, &'p [String]),
}

pub(crate) fn read<'r, T: Deserialize<'r>>(text: Text<'_, 'r>) -> Option<T> {
    failure::without_any(|| T::deserialize(TextDeserializer::<true>(text, None)))
}

#[derive(Debug)]
struct GiveUp;

fn give_up() -> GiveUp {
    failure::record(GiveUp)
}

impl fmt::Display for GiveUp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("not plain text")
    }
}

impl std::error::Error for GiveUp {}

impl de::Error for GiveUp {
    fn custom<T: fmt::Display>(_: T) -> Self {
        give_up()
    }
}

/// Only the `TOP` value may be a struct, so that nested types get no third copy of their code.
/// The value of a struct's member comes with its key, and the keys at which to give up.
struct TextDeserializer<'p, 'r, const TOP: bool>(Text<'p, 'r>, Option<(&'r str, &'p [String])>);

impl<'r, const TOP: bool> TextDeserializer<'_, 'r, TOP> {
    fn text(&self) -> Result<&'r str, GiveUp> {
        match self.0 {
            Text::Value(text) => Ok(text),
            Text::Absent | Text::Pairs(..) => Err(give_up()),
        }
    }
}

macro_rules! scalars {
    ($($convert:expr => $($method:ident $visit:ident)*;)*) => {$($(
        fn $method<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, GiveUp> {
            visitor.$visit($convert(self.text()?).ok_or_else(give_up)?)
        }
    )*)*};
}

impl<'r, const TOP: bool> Deserializer<'r> for TextDeserializer<'_, 'r, TOP> {
    type Error = GiveUp;

    scalars! {
        convert::integer => deserialize_i8 visit_i8 deserialize_i16 visit_i16 deserialize_i32 visit_i32
            deserialize_i64 visit_i64 deserialize_u8 visit_u8 deserialize_u16 visit_u16
            deserialize_u32 visit_u32 deserialize_u64 visit_u64;
        convert::float => deserialize_f32 visit_f32 deserialize_f64 visit_f64;
        convert::boolean => deserialize_bool visit_bool;
        Some => deserialize_str visit_borrowed_str deserialize_string visit_borrowed_str;
    }

    fn deserialize_any<V: Visitor<'r>>(self, _: V) -> Result<V::Value, GiveUp> {
        Err(give_up())
    }

    fn deserialize_ignored_any<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, GiveUp> {
        self.text()?;
        // A key that is no field may still nest into one, or be meant for something else.
        if let Some((key, stop_keys)) = self.1
            && (!keys::is_plain(key) || stop_keys.iter().any(|stop| stop == key))
        {
            return Err(give_up());
        }
        visitor.visit_unit()
    }

    fn deserialize_option<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, GiveUp> {
        match self.0 {
            Text::Absent => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'r>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, GiveUp> {
        if name.starts_with('$') {
            Err(give_up())
        } else {
            visitor.visit_newtype_struct(self)
        }
    }

    fn deserialize_enum<V: Visitor<'r>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, GiveUp> {
        match self.text()? {
            name if variants.contains(&name) => {
                visitor.visit_enum(BorrowedStrDeserializer::new(name))
            }
            _ => Err(give_up()),
        }
    }

    fn deserialize_struct<V: Visitor<'r>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, GiveUp> {
        if TOP && let Text::Pairs(pairs, stop_keys) = self.0 {
            return visitor.visit_map(Members {
                pairs,
                stop_keys,
                pair: ("", ""),
            });
        }
        Err(give_up())
    }

    serde::forward_to_deserialize_any! {
        <V: Visitor<'r>>
        char bytes byte_buf unit unit_struct seq tuple tuple_struct map identifier
    }
}

struct Members<'p, 'r> {
    pairs: &'p mut PlainPairs<'r>,
    stop_keys: &'p [String],
    pair: (&'r str, &'r str),
}

impl<'r> MapAccess<'r> for Members<'_, 'r> {
    type Error = GiveUp;

    fn next_key_seed<S: DeserializeSeed<'r>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, GiveUp> {
        let Some(pair) = self.pairs.next() else {
            return Ok(None);
        };
        self.pair = pair.ok_or_else(give_up)?;
        seed.deserialize(Key::new(self.pair.0)).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'r>>(&mut self, seed: S) -> Result<S::Value, GiveUp> {
        let (key, text) = self.pair;
        seed.deserialize(TextDeserializer::<false>(
            Text::Value(text),
            Some((key, self.stop_keys)),
        ))
    }
}
