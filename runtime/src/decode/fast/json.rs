//! Clean JSON straight into its type, in one pass of serde_json.
//!
//! It gives up on what serde_json alone would let through and the general path would not: a repeated
//! map key, an array for a struct, nesting past the limit, a variant name that is not exact, a key
//! that serde_json reserves, a number that would be rounded.

use std::cell::Cell;
use std::fmt;

use serde::de::value::UnitDeserializer;
use serde::de::{
    self, Deserialize, DeserializeSeed, Deserializer, EnumAccess, IgnoredAny, MapAccess, SeqAccess,
    VariantAccess, Visitor,
};

use super::failure;
use super::seen_keys::SeenKeys;
use super::skipped::Skipped;
use crate::assumptions::{
    is_double_option, is_serde_buffer, is_serde_json_token, is_serde_json_type, is_tag_and_buffer,
};
use crate::decode::key::Key;
use crate::decode::long_numbers;

thread_local! {
    /// A type that asked for anything got an `f64`, and may be a decimal that wanted all the digits.
    static HAS_OFFERED_FLOAT: Cell<bool> = const { Cell::new(false) };
}

/// The value that `text` starts with, and its length. It gives up if the value may count as absent.
pub(crate) fn read<'r, T: Deserialize<'r>>(
    text: &'r str,
    limits: Limits<'_>,
) -> Option<(T, usize)> {
    if text.starts_with('n') {
        return None;
    }
    let mut parser = serde_json::Deserializer::from_str(text);
    let value = failure::without_any(|| T::deserialize(Guarded(&mut parser, limits)))?;
    let length = parser.into_iter::<IgnoredAny>().byte_offset();
    let may_be_rounded = HAS_OFFERED_FLOAT.take() && long_numbers::may_be_in(&text[..length]);
    (!may_be_rounded).then_some((value, length))
}

/// The same for a text that holds nothing after its value.
#[inline]
pub(crate) fn read_all<'r, T: Deserialize<'r>>(text: &'r str, limits: Limits<'_>) -> Option<T> {
    if text.trim_ascii_start().starts_with('n') {
        return None;
    }
    let mut parser = serde_json::Deserializer::from_str(text);
    let mut value = failure::without_any(|| T::deserialize(Guarded(&mut parser, limits)));
    let may_be_rounded = HAS_OFFERED_FLOAT.take() && long_numbers::may_be_in(text);
    if may_be_rounded || parser.end().is_err() {
        value = None;
    }
    value
}

fn give_up<E: de::Error>() -> E {
    failure::record(E::custom(""))
}

/// What the fast path gives up on, beside what it always does.
#[derive(Clone, Copy)]
pub struct Limits<'w> {
    /// How many more containers may be entered.
    pub(crate) levels: usize,
    /// Keys of the outermost object.
    pub(crate) stop_keys: &'w [&'w str],
    /// Only the general path can audit a value that is skipped, or that serde buffers.
    pub(crate) is_strict: bool,
}

impl Limits<'_> {
    fn inside<E: de::Error>(self) -> Result<Limits<'static>, E> {
        let levels = self.levels.checked_sub(1).ok_or_else(give_up)?;
        Ok(Limits {
            levels,
            stop_keys: &[],
            is_strict: self.is_strict,
        })
    }
}

/// Wraps each of serde's roles in turn: deserializer, visitor, seed and access.
struct Guarded<'w, T>(T, Limits<'w>);

macro_rules! forward {
    (plain $($method:ident)*) => {$(
        fn $method<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, D::Error> {
            self.0.$method(visitor).inspect_err(failure::note)
        }
    )*};
    (wrapped $($method:ident($($parameter:ident: $type:ty),*))*) => {$(
        fn $method<V: Visitor<'r>>(self, $($parameter: $type,)* visitor: V) -> Result<V::Value, D::Error> {
            self.0.$method($($parameter,)* Guarded(visitor, self.1)).inspect_err(failure::note)
        }
    )*};
    (visits $($method:ident($($value:ident: $type:ty)?))*) => {$(
        fn $method<E: de::Error>(self, $($value: $type)?) -> Result<V::Value, E> {
            self.0.$method($($value)?)
        }
    )*};
}

impl<'r, D: Deserializer<'r>> Deserializer<'r> for Guarded<'_, D> {
    type Error = D::Error;

