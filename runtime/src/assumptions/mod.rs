//! All that this crate relies on and that Rust, serde and actix do not promise: the text of
//! `type_name`, serde's error texts and private names, one hidden method of actix's router, and the way
//! to learn the limit of a `PayloadConfig`. Each has a test here that fails when it changes.

mod payload_limit;

use std::any::type_name;
use std::borrow::Cow;

use actix_web::dev::ServiceRequest;

pub(crate) use self::payload_limit::payload_limit;

/// Adds a path variable that no pattern has matched. actix hides `Path::add_static` from its docs.
pub(crate) fn add_path_variable(request: &mut ServiceRequest, name: &'static str, value: String) {
    request.match_info_mut().add_static(name, value);
}

/// Tells types apart where `TypeId` cannot be had, because they may borrow from the request.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct TypeKey(&'static str);

impl TypeKey {
    /// The key of `T`.
    #[must_use]
    pub fn of<T: ?Sized>() -> Self {
        Self(type_name::<T>())
    }

    /// The key of a type that cannot be named, such as a function's.
    pub(crate) fn of_value<T>(_: &T) -> Self {
        Self::of::<T>()
    }

    /// The type's full name, to show it.
    pub(crate) fn name(self) -> &'static str {
        self.0
    }

    /// Whether it is the wrapper around a field with `deserialize_with` or `with`.
    pub(crate) fn is_with_function(self) -> bool {
        let wrapper = type_name::<WithFunction<()>>().trim_end_matches("()>");
        self.0.contains("::__DeserializeWith") || self.0.starts_with(wrapper)
    }

    /// Whether it is, or holds, a `Value` or a `RawValue` of serde_json.
    pub(crate) fn mentions_json_value(self) -> bool {
        self.0.contains(type_name::<serde_json::Value>()) || self.mentions_raw_json()
    }

    /// Whether it is, or holds, a `RawValue` of serde_json.
    pub(crate) fn mentions_raw_json(self) -> bool {
        self.0.contains(type_name::<serde_json::value::RawValue>())
    }

    /// Whether it is one of the standard library's types for text.
    pub(crate) fn is_text(self) -> bool {
        let all = [
            Self::of::<String>(),
            Self::of::<&String>(),
            Self::of::<&str>(),
            Self::of::<Box<str>>(),
            Self::of::<Cow<'_, str>>(),
        ];
        all.contains(&self)
    }

    /// Whether it is the generic type `Sample`, with any type arguments.
    pub(crate) fn is_instance_of<Sample>(self) -> bool {
        let generic = |name: &'static str| name.split_once('<').map(|(generic, _)| generic);
        generic(self.0).is_some_and(|name| Some(name) == generic(type_name::<Sample>()))
    }

    /// The type inside its `Option`s and `Vec`s.
    pub(crate) fn innermost(self) -> Self {
        let is_wrapper = self.is_instance_of::<Option<()>>() || self.is_instance_of::<Vec<()>>();
        let inside = self
            .0
            .split_once('<')
            .and_then(|(_, rest)| rest.strip_suffix('>'));
        inside
            .filter(|_| is_wrapper)
            .map_or(self, |inside| Self(inside).innermost())
    }
}

/// Whether `T` is an `Option<Option<_>>`. serde reads both layers from one `null` without saying so.
pub(crate) fn is_double_option<T>() -> bool {
    let sample = type_name::<Option<Option<u8>>>();
    type_name::<T>().starts_with(&sample[..sample.len() - "u8>>".len()])
}

/// Whether `T` is `&str`, which cannot take text that had to be unescaped unless it is kept for it.
pub(crate) fn is_borrowed_str<T>() -> bool {
    type_name::<T>() == type_name::<&str>()
}

/// Whether `T` is one of serde_json's own types, which know best how it keeps a number.
pub(crate) fn is_serde_json_type<T>() -> bool {
    type_name::<T>().starts_with("serde_json::")
}

/// Marks a value that a user's function has read, as serde's own wrapper does.
pub(crate) struct WithFunction<T>(pub T);

/// Whether `T` is an integer type, or a `NonZero` of one.
#[cfg(feature = "dates")]
pub(crate) fn is_integer<T>() -> bool {
    let non_zero = type_name::<std::num::NonZero<u8>>().trim_end_matches("u8>");
    IntegerType::named(type_name::<T>()).is_some() || type_name::<T>().starts_with(non_zero)
}

/// Whether `T` is the private type in which serde buffers a value before it knows the real one.
pub(crate) fn is_serde_buffer<T>() -> bool {
    let name = type_name::<T>();
    name.starts_with("serde") && name.contains("::Content")
}

/// Whether `T` is the pair of a tag and a buffer, which an internally tagged enum starts with.
pub(crate) fn is_tag_and_buffer<T>() -> bool {
    let name = type_name::<T>();
    name.starts_with('(') && name.contains(", serde") && name.contains("::Content")
}

/// Whether serde_json keeps this name for itself. As the name of a newtype it asks for a `RawValue`.
/// As the key of an object it would make a `Value` parse the member's text.
pub(crate) fn is_serde_json_token(name: &str) -> bool {
    name.starts_with("$serde_json")
}

/// Whether this is serde's error for a value that fits no variant of an untagged enum.
pub(crate) fn is_untagged_mismatch(error: &str) -> bool {
    error.starts_with("data did not match any variant")
}

/// Whether a visitor with this description makes a value of its own from text, as a UUID or a
/// decimal does. It is not one of serde's, nor one that takes any value.
pub(crate) fn parses_text(description: &str) -> bool {
    Expectation::of(description) == Expectation::Other && !description.starts_with("any ")
}

/// What a visitor wanted, read from the description that it gives to `Error::invalid_type`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Expectation {
    Bool,
    Integer(IntegerType),
    Float,
    String,
    List,
    Object,
    /// A visitor that serde did not write.
    Other,
}

impl Expectation {
    pub fn of(description: &str) -> Self {
        match description {
            "a boolean" => Self::Bool,
            "f32" | "f64" => Self::Float,
            "a string" | "a borrowed string" => Self::String,
            "a sequence" => Self::List,
            "a map" => Self::Object,
            _ if description.starts_with("struct ") || description.contains(" enum ") => {
                Self::Object
            }
            _ => IntegerType::named(description).map_or(Self::Other, Self::Integer),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct IntegerType {
    pub is_signed: bool,
    pub bits: u32,
}

impl IntegerType {
    /// The type that is called `u8`, `i64` and so on.
    pub fn named(name: &str) -> Option<Self> {
        let bits = match name.strip_prefix(['i', 'u'])? {
            "size" => usize::BITS,
            bits => bits.parse().ok().filter(|bits| (8..=128).contains(bits))?,
        };
        let is_signed = name.starts_with('i');
        Some(Self { is_signed, bits })
    }
}

#[cfg(test)]
mod tests;
