//! What a type's `Deserialize` asks for, found by starting it on a probe in place of input.
//!
//! For `Option<Vec<u32>>`, serde calls `deserialize_option`, and the probe says "some". Then it calls
//! `deserialize_seq`, and the probe offers one item. At `deserialize_u32` the probe ends the run with
//! an error that holds `Integer`, and on the way out that becomes a list in one `Option`.

use std::cell::Cell;
use std::fmt;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, IntoDeserializer, Visitor};

/// The name under which an upload asks for itself.
pub const UPLOAD_TYPE: &str = "$actix_controller::Upload";

/// Recursive types would otherwise be followed for ever.
const DEEPEST: u8 = 8;

/// The outer form of a type.
#[derive(Debug, Clone, PartialEq)]
pub struct TypeInfo {
    /// How many `Option`s wrap it.
    pub(crate) option_depth: u8,
    pub(crate) kind: TypeKind,
}

/// The form of a type inside its `Option`s.
#[derive(Debug, Clone, PartialEq)]
pub enum TypeKind {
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
    List(Box<TypeInfo>),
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

impl TypeInfo {
    /// The form of `T`.
    #[must_use]
    pub fn of<'de, T: Deserialize<'de>>() -> Self {
        let info = |variant| Self::from(T::deserialize(Probe { depth: 0, variant }));
        let first = info(0);
        let TypeKind::Enum { variants, .. } = first.kind else {
            return first;
        };
        (0..variants.len())
            .map(info)
            .find(|info| matches!(info.kind, TypeKind::Enum { data: true, .. }))
            .unwrap_or(first)
    }

    /// The form of a type that nothing is known about.
    #[must_use]
    pub fn any() -> Self {
        TypeKind::Any.into()
    }

    fn from<T>(outcome: Result<T, Probed>) -> Self {
        outcome.map_or_else(|answer| answer.0, |_| Self::any())
    }

    /// Whether only a multipart body can hold it.
    pub(crate) fn is_files(&self) -> bool {
        match &self.kind {
            TypeKind::List(item) => item.is_files(),
            kind => *kind == TypeKind::File,
        }
    }

    /// Whether it could be read from an object's members.
    pub(crate) fn may_be_object(&self) -> bool {
        match self.kind {
            TypeKind::Struct(_) | TypeKind::OpenStruct | TypeKind::Map | TypeKind::Any => true,
            TypeKind::Enum { data, .. } => data,
            _ => false,
        }
    }

    pub(crate) fn is_list(&self) -> bool {
        matches!(self.kind, TypeKind::List(_))
    }
}

impl From<TypeKind> for TypeInfo {
    fn from(kind: TypeKind) -> Self {
        Self {
            option_depth: 0,
            kind,
        }
    }
}

/// Travels as an error, which is the only way out of a `Deserialize` without a value.
#[derive(Debug)]
struct Probed(TypeInfo);

impl fmt::Display for Probed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.0)
    }
}

impl std::error::Error for Probed {}

impl de::Error for Probed {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self(TypeInfo::any())
    }
}

fn answer<T>(kind: TypeKind) -> Result<T, Probed> {
    Err(Probed(kind.into()))
}

#[derive(Clone, Copy)]
struct Probe {
    depth: u8,
    variant: usize,
}

impl Probe {
    fn inside<T>(self, info: impl FnOnce(Self) -> Result<T, Probed>) -> TypeInfo {
        if self.depth == DEEPEST {
            return TypeInfo::any();
        }
        let depth = self.depth + 1;
        TypeInfo::from(info(Self { depth, ..self }))
    }

    /// What a list's first item, or a map's first key, asks for.
    fn first_inside<T>(self, visit: impl FnOnce(First<'_>) -> Result<T, Probed>) -> TypeInfo {
        let answer = Cell::new(None);
        self.inside(|probe| visit(First(Some(probe), &answer)));
        answer.take().unwrap_or_else(TypeInfo::any)
    }
}

macro_rules! answers {
    ($kind:expr => $($method:ident $(($($parameter:ty),*))?)*) => {$(
        fn $method<V: Visitor<'de>>(self, $($(_: $parameter,)*)? _: V) -> Result<V::Value, Probed> {
            answer($kind)
        }
    )*};
}

impl<'de> Deserializer<'de> for Probe {
    type Error = Probed;

    answers!(TypeKind::Bool => deserialize_bool);
    answers!(TypeKind::Integer => deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64
        deserialize_i128 deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64
        deserialize_u128);
    answers!(TypeKind::Float => deserialize_f32 deserialize_f64);
    answers!(TypeKind::Text => deserialize_char deserialize_str deserialize_string deserialize_bytes
        deserialize_byte_buf);
    answers!(TypeKind::OpenStruct => deserialize_identifier);
    answers!(TypeKind::Tuple => deserialize_tuple(usize) deserialize_tuple_struct(&'static str, usize));
    answers!(TypeKind::Any => deserialize_any deserialize_ignored_any deserialize_unit
        deserialize_unit_struct(&'static str));

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Probed> {
        let mut info = self.inside(|inner| visitor.visit_some(inner));
        info.option_depth += 1;
        Err(Probed(info))
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Probed> {
        if name == UPLOAD_TYPE {
            return answer(TypeKind::File);
        }
        Err(Probed(
            self.inside(|inner| visitor.visit_newtype_struct(inner)),
        ))
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Probed> {
        let item = self.first_inside(|first| visitor.visit_seq(first));
        answer(TypeKind::List(Box::new(item)))
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Probed> {
        match self.first_inside(|first| visitor.visit_map(first)).kind {
            TypeKind::OpenStruct => answer(TypeKind::OpenStruct),
            _ => answer(TypeKind::Map),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        _: V,
    ) -> Result<V::Value, Probed> {
        answer(TypeKind::Struct(fields))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Probed> {
        // A name alone is enough for a unit variant only.
        let data = variants.get(self.variant).is_some_and(|name| {
            visitor
                .visit_enum::<de::value::StrDeserializer<Probed>>(name.into_deserializer())
                .is_err()
        });
        answer(TypeKind::Enum { variants, data })
    }
}

/// Offers one item or key, and then ends: a visitor may skip errors, and would never stop. For the
/// same reason the answer is kept here, and not in the error.
struct First<'a>(Option<Probe>, &'a Cell<Option<TypeInfo>>);

impl<'de> de::SeqAccess<'de> for First<'_> {
    type Error = Probed;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Probed> {
        let Some(probe) = self.0.take() else {
            return Ok(None);
        };
        self.1.set(Some(TypeInfo::from(seed.deserialize(probe))));
        answer(TypeKind::Any)
    }
}

impl<'de> de::MapAccess<'de> for First<'_> {
    type Error = Probed;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Probed> {
        de::SeqAccess::next_element_seed(self, seed)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, _: S) -> Result<S::Value, Probed> {
        answer(TypeKind::Any)
    }
}