    forward!(plain deserialize_bool deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64
        deserialize_i128 deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64
        deserialize_u128 deserialize_f32 deserialize_f64 deserialize_char deserialize_str
        deserialize_string deserialize_unit deserialize_identifier);
    forward!(wrapped deserialize_option() deserialize_seq() deserialize_map()
        deserialize_unit_struct(name: &'static str) deserialize_tuple(length: usize)
        deserialize_tuple_struct(name: &'static str, length: usize));

    fn deserialize_any<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, D::Error> {
        if self.1.is_strict && (is_serde_buffer::<V::Value>() || is_tag_and_buffer::<V::Value>()) {
            return Err(give_up());
        }
        self.0
            .deserialize_any(Guarded(visitor, self.1))
            .inspect_err(failure::note)
    }

    fn deserialize_bytes<V: Visitor<'r>>(self, _: V) -> Result<V::Value, D::Error> {
        Err(give_up())
    }

    fn deserialize_byte_buf<V: Visitor<'r>>(self, _: V) -> Result<V::Value, D::Error> {
        Err(give_up())
    }

    fn deserialize_newtype_struct<V: Visitor<'r>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        // An upload and a `RawValue` ask this way, for something that only the general path has.
        if name.starts_with('$') {
            return Err(give_up());
        }
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_struct<V: Visitor<'r>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        self.0
            .deserialize_map(Struct(visitor, self.1))
            .inspect_err(failure::note)
    }

    fn deserialize_enum<V: Visitor<'r>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        self.0
            .deserialize_enum(name, variants, Enum(visitor, self.1, variants))
            .inspect_err(failure::note)
    }

    fn deserialize_ignored_any<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, D::Error> {
        if self.1.is_strict {
            return Err(give_up());
        }
        // serde_json's own way of skipping does not count levels.
        let skipped = self.0.deserialize_any(Skipped(self.1.levels));
        skipped.inspect_err(failure::note)?;
        visitor.visit_unit()
    }
}

impl<'r, V: Visitor<'r>> Visitor<'r> for Guarded<'_, V> {
    type Value = V::Value;

    fn expecting(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        Ok(())
    }

    forward!(visits visit_bool(value: bool) visit_i64(value: i64) visit_u64(value: u64)
        visit_str(value: &str) visit_borrowed_str(value: &'r str) visit_unit());

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<V::Value, E> {
        if !is_serde_json_type::<V::Value>() {
            HAS_OFFERED_FLOAT.set(true);
        }
        self.0.visit_f64(value)
    }

    fn visit_none<E: de::Error>(self) -> Result<V::Value, E> {
        if is_double_option::<V::Value>() {
            self.0.visit_some(UnitDeserializer::new())
        } else {
            self.0.visit_none()
        }
    }

    fn visit_some<D: Deserializer<'r>>(self, inner: D) -> Result<V::Value, D::Error> {
        self.0.visit_some(Guarded(inner, self.1))
    }

    fn visit_seq<A: SeqAccess<'r>>(self, items: A) -> Result<V::Value, A::Error> {
        self.0.visit_seq(Items {
            items,
            inside: self.1.inside()?,
            has_failed: false,
        })
    }

    fn visit_map<A: MapAccess<'r>>(self, members: A) -> Result<V::Value, A::Error> {
        let mut seen = SeenKeys::default();
        let is_plain = |key| seen.insert(key) && !is_serde_json_token(key);
        self.0.visit_map(Members::new(members, self.1, is_plain)?)
    }
}

impl<'r, S: DeserializeSeed<'r>> DeserializeSeed<'r> for Guarded<'_, S> {
    type Value = S::Value;

    fn deserialize<D: Deserializer<'r>>(self, inner: D) -> Result<S::Value, D::Error> {
        self.0.deserialize(Guarded(inner, self.1))
    }
}

/// serde_json does not move past an error, so after one the items end. Otherwise a visitor that
/// skips bad items would never stop.
struct Items<A> {
    items: A,
    inside: Limits<'static>,
    has_failed: bool,
}

