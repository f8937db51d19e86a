//! Follows a type's `Shape` beside the value that is being read.

use crate::decode::convert;
use crate::decode::input::{Hint, Input};
use crate::describe::{Field, Shape, Tagging, TypeKind, Variant};
use crate::request::Entry;

/// What a key of an object is read as.
pub(crate) enum Member {
    Field(&'static Field),
    Value(Shape),
}

impl<'r> Input<'_, 'r> {
    pub(crate) fn shaped(mut self, shape: Shape) -> Self {
        self.shape = shape;
        // A newtype is read as its field. The bound stops a type that wraps only itself.
        for _ in 0..8 {
            let Shape::Struct(object) = self.shape else {
                break;
            };
            let Some(field) = object.only_field() else {
                break;
            };
            self.shape = (field.shape)();
            self.escape &= !field.reading.raw;
            if matches!(self.hint, Hint::None) {
                self.hint = Hint::Field(field.info);
            }
            if field.reading.converts() {
                self.reading = &field.reading;
            }
        }
        self
    }

    pub(crate) fn as_field(self, field: &'static Field) -> Self {
        let escape = self.escape && !field.reading.raw;
        Self {
            reading: &field.reading,
            hint: Hint::Field(field.info),
            escape,
            ..self
        }
        .shaped((field.shape)())
    }

    pub(crate) fn as_member(self, member: Option<Member>) -> Self {
        match member {
            Some(Member::Field(field)) => self.as_field(field),
            Some(Member::Value(shape)) => self.shaped(shape),
            None => self,
        }
    }
}

pub(crate) fn variant_named(variants: &'static [Variant], text: &str) -> Option<usize> {
    let names: Vec<_> = variants
        .iter()
        .flat_map(|variant| variant.names)
        .copied()
        .collect();
    let name = convert::variant(&names, text)?;
    variants
        .iter()
        .position(|variant| variant.names.contains(&name))
}

pub(crate) fn variant_tagged(
    variants: &'static [Variant],
    tag: &str,
    entries: &[Entry<'_>],
) -> Option<usize> {
    variant_named(
        variants,
        &entries.iter().find(|entry| entry.key == tag)?.node.text()?,
    )
}

/// The shape of an object once its tag, if it has one, is known.
pub(crate) fn resolve(shape: Shape, entries: &[Entry<'_>]) -> Shape {
    match shape {
        Shape::Enum(Tagging::Internal(tag), variants) => variant_tagged(variants, tag, entries)
            .map_or(Shape::Opaque, |at| Shape::Struct(&variants[at])),
        shape => shape,
    }
}

/// What `key` is read as. `tags` are the entries that may hold an enum's tag.
pub(crate) fn member(shape: Shape, key: &str, tags: &[Entry<'_>]) -> Option<Member> {
    let content = |variants: &'static [Variant], at: Option<usize>| {
        Some(Member::Value(Shape::Struct(&variants[at?])))
    };
    match resolve(shape, tags) {
        Shape::Map(value) => Some(Member::Value(value())),
        Shape::Enum(Tagging::External, variants) => content(variants, variant_named(variants, key)),
        Shape::Enum(Tagging::Adjacent(tag, name), variants) if *name == key => {
            content(variants, variant_tagged(variants, tag, tags))
        }
        Shape::Struct(object) => {
            let own = object
                .fields
                .iter()
                .find(|field| !field.flatten && field.names.contains(&key));
            let mut inner = object
                .fields
                .iter()
                .filter(|field| field.flatten || object.transparent);
            own.map(Member::Field).or_else(|| {
                inner.find_map(|field| match (field.shape)() {
                    // It may be the one that takes the key.
                    Shape::Opaque => match (field.info)().kind {
                        TypeKind::Struct(names) if !names.contains(&key) => None,
                        _ => Some(Member::Value(Shape::Opaque)),
                    },
                    shape => member(shape, key, tags),
                })
            })
        }
        _ => None,
    }
}

/// The tag names that reading `shape` may look for.
pub(crate) fn tags(shape: Shape, found: &mut Vec<&'static str>) {
    match shape {
        Shape::Enum(Tagging::Internal(tag) | Tagging::Adjacent(tag, _), variants)
            if !found.contains(tag) =>
        {
            found.push(tag);
            variants
                .iter()
                .for_each(|variant| tags(Shape::Struct(variant), found));
        }
        Shape::Struct(object) => {
            let inner = object
                .fields
                .iter()
                .filter(|field| field.flatten || object.transparent);
            inner.for_each(|field| tags((field.shape)(), found));
        }
        _ => {}
    }
}

/// What the item at `index` is read as.
pub(crate) fn item(shape: Shape, index: usize) -> Option<Member> {
    match shape {
        Shape::List(item) => Some(Member::Value(item())),
        Shape::Tuple(items) => Some(Member::Value(items.get(index)?())),
        Shape::Struct(tuple) => tuple
            .fields
            .get(index)
            .filter(|field| field.names.is_empty())
            .map(Member::Field),
        _ => None,
    }
}
