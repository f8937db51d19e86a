//! What is known of the fields of an argument that is an object.

use super::argument::ArgumentType;
use crate::describe::{Field, Shape, Source, Tagging, TypeKind, names};

pub(crate) struct Fields {
    /// The names of its fields, or variants and tag, as far as they are known.
    pub names: Vec<&'static str>,
    /// Those that name their source.
    pub pinned: Vec<PinnedField>,
    /// The names of each field that has several.
    aliased: Vec<&'static [&'static str]>,
}

pub(crate) struct PinnedField {
    pub field: &'static Field,
    pub source: Source,
    /// The name to look up there.
    pub name: String,
}

impl Fields {
    pub(super) fn of(ty: &ArgumentType) -> Self {
        let described = ty.shape.named_fields();
        let all_names = described.iter().map(|field| field.names);
        let mut names = match ty.info.kind {
            TypeKind::Struct(names) => names.to_vec(),
            TypeKind::Enum {
                variants,
                data: true,
            } => variants.to_vec(),
            _ => all_names.clone().flatten().copied().collect(),
        };
        if let Shape::Enum(Tagging::Internal(tag) | Tagging::Adjacent(tag, _), _) = ty.shape {
            names.push(tag);
        }
        Self {
            names,
            pinned: described
                .iter()
                .copied()
                .filter_map(PinnedField::of)
                .collect(),
            aliased: all_names.filter(|names| names.len() > 1).collect(),
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.names.contains(&name)
    }

    pub fn pins(&self, source: Source) -> bool {
        self.pinned.iter().any(|pinned| pinned.source == source)
    }

    pub(super) fn are_all_pinned(&self) -> bool {
        let is_pinned = |name| {
            self.pinned
                .iter()
                .any(|pinned| pinned.field.names.contains(name))
        };
        !self.pinned.is_empty() && self.names.iter().all(is_pinned)
    }

    /// `key`, and the other names of the field that it is one of.
    pub fn spellings<'k>(&self, key: &'k str) -> impl Iterator<Item = &'k str> + use<'k> {
        let aliases = self.aliased.iter().find(|names| names.contains(&key));
        let aliases: &[&str] = aliases.copied().unwrap_or_default();
        aliases.iter().copied().chain([key])
    }
}

impl PinnedField {
    fn of(field: &'static Field) -> Option<Self> {
        let source = field.source?;
        let name = match source {
            Source::Header => names::header(field.name()),
            _ => field.name().into(),
        };
        Some(Self {
            field,
            source,
            name,
        })
    }
}
