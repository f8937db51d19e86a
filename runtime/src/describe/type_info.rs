//! What a type's `Deserialize` asks for, learnt by starting it on no input.

use std::fmt;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, IntoDeserializer, Visitor};

/// The name under which an upload asks for itself.
pub const UPLOAD_TYPE: &str = "$actix_controller::Upload";

/// Recursive types would otherwise be followed for ever.
const DEEPEST: u8 = 8;

/// The outer form of a type.
#[derive(Debug, Clone, PartialEq)]
pub struct Ask {
    /// How many `Option`s wrap it.
    pub(crate) options: u8,
    pub(crate) kind: Asked,
}

/// The form of a type inside its `Option`s.
#[derive(Debug, Clone, PartialEq)]
pub enum Asked {
    /// A boolean.
    Bool,
    /// An integer of any width.
    Integer,
    /// A floating-point number.
    Float,
    /// A string, or anything parsed from one.
    Text,
    /// An upload.
    File,
    /// A list of such items.
    List(Box<Ask>),
    /// A tuple or an array.
    Tuple,
    /// A map.
    Map,
    /// A struct with a flattened field, which does not tell its field names.
    OpenStruct,
    /// A struct with these field names and aliases.
    Struct(&'static [&'static str]),
    /// An externally tagged enum.
    Enum {
        /// The names and aliases of its variants.
        variants: &'static [&'static str],
        /// Whether any variant carries data.
        data: bool,
    },
    /// Whatever the input holds.
    Any,
}

impl Ask {
    /// The form of `T`.
    #[must_use]
    pub fn of<'de, T: Deserialize<'de>>() -> Self {
        let ask = |variant| Self::from(T::deserialize(Question { depth: 0, variant }));
        let first = ask(0);
        let Asked::Enum { variants, .. } = first.kind else {
            return first;
        };
        (0..variants.len())
            .map(ask)
            .find(|ask| matches!(ask.kind, Asked::Enum { data: true, .. }))
            .unwrap_or(first)
    }

    /// The form of a type that nothing is known about.
    #[must_use]
    pub fn any() -> Self {
        Asked::Any.into()
    }

    fn from<T>(outcome: Result<T, Answer>) -> Self {
        outcome.map_or_else(|answer| answer.0, |_| Self::any())
    }

    /// Whether only a multipart body can hold it.
    pub(crate) fn is_files(&self) -> bool {
        match &self.kind {
            Asked::List(item) => item.is_files(),
            kind => *kind == Asked::File,
        }
    }

    pub(crate) fn is_list(&self) -> bool {
        matches!(self.kind, Asked::List(_))
    }
}

impl From<Asked> for Ask {
    fn from(kind: Asked) -> Self {
        Self { options: 0, kind }
    }
}

/// Travels as an error, which is the only way out of a `Deserialize` without a value.
#[derive(Debug)]
struct Answer(Ask);

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.0)
    }
}

impl std::error::Error for Answer {}

impl de::Error for Answer {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self(Ask::any())
    }
}

fn answer<T>(kind: Asked) -> Result<T, Answer> {
    Err(Answer(kind.into()))
}

#[derive(Clone, Copy)]
struct Question {
    depth: u8,
    variant: usize,
}

impl Question {
    fn inside<T>(self, ask: impl FnOnce(Self) -> Result<T, Answer>) -> Ask {
        if self.depth == DEEPEST {
            return Ask::any();
        }
        let depth = self.depth + 1;
        Ask::from(ask(Self { depth, ..self }))
    }
}

macro_rules! answers {
    ($kind:expr => $($method:ident $(($($parameter:ty),*))?)*) => {$(
        fn $method<V: Visitor<'de>>(self, $($(_: $parameter,)*)? _: V) -> Result<V::Value, Answer> {
            answer($kind)
        }
    )*};
}

impl<'de> Deserializer<'de> for Question {
    type Error = Answer;

    answers!(Asked::Bool => deserialize_bool);
    answers!(Asked::Integer => deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64
        deserialize_i128 deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64
        deserialize_u128);
    answers!(Asked::Float => deserialize_f32 deserialize_f64);
    answers!(Asked::Text => deserialize_char deserialize_str deserialize_string deserialize_bytes
        deserialize_byte_buf);
    answers!(Asked::OpenStruct => deserialize_identifier);
    answers!(Asked::Tuple => deserialize_tuple(usize) deserialize_tuple_struct(&'static str, usize));
    answers!(Asked::Any => deserialize_any deserialize_ignored_any deserialize_unit
        deserialize_unit_struct(&'static str));

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Answer> {
        let mut ask = self.inside(|inner| visitor.visit_some(inner));
        ask.options += 1;
        Err(Answer(ask))
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Answer> {
        if name == UPLOAD_TYPE {
            return answer(Asked::File);
        }
        Err(Answer(
            self.inside(|inner| visitor.visit_newtype_struct(inner)),
        ))
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Answer> {
        let item = self.inside(|inner| visitor.visit_seq(inner));
        answer(Asked::List(Box::new(item)))
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Answer> {
        match self.inside(|inner| visitor.visit_map(inner)).kind {
            Asked::OpenStruct => answer(Asked::OpenStruct),
            _ => answer(Asked::Map),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        _: V,
    ) -> Result<V::Value, Answer> {
        answer(Asked::Struct(fields))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Answer> {
        // A name alone is enough for a unit variant only.
        let data = variants.get(self.variant).is_some_and(|name| {
            visitor
                .visit_enum::<de::value::StrDeserializer<Answer>>(name.into_deserializer())
                .is_err()
        });
        answer(Asked::Enum { variants, data })
    }
}

impl<'de> de::SeqAccess<'de> for Question {
    type Error = Answer;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Answer> {
        Err(Answer(Ask::from(seed.deserialize(*self))))
    }
}

impl<'de> de::MapAccess<'de> for Question {
    type Error = Answer;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Answer> {
        de::SeqAccess::next_element_seed(self, seed)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Answer> {
        seed.deserialize(*self)
    }
}
