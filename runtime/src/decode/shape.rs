//! Follows the `Shape` that `derive(Validate)` describes, beside the value that is being read.

use super::convert;
use crate::describe::{Field, Shape, Tagging, TypeKind, Variant};
use crate::request::{Entry, keys};

/// What a member or an item is read as.
pub(super) enum Part {
    Field(&'static Field),
    Value(Shape),
}

/// The place of the variant that `text` names.
pub(crate) fn variant_named(variants: &'static [Variant], text: &str) -> Option<usize> {
    let names: Vec<_> = variants
        .iter()
        .flat_map(|variant| variant.names)
        .copied()
        .collect();
    let name = convert::variant_name(&names, text)?;
    variants
        .iter()
        .position(|variant| variant.names.contains(&name))
}

/// The place of the variant that the member `tag` names.
pub(crate) fn variant_tagged(
    variants: &'static [Variant],
    tag: &str,
    entries: &[Entry<'_>],
) -> Option<usize> {
    let entry = entries.iter().find(|entry| entry.key == tag)?;
    variant_named(variants, &entry.node.text()?)
}

/// The shape of an object once its tag, if it has one, is known.
pub(super) fn resolve(shape: Shape, entries: &[Entry<'_>]) -> Shape {
    match shape {
        Shape::Enum(Tagging::Internal(tag), variants) => variant_tagged(variants, tag, entries)
            .map_or(Shape::Opaque, |at| Shape::Struct(&variants[at])),
        shape => shape,
    }
}

/// What `key` is read as. `tags` are the entries that may hold an enum's tag.
pub(super) fn member(shape: Shape, key: &str, tags: &[Entry<'_>]) -> Option<Part> {
    let content = |variant| Part::Value(Shape::Struct(variant));
    match resolve(shape, tags) {
        Shape::Map(value) => Some(Part::Value(value())),
        Shape::Enum(Tagging::External, variants) => {
            variant_named(variants, key).map(|at| content(&variants[at]))
        }
        Shape::Enum(Tagging::Adjacent(tag, name), variants) if *name == key => {
            variant_tagged(variants, tag, tags).map(|at| content(&variants[at]))
        }
        Shape::Struct(object) => {
            let is_it = |field: &&Field| !field.flatten && field.names.contains(&key);
            match object.fields.iter().find(is_it) {
                Some(field) => Some(Part::Field(field)),
                None => object
                    .inline_fields()
                    .find_map(|field| flattened_member(field, key, tags)),
            }
        }
        _ => None,
    }
}

fn flattened_member(flattened: &Field, key: &str, tags: &[Entry<'_>]) -> Option<Part> {
    match (flattened.shape)() {
        // Without a shape, only its field names can tell that it does not take the key.
        Shape::Opaque => match (flattened.info)().kind {
            TypeKind::Struct(names) if !names.contains(&key) => None,
            _ => Some(Part::Value(Shape::Opaque)),
        },
        shape => member(shape, key, tags),
    }
}

/// The tags that reading an object of this shape may look for.
pub(super) fn tag_names(shape: Shape) -> Vec<&'static str> {
    fn collect(shape: Shape, found: &mut Vec<&'static str>) {
        match shape {
            Shape::Enum(Tagging::Internal(tag) | Tagging::Adjacent(tag, _), variants)
                if !found.contains(tag) =>
            {
                found.push(tag);
                for variant in variants {
                    collect(Shape::Struct(variant), found);
                }
            }
            Shape::Struct(object) => {
                for field in object.inline_fields() {
                    collect((field.shape)(), found);
                }
            }
            _ => {}
        }
    }
    let mut found = Vec::new();
    collect(shape, &mut found);
    found
}

/// What the item at `index` is read as.
pub(super) fn item(shape: Shape, index: usize) -> Option<Part> {
    match shape {
        Shape::List(item) => Some(Part::Value(item())),
        Shape::Tuple(items) => Some(Part::Value(items.get(index)?())),
        Shape::Struct(tuple) => tuple
            .fields
            .get(index)
            .filter(|field| field.names.is_empty())
            .map(Part::Field),
        _ => None,
    }
}

/// The named fields that an object of this shape has for sure, once its tags have chosen its variants.
pub(super) fn present_fields(shape: Shape, tags: &[Entry<'_>]) -> Vec<&'static Field> {
    let Shape::Struct(object) = resolve(shape, tags) else {
        return Vec::new();
    };
    let mut present = Vec::new();
    for field in object.fields {
        if !(field.flatten || object.transparent) {
            present.push(field);
        } else if (field.info)().option_depth == 0 {
            present.extend(present_fields((field.shape)(), tags));
        }
    }
    present
}

/// Whether an object of this shape may read `key`. It is true wherever the shape does not tell.
pub(crate) fn may_take(shape: Shape, key: &str, tags: &[Entry<'_>]) -> bool {
    let has_it = |names: &[&str]| names.iter().any(|name| keys::starts(key, name));
    let inline = |field: &Field| match ((field.shape)(), (field.info)().kind) {
        (Shape::Opaque, TypeKind::Struct(names)) => has_it(names),
        (shape, _) => may_take(shape, key, tags),
    };
    match shape {
        Shape::Enum(Tagging::Internal(tag), _) => {
            *tag == key || may_take(resolve(shape, tags), key, tags)
        }
        Shape::Enum(Tagging::Adjacent(tag, content), _) => has_it(&[tag, content]),
        Shape::Enum(Tagging::External, variants) => variant_named(variants, key).is_some(),
        Shape::Struct(object) if !object.is_opaque => {
            object
                .fields
                .iter()
                .any(|field| !field.flatten && has_it(field.names))
                || object.inline_fields().any(inline)
        }
        _ => true,
    }
}
