//! The objects of a message, which are all read in one pass over its text.
//!
//! Reading each level from the text of the level above would scan the arguments of a call three times.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use serde::Deserialize;
use serde::de::{Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::members::{Members, Text};

/// What has been sent where an object belongs.
#[derive(Default)]
pub(super) enum Sent<T> {
    /// The member is absent or `null`.
    #[default]
    Nothing,
    Object(T),
    Other,
}

impl<T: Default> Sent<T> {
    /// The object, which is empty if nothing was sent. It is `None` for a value of another type.
    pub fn or_empty(self) -> Option<T> {
        match self {
            Self::Nothing => Some(T::default()),
            Self::Object(object) => Some(object),
            Self::Other => None,
        }
    }
}

/// A member that has its own field stands in `members` as `null`, so that a repeated key still shows there.
#[derive(Default)]
pub(super) struct Message<'t> {
    pub members: Members<'t>,
    pub params: Sent<Params<'t>>,
}

/// The `params` of a [`Message`], which keeps its members in the same way.
#[derive(Default)]
pub(super) struct Params<'t> {
    pub members: Members<'t>,
    pub arguments: Sent<Members<'t>>,
    pub meta: Sent<Members<'t>>,
}

trait Object<'t>: Default {
    /// Reads the value of the member `key`.
    fn read<A: MapAccess<'t>>(&mut self, key: Cow<'t, str>, map: &mut A) -> Result<(), A::Error>;
}

impl<'t> Object<'t> for Members<'t> {
    fn read<A: MapAccess<'t>>(&mut self, key: Cow<'t, str>, map: &mut A) -> Result<(), A::Error> {
        self.0.push((key, map.next_value()?));
        Ok(())
    }
}

impl<'t> Object<'t> for Message<'t> {
    fn read<A: MapAccess<'t>>(&mut self, key: Cow<'t, str>, map: &mut A) -> Result<(), A::Error> {
        match &*key {
            "params" => self.params = map.next_value()?,
            _ => return self.members.read(key, map),
        }
        self.members.0.push((key, RawValue::NULL));
        Ok(())
    }
}

impl<'t> Object<'t> for Params<'t> {
    fn read<A: MapAccess<'t>>(&mut self, key: Cow<'t, str>, map: &mut A) -> Result<(), A::Error> {
        match &*key {
            "arguments" => self.arguments = map.next_value()?,
            "_meta" => self.meta = map.next_value()?,
            _ => return self.members.read(key, map),
        }
        self.members.0.push((key, RawValue::NULL));
        Ok(())
    }
}

impl<'t, T: Object<'t>> Deserialize<'t> for Sent<T> {
    fn deserialize<D: Deserializer<'t>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(SentVisitor(PhantomData))
    }
}

struct SentVisitor<T>(PhantomData<T>);

macro_rules! others {
    ($($visit:ident $type:ty),*) => {$(
        fn $visit<E>(self, _: $type) -> Result<Sent<T>, E> {
            Ok(Sent::Other)
        }
    )*};
}

impl<'t, T: Object<'t>> Visitor<'t> for SentVisitor<T> {
    type Value = Sent<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_map<A: MapAccess<'t>>(self, mut map: A) -> Result<Sent<T>, A::Error> {
        let mut object = T::default();
        while let Some(Text(key)) = map.next_key()? {
            object.read(key, &mut map)?;
        }
        Ok(Sent::Object(object))
    }

    fn visit_unit<E>(self) -> Result<Sent<T>, E> {
        Ok(Sent::Nothing)
    }

    fn visit_seq<A: SeqAccess<'t>>(self, items: A) -> Result<Sent<T>, A::Error> {
        IgnoredAny.visit_seq(items).map(|_| Sent::Other)
    }

    others!(visit_bool bool, visit_i64 i64, visit_u64 u64, visit_f64 f64, visit_str &str);
}