impl<'r, A: SeqAccess<'r>> SeqAccess<'r> for Items<A> {
    type Error = A::Error;

    fn next_element_seed<S: DeserializeSeed<'r>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        if self.has_failed {
            return Ok(None);
        }
        self.items
            .next_element_seed(Guarded(seed, self.inside))
            .map_err(|error| {
                self.has_failed = true;
                failure::record(error)
            })
    }
}

/// Takes only an object. A struct finds its own repeated fields.
struct Struct<'w, V>(V, Limits<'w>);

impl<'r, V: Visitor<'r>> Visitor<'r> for Struct<'_, V> {
    type Value = V::Value;

    fn expecting(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        Ok(())
    }

    fn visit_map<A: MapAccess<'r>>(self, members: A) -> Result<V::Value, A::Error> {
        self.0.visit_map(Members::new(members, self.1, |_| true)?)
    }
}

struct Members<'w, A, F> {
    members: A,
    stop_keys: &'w [&'w str],
    inside: Limits<'static>,
    /// Is shown each key, and says whether to go on.
    on_key: F,
    has_failed: bool,
}

impl<'w, 'r, A: MapAccess<'r>, F: FnMut(&'r str) -> bool> Members<'w, A, F> {
    fn new(members: A, limits: Limits<'w>, on_key: F) -> Result<Self, A::Error> {
        Ok(Self {
            members,
            stop_keys: limits.stop_keys,
            inside: limits.inside()?,
            on_key,
            has_failed: false,
        })
    }
}

impl<'r, A: MapAccess<'r>, F: FnMut(&'r str) -> bool> MapAccess<'r> for Members<'_, A, F> {
    type Error = A::Error;

    fn next_key_seed<S: DeserializeSeed<'r>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        if self.has_failed {
            return Ok(None);
        }
        let key = match self.members.next_key::<&'r str>() {
            Ok(None) => return Ok(None),
            Ok(Some(key)) if !self.stop_keys.contains(&key) && (self.on_key)(key) => {
                seed.deserialize(Key::new(key))
            }
            _ => Err(give_up()),
        };
        key.map(Some).map_err(|error| {
            self.has_failed = true;
            failure::record(error)
        })
    }

    fn next_value_seed<S: DeserializeSeed<'r>>(&mut self, seed: S) -> Result<S::Value, A::Error> {
        self.members
            .next_value_seed(Guarded(seed, self.inside))
            .inspect_err(failure::note)
    }
}

/// Takes only exact variant names, lest `#[serde(other)]` get one in another letter case.
struct Enum<'w, T>(T, Limits<'w>, &'static [&'static str]);

impl<'r, V: Visitor<'r>> Visitor<'r> for Enum<'_, V> {
    type Value = V::Value;

    fn expecting(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        Ok(())
    }

    fn visit_enum<A: EnumAccess<'r>>(self, choice: A) -> Result<V::Value, A::Error> {
        self.0.visit_enum(Enum(choice, self.1, self.2))
    }
}

impl<'r, A: EnumAccess<'r>> EnumAccess<'r> for Enum<'_, A> {
    type Error = A::Error;
    type Variant = Guarded<'static, A::Variant>;

    fn variant_seed<S: DeserializeSeed<'r>>(
        self,
        seed: S,
    ) -> Result<(S::Value, Self::Variant), A::Error> {
        let (name, content) = self.0.variant::<&'r str>()?;
        if !self.2.contains(&name) || self.1.stop_keys.contains(&name) {
            return Err(give_up());
        }
        let variant = seed.deserialize(Key::<A::Error>::new(name))?;
        Ok((variant, Guarded(content, self.1.inside()?)))
    }
}

impl<'r, A: VariantAccess<'r>> VariantAccess<'r> for Guarded<'_, A> {
    type Error = A::Error;

    fn unit_variant(self) -> Result<(), A::Error> {
        self.0.unit_variant()
    }

    fn newtype_variant_seed<S: DeserializeSeed<'r>>(self, seed: S) -> Result<S::Value, A::Error> {
        self.0.newtype_variant_seed(Guarded(seed, self.1))
    }

    fn tuple_variant<V: Visitor<'r>>(
        self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, A::Error> {
        self.0.tuple_variant(length, Guarded(visitor, self.1))
    }

    fn struct_variant<V: Visitor<'r>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, A::Error> {
        self.0.struct_variant(fields, Struct(visitor, self.1))
    }
}
