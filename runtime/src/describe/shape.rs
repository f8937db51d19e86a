//! The structure of a `Validate` type, as its derive describes it.

use super::{Rule, Source, TypeInfo};
use crate::assumptions::TypeKey;

/// How sent text becomes a value: the options that arguments and fields share.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Reading {
    /// The separator that cuts text into a list.
    pub split: Option<&'static str>,
    /// The text is JSON.
    pub json: bool,
    /// The text is a moment, in this zone unless it names its own.
    pub timestamp: Option<&'static str>,
    /// Empty text in a query, a form or a multipart body is `null`.
    pub empty_as_null: bool,
    /// `Api::escape_html` leaves the text alone.
    pub raw: bool,
    /// The docs leave the value out.
    pub hidden: bool,
    /// The rule `not_null`. Only reading can tell `null` from nothing.
    pub not_null: Option<Wording>,
    /// The rule `required`. Only reading can tell an empty list from none.
    pub required: Option<Wording>,
    /// `#[rule(skip)]`: the rules of the value's own type do not run.
    pub skips_rules: bool,
}

/// The message and the code that the app has given to a rule which is judged as the value is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Wording {
    /// `message = "…"`.
    pub message: Option<&'static str>,
    /// `code = "…"`.
    pub code: Option<&'static str>,
}

impl Reading {
    /// No option set.
    pub const PLAIN: Self = Self {
        split: None,
        json: false,
        timestamp: None,
        empty_as_null: false,
        raw: false,
        hidden: false,
        not_null: None,
        required: None,
        skips_rules: false,
    };

    /// Whether the value may differ from what plain serde would read.
    pub(crate) fn converts(&self) -> bool {
        self.split.is_some() || self.json || self.timestamp.is_some()
    }

    /// Whether plain serde would read the value as it is meant.
    pub(crate) fn is_plain(&self) -> bool {
        !self.converts()
            && self.not_null.is_none()
            && self.required.is_none()
            && !self.empty_as_null
    }
}

/// Makes the value of `example = …`.
pub type Example = fn() -> serde_json::Value;

/// An example's JSON, or `null`, which is not shown, if it does not serialise.
pub fn example(value: impl serde::Serialize) -> serde_json::Value {
    serde_json::to_value(value).unwrap_or_default()
}

/// The structure of a type. `Option`, `Box` and the like have the shape of what they hold.
#[derive(Debug, Clone, Copy)]
pub enum Shape {
    /// A type that `Validate` does not look into.
    Opaque,
    /// Text that `Validate` can rewrite.
    Text,
    /// A list or set.
    List(fn() -> Shape),
    /// A map, with the shape of its values.
    Map(fn() -> Shape),
    /// A tuple.
    Tuple(&'static [fn() -> Shape]),
    /// A struct.
    Struct(&'static Variant),
    /// An enum.
    Enum(&'static Tagging, &'static [Variant]),
}

/// How serde tells an enum's variants apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tagging {
    /// `{"Variant": content}`.
    External,
    /// `{tag: "Variant", …fields}`.
    Internal(&'static str),
    /// `{tag: "Variant", content: …}`.
    Adjacent(&'static str, &'static str),
    /// By trying each. Reading cannot follow it.
    Untagged,
    /// Through another type. Reading cannot follow it.
    Opaque,
}

/// A struct, or one variant of an enum.
#[derive(Debug)]
pub struct Variant {
    /// serde's name for it, then its aliases.
    pub names: &'static [&'static str],
    /// Its Rust type, which tells shapes apart.
    pub type_key: fn() -> TypeKey,
    /// The fields that serde reads.
    pub fields: &'static [Field],
    /// It is read as its only field is.
    pub transparent: bool,
    /// serde's `deny_unknown_fields`.
    pub deny_unknown: bool,
    /// The app's own code reads it, so its fields are unknown.
    pub is_opaque: bool,
}

/// One field.
#[derive(Debug)]
pub struct Field {
    /// serde's name for it, then its aliases. Empty in a tuple.
    pub names: &'static [&'static str],
    /// Its doc comment.
    pub doc: &'static str,
    /// The only source that may fill it.
    pub source: Option<Source>,
    /// How its text is read.
    pub reading: Reading,
    /// serde's `flatten`.
    pub flatten: bool,
    /// serde's default for it.
    pub default: FieldDefault,
    /// What its `Deserialize` asks for.
    pub info: fn() -> TypeInfo,
    /// Its own structure.
    pub shape: fn() -> Shape,
    /// Its rules.
    pub rules: fn() -> Vec<Rule>,
    /// `example = …`.
    pub example: Option<Example>,
}

