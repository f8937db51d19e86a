//! For the fast path for text: which argument takes which name.

use super::binding::{Binding, RouteContext};
use crate::describe::{Source, TypeKind};
use crate::request::keys;

pub(crate) struct TextTargets {
    pub path: SourceTargets,
    pub query: SourceTargets,
    pub form: SourceTargets,
}

pub(crate) struct SourceTargets {
    /// Each name that an argument answers to.
    pub names: Vec<String>,
    /// For each of the names, that argument's place, unless it needs the general path.
    slots: Vec<Option<usize>>,
    pub others: OtherNames,
}

/// Who may want the names that no argument answers to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum OtherNames {
    Ignored,
    /// The plain struct at this place, none of whose fields is named like an argument.
    Struct(usize),
    /// Objects that only the general path can fill.
    General,
}

impl TextTargets {
    /// `None` if a value may go to more than one place.
    pub(super) fn of(bindings: &[Binding], context: &RouteContext<'_>) -> Option<Self> {
        let is_simple = |binding: &Binding| {
            binding.sources.is_empty()
                || (binding.is_from_client()
                    && binding.fields.pinned.is_empty()
                    && !binding.argument.merge
                    && !binding.is_whole_body()
                    && binding.names.iter().all(|name| keys::is_plain(name)))
        };
        if context.general_path_only
            || context.is_strict
            || context.precedence != [Source::Path, Source::Query, Source::Body]
            || !bindings.iter().all(is_simple)
        {
            return None;
        }
        Some(Self {
            path: SourceTargets::of(bindings, Source::Path)?,
            query: SourceTargets::of(bindings, Source::Query)?,
            form: SourceTargets::of(bindings, Source::Body)?,
        })
    }
}

impl SourceTargets {
    /// `None` if two arguments share a name.
    fn of(bindings: &[Binding], source: Source) -> Option<Self> {
        let mut names = Vec::new();
        let mut slots = Vec::new();
        let mut objects = Vec::new();
        for (place, binding) in bindings.iter().enumerate() {
            if !binding.sources.contains(&source) {
                continue;
            }
            for name in binding.names.iter().filter(|_| binding.may_be_named()) {
                if names.contains(name) {
                    return None;
                }
                names.push(name.clone());
                slots.push(binding.may_read_fast().then_some(place));
            }
            if binding.may_be_flat() || (source == Source::Path && binding.has_members()) {
                objects.push(place);
            }
        }
        let is_plain_struct = |object: &Binding| {
            matches!(object.ty.info.kind, TypeKind::Struct(_))
                && object.may_read_fast()
                && !object.is_optional()
                && !names.iter().any(|name| object.fields.has(name))
        };
        let others = match objects[..] {
            [] => OtherNames::Ignored,
            [only] if is_plain_struct(&bindings[only]) => OtherNames::Struct(only),
            _ => OtherNames::General,
        };
        Some(Self {
            names,
            slots,
            others,
        })
    }

    /// `None` if no argument answers to `key`, and `Some(None)` if one needs the general path.
    pub fn slot_of(&self, key: &str) -> Option<Option<usize>> {
        let mut targets = self.names.iter().zip(&self.slots);
        targets
            .find(|(name, _)| *name == key)
            .map(|(_, slot)| *slot)
    }
}
