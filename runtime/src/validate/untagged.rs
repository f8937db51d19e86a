//! Finds the variant of an `untagged` enum that a value was meant for, to name its faults.

use crate::describe::{Shape, Tagging, TypeKind, Variant};
use crate::request::{Node, by_index};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Text, a number or a boolean.
    Scalar,
    List,
    Object,
}

/// The place of the variant that takes this kind of value, if there is just one.
pub(super) fn only_variant_for(node: Node<'_>, variants: &[Variant]) -> Option<usize> {
    let sent = match node {
        _ if node.is_blank() => return None,
        Node::Json(raw) if raw.starts_with('[') => Kind::List,
        Node::Json(raw) if raw.starts_with('{') => Kind::Object,
        Node::Map(entries) if by_index(entries).is_some() => Kind::List,
        Node::Map(_) | Node::Element(_) => Kind::Object,
        Node::List(_) | Node::Many(_) => Kind::List,
        _ => Kind::Scalar,
    };
    let mut fitting = (0..variants.len()).filter(|place| takes(&variants[*place], sent));
    fitting.next().filter(|_| fitting.next().is_none())
}

fn takes(variant: &Variant, sent: Kind) -> bool {
    let Some(field) = variant.only_field() else {
        return variant
            .fields
            .first()
            .is_some_and(|first| match first.names {
                [] if !first.flatten => sent == Kind::List,
                _ => sent == Kind::Object,
            });
    };
    match ((field.info)().kind, (field.shape)()) {
        (TypeKind::List(_) | TypeKind::Tuple, _) => sent == Kind::List,
        (TypeKind::Struct(_) | TypeKind::OpenStruct | TypeKind::Map, _)
        | (_, Shape::Enum(Tagging::Internal(_) | Tagging::Adjacent(..), _)) => sent == Kind::Object,
        (TypeKind::Enum { data: true, .. }, _) => sent != Kind::List,
        (TypeKind::Any, _) => true,
        _ => sent == Kind::Scalar,
    }
}