/// What serde gives a field that is not sent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FieldDefault {
    /// It has no default.
    None,
    /// The `Default` of its type.
    Trait,
    /// What a function gives, or the default of its container.
    Other,
}

impl Field {
    pub(crate) fn has_default(&self) -> bool {
        self.default != FieldDefault::None
    }

    pub(crate) fn name(&self) -> &'static str {
        self.names.first().copied().unwrap_or_default()
    }
}

impl Variant {
    /// The field that a newtype is read as.
    pub(crate) fn only_field(&self) -> Option<&'static Field> {
        self.fields.first().filter(|_| self.transparent)
    }

    /// The fields whose own members stand among this one's: flattened ones, or a newtype's.
    pub(crate) fn inline_fields(&self) -> impl Iterator<Item = &'static Field> {
        self.fields
            .iter()
            .filter(|field| field.flatten || self.transparent)
    }

    /// The named fields, with those of flattened structs in their place.
    pub(crate) fn named_fields(&self) -> Vec<&'static Field> {
        let mut named = Vec::new();
        for field in self.fields {
            if field.flatten || self.transparent {
                named.extend((field.shape)().named_fields());
            } else if !field.names.is_empty() {
                named.push(field);
            }
        }
        named
    }
}

impl Shape {
    /// The shape of a field that is not looked into.
    #[must_use]
    pub fn opaque() -> Self {
        Self::Opaque
    }

    pub(crate) fn may_have_rules(self) -> bool {
        !matches!(self, Self::Opaque | Self::Text)
    }

    /// The field that a newtype is read as.
    pub(crate) fn newtype_field(self) -> Option<&'static Field> {
        match self {
            Self::Struct(object) => object.only_field(),
            _ => None,
        }
    }

    /// A struct's named fields, flattened ones included.
    pub(crate) fn named_fields(self) -> Vec<&'static Field> {
        match self {
            Self::Struct(object) => object.named_fields(),
            _ => Vec::new(),
        }
    }

    /// Calls `visit` on every field at any depth, with whether it is at the top level.
    pub(crate) fn walk(self, visit: &mut dyn FnMut(&'static Field, bool)) {
        self.walk_from(true, &mut Vec::new(), visit);
    }

    fn walk_from(
        self,
        top: bool,
        seen: &mut Vec<(TypeKey, bool)>,
        visit: &mut dyn FnMut(&'static Field, bool),
    ) {
        let (variants, top) = match self {
            Self::Opaque | Self::Text => return,
            Self::List(inner) | Self::Map(inner) => return inner().walk_from(false, seen, visit),
            Self::Tuple(items) => {
                return items
                    .iter()
                    .for_each(|item| item().walk_from(false, seen, visit));
            }
            Self::Struct(object) => (std::slice::from_ref(object), top),
            Self::Enum(_, variants) => (variants, false),
        };
        let Some(first) = variants.first() else {
            return;
        };
        let identity = ((first.type_key)(), top);
        if seen.contains(&identity) {
            return;
        }
        seen.push(identity);
        for variant in variants {
            for field in variant.fields {
                visit(field, top);
                let inline = field.flatten || variant.transparent;
                (field.shape)().walk_from(top && inline, seen, visit);
            }
        }
    }
}
