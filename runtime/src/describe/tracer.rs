//! A deserializer that leads a type to one place inside itself, and tells what it asks for there.
//!
//! Each run answers one question, and ends in an error that holds the answer. Where the way leads
//! past other values, as to the second item of a tuple, samples stand in for them.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt;

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{self, DeserializeSeed, Deserializer, Visitor};

use super::UPLOAD_TYPE;
use crate::assumptions::TypeKey;

/// Texts to offer until a type takes one, each with the format that this shows.
const TEXTS: &[(&str, Option<&str>)] = &[
    ("1", None),
    ("00000000-0000-4000-8000-000000000000", Some("uuid")),
    ("2001-01-01", Some("date")),
    ("2001-01-01T00:00:00", None),
    ("2001-01-01T00:00:00Z", Some("date-time")),
    ("127.0.0.1", None),
];

/// A recursive enum would otherwise be sampled for ever.
const DEEPEST_SAMPLE: u8 = 12;

/// What a type asks for.
#[derive(Debug)]
pub enum Expected {
    Any,
    Null,
    Bool,
    /// With the name of its Rust type.
    Integer(&'static str),
    Float,
    /// With its format.
    Text(Option<&'static str>),
    File,
    Optional,
    Newtype,
    List,
    Tuple(usize),
    Map,
    /// The key of a struct with a flattened field.
    FieldName,
    /// With its name, which is empty for a variant, and its fields.
    Struct(&'static str, &'static [&'static str]),
    /// With its name and its variants.
    Enum(&'static str, &'static [&'static str]),
    UnitVariant,
}

/// Why a run ended.
#[derive(Debug)]
pub enum TraceEnd {
    /// It reached its place. The name of the Rust type there tells recursion.
    Expected(Expected, &'static str),
    /// The struct needs this field too.
    Missing(&'static str),
    /// The struct was given this field twice.
    Repeated(&'static str),
    /// The struct needs no more fields.
    Complete,
    /// A sample was refused, and the next run will offer another.
    Again,
    /// A sample was refused, and there is no other.
    Refused,
}

impl fmt::Display for TraceEnd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:?}")
    }
}

impl std::error::Error for TraceEnd {}

impl de::Error for TraceEnd {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self::Refused
    }

    fn missing_field(field: &'static str) -> Self {
        Self::Missing(field)
    }

    fn duplicate_field(field: &'static str) -> Self {
        Self::Repeated(field)
    }
}

/// For each type of visitor, how many of the texts it has refused.
pub(crate) type Refusals = RefCell<HashMap<TypeKey, usize>>;

/// One run.
#[derive(Clone, Copy)]
pub struct Tracer<'t> {
    /// The place of the field, variant or item to enter at each level.
    path: &'t [usize],
    /// Samples of these fields are given to the struct at the end of the path.
    given: Option<&'t [&'static str]>,
    /// Off the path, how many more levels a sample may have.
    sample: Option<u8>,
    refusals: &'t Refusals,
}

impl<'t> Tracer<'t> {
    pub(crate) fn new(
        path: &'t [usize],
        given: Option<&'t [&'static str]>,
        refusals: &'t Refusals,
    ) -> Self {
        Self {
            path,
            given,
            sample: None,
            refusals,
        }
    }

    /// The tracer for a value beside the path.
    fn sampler(self) -> Self {
        let sample = self.sample.or(Some(DEEPEST_SAMPLE));
        Self { sample, ..self }
    }

    /// Stops at the end of the path. Otherwise gives the place to enter, and the tracer for it.
    fn step<T>(self, found: Expected) -> Result<(usize, Self), TraceEnd> {
        match (self.sample, self.path) {
            (Some(0), _) => Err(TraceEnd::Refused),
            (Some(levels), _) => {
                let sample = Some(levels - 1);
                Ok((0, Self { sample, ..self }))
            }
            (None, [place, path @ ..]) => Ok((*place, Self { path, ..self })),
            (None, []) => Err(TraceEnd::Expected(found, TypeKey::of::<T>().name())),
        }
    }

    fn offer_text<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, TraceEnd> {
        let identity = TypeKey::of::<V>();
        let refused = self.refusals.borrow().get(&identity).copied().unwrap_or(0);
        let Some((text, format)) = TEXTS.get(refused) else {
            self.step::<V::Value>(Expected::Text(None))?;
            return Err(TraceEnd::Refused);
        };
        let format = format.filter(|format| is_borne_out(format, &visitor));
        let Ok(value) = visitor.visit_borrowed_str::<TraceEnd>(text) else {
            self.refusals.borrow_mut().insert(identity, refused + 1);
            return Err(TraceEnd::Again);
        };
        self.step::<V::Value>(Expected::Text(format)).map(|_| value)
    }

    /// Samples for the first `samples` items, then the way on, unless this is a sample itself.
    fn items(self, samples: usize) -> Items<'t> {
        Items {
            samples,
            keys: &[],
            has_failed: false,
            tracer: self,
        }
    }
}

/// Whether a visitor that takes a format's sample seems to mean that format. Any long text takes the
/// UUID, and a date and time may take a date alone.
fn is_borne_out(format: &str, visitor: &dyn de::Expected) -> bool {
    let description = visitor.to_string().to_lowercase();
    match format {
        "uuid" => description.contains("uuid"),
        "date" => !description.contains("time"),
        _ => true,
    }
}

macro_rules! leaves {
    ($($($method:ident)* => $found:expr, $visit:ident($($sample:expr)?);)*) => {
        $(leaves!(@each [$($method)*] $found, $visit ($($sample)?));)*
    };
    (@each [$($method:ident)*] $found:expr, $visit:ident $sample:tt) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, TraceEnd> {
            self.step::<V::Value>($found)?;
            visitor.$visit $sample
        }
    )*};
}

macro_rules! texts {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, TraceEnd> {
            self.offer_text(visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Tracer<'_> {
    type Error = TraceEnd;

    leaves! {
        deserialize_bool => Expected::Bool, visit_bool(true);
        deserialize_i8 => Expected::Integer("i8"), visit_i8(1);
        deserialize_i16 => Expected::Integer("i16"), visit_i16(1);
        deserialize_i32 => Expected::Integer("i32"), visit_i32(1);
        deserialize_i64 => Expected::Integer("i64"), visit_i64(1);
        deserialize_i128 => Expected::Integer("i128"), visit_i128(1);
        deserialize_u8 => Expected::Integer("u8"), visit_u8(1);
        deserialize_u16 => Expected::Integer("u16"), visit_u16(1);
        deserialize_u32 => Expected::Integer("u32"), visit_u32(1);
        deserialize_u64 => Expected::Integer("u64"), visit_u64(1);
        deserialize_u128 => Expected::Integer("u128"), visit_u128(1);
        deserialize_f32 deserialize_f64 => Expected::Float, visit_f64(1.0);
        deserialize_unit => Expected::Null, visit_unit();
        deserialize_ignored_any => Expected::Any, visit_unit();
    }

    texts!(deserialize_char deserialize_str deserialize_string deserialize_bytes deserialize_byte_buf);

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, TraceEnd> {
        self.step::<V::Value>(Expected::Any)?.1.offer_text(visitor)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, _: V) -> Result<V::Value, TraceEnd> {
        Err(TraceEnd::Expected(Expected::FieldName, ""))
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, TraceEnd> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, TraceEnd> {
        match self.step::<V::Value>(Expected::Optional)? {
            _ if self.sample.is_some() => visitor.visit_none(),
            (_, inner) => visitor.visit_some(inner),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, TraceEnd> {
        let found = if name == UPLOAD_TYPE {
            Expected::File
        } else {
            Expected::Newtype
        };
        visitor.visit_newtype_struct(self.step::<V::Value>(found)?.1)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, TraceEnd> {
        visitor.visit_seq(self.step::<V::Value>(Expected::List)?.1.items(0))
    }

    fn deserialize_tuple<V: Visitor<'de>>(
        self,
        size: usize,
        visitor: V,
    ) -> Result<V::Value, TraceEnd> {
        let (place, inner) = self.step::<V::Value>(Expected::Tuple(size))?;
        visitor.visit_seq(inner.items(self.sample.map_or(place, |_| size)))
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        size: usize,
        visitor: V,
    ) -> Result<V::Value, TraceEnd> {
        self.deserialize_tuple(size, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, TraceEnd> {
        visitor.visit_map(self.step::<V::Value>(Expected::Map)?.1.items(0))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, TraceEnd> {
        let with_keys = |tracer: Self, keys| Items {
            keys,
            ..tracer.items(0)
        };
        if let (None, [], Some(given)) = (self.sample, self.path, self.given) {
            visitor.visit_map(with_keys(self.sampler(), given))?;
            return Err(TraceEnd::Complete);
        }
        let (place, inner) = self.step::<V::Value>(Expected::Struct(name, fields))?;
        if self.sample.is_some() {
            return visitor.visit_seq(inner.items(fields.len()));
        }
        visitor.visit_map(with_keys(inner, fields.get(place..).unwrap_or_default()))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, TraceEnd> {
        let (place, inner) = self.step::<V::Value>(Expected::Enum(name, variants))?;
        visitor.visit_enum(Variant(
            variants.get(place).ok_or(TraceEnd::Refused)?,
            inner,
        ))
    }
}

/// The items of a list, or the entries of a struct or map.
struct Items<'t> {
    samples: usize,
    keys: &'t [&'static str],
    tracer: Tracer<'t>,
    /// Nothing is offered after an error, as a visitor that skips errors would never stop.
    has_failed: bool,
}

impl Items<'_> {
    fn note<T>(&mut self, outcome: Result<T, TraceEnd>) -> Result<T, TraceEnd> {
        self.has_failed |= outcome.is_err();
        outcome
    }
}

impl<'de> de::SeqAccess<'de> for Items<'_> {
    type Error = TraceEnd;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, TraceEnd> {
        if self.has_failed {
            return Ok(None);
        }
        if let Some(left) = self.samples.checked_sub(1) {
            self.samples = left;
            return seed.deserialize(self.tracer.sampler()).map(Some);
        }
        if self.tracer.sample.is_some() {
            return Ok(None);
        }
        de::MapAccess::next_value_seed(self, seed).map(Some)
    }
}

impl<'de> de::MapAccess<'de> for Items<'_> {
    type Error = TraceEnd;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, TraceEnd> {
        let key = match self.keys.split_off_first() {
            _ if self.has_failed => return Ok(None),
            Some(key) => seed.deserialize(BorrowedStrDeserializer::new(key)),
            None if self.tracer.sample.is_some() => return Ok(None),
            None => seed.deserialize(self.tracer.sampler()),
        };
        self.note(key).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, TraceEnd> {
        let value = seed.deserialize(self.tracer);
        // On the path a run ends in an error, so a value means that the type has swallowed it.
        let value =
            value.and_then(|value| self.tracer.sample.map(|_| value).ok_or(TraceEnd::Refused));
        self.note(value)
    }
}

struct Variant<'t>(&'static str, Tracer<'t>);

impl<'de, 't> de::EnumAccess<'de> for Variant<'t> {
    type Error = TraceEnd;
    type Variant = Tracer<'t>;

    fn variant_seed<S: DeserializeSeed<'de>>(
        self,
        seed: S,
    ) -> Result<(S::Value, Tracer<'t>), TraceEnd> {
        let name = BorrowedStrDeserializer::<TraceEnd>::new(self.0);
        Ok((seed.deserialize(name)?, self.1))
    }
}

impl<'de> de::VariantAccess<'de> for Tracer<'_> {
    type Error = TraceEnd;

    fn unit_variant(self) -> Result<(), TraceEnd> {
        self.step::<()>(Expected::UnitVariant).map(drop)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, TraceEnd> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'de>>(self, size: usize, visitor: V) -> Result<V::Value, TraceEnd> {
        self.deserialize_tuple(size, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, TraceEnd> {
        self.deserialize_struct("", fields, visitor)
    }
}
