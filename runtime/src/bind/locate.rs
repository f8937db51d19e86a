//! Finds an argument's value among a request's sources.

use bumpalo::collections::Vec as ArenaVec;

use super::plan::{Binding, Name};
use crate::decode::variant_name;
use crate::describe::{Source, TypeKind, names};
use crate::request::{Entry, Node, Origin, Sources, keys};

#[derive(Clone, Copy)]
pub(super) struct Found<'r> {
    pub node: Node<'r>,
    pub source: Source,
    /// The name as it was sent. Empty for a flat object and for a whole body.
    pub name: &'r str,
}

/// The value that an earlier function got for the name of a field.
#[derive(Clone, Copy)]
pub(super) struct CheckedField<'r> {
    pub binding: &'r Binding,
    pub name: &'r Name,
    pub earlier_name: &'r Name,
    pub entry: Entry<'r>,
}

impl CheckedField<'_> {
    /// Whether the object has a field for `key` that may be this one.
    fn is_alias(&self, key: &str) -> bool {
        self.binding.fields.has(key) && (self.name.is(key) || self.earlier_name.is(key))
    }
}

/// A request's sources as one route sees them.
pub(super) struct Locator<'s, 'r> {
    sources: &'s Sources<'r>,
    /// The names that chose the route, and are not for its arguments.
    reserved: &'static [&'static str],
    checked: &'s [CheckedField<'r>],
}

impl<'s, 'r> Locator<'s, 'r> {
    pub fn new(
        sources: &'s Sources<'r>,
        reserved: &'static [&'static str],
        checked: &'s [CheckedField<'r>],
    ) -> Self {
        Self {
            sources,
            reserved,
            checked,
        }
    }

    pub fn sources(&self) -> &'s Sources<'r> {
        self.sources
    }

    /// Whether a flat object gets just the keys that were sent, with none kept back or added.
    pub fn offers_keys_as_sent(&self) -> bool {
        self.reserved.is_empty() && self.checked.is_empty()
    }

    /// Whether there is plainly no value to look for, as all of the argument's sources are empty.
    pub fn has_nothing_for(&self, binding: &Binding) -> bool {
        let is_empty = |source: &Source| self.sources.is_empty(*source);
        !(binding.may_be_flat() || binding.is_whole_body() || self.sources.has_unnamed_body())
            && binding.sources.iter().all(is_empty)
    }

    /// The value under the argument's own name, from the first source that has it.
    pub fn named(&self, binding: &'r Binding) -> Option<Found<'r>> {
        if !binding.may_be_named() {
            return None;
        }
        let mut all = binding
            .sources
            .iter()
            .filter_map(|source| self.named_in(binding, *source));
        let first = all.next()?;
        if !binding.argument.merge {
            return Some(first);
        }
        let nodes = [first].into_iter().chain(all).map(|found| found.node);
        let nodes =
            ArenaVec::from_iter_in(nodes.filter(|node| !node.is_blank()), self.sources.arena);
        let node = Node::of_all(nodes.into_bump_slice());
        Some(Found { node, ..first })
    }

    /// Whether the path has the argument's whole value, so that no later source matters.
    pub fn is_in_path(&self, binding: &'r Binding) -> bool {
        binding.sources.first() == Some(&Source::Path)
            && !binding.argument.merge
            && self.named_in(binding, Source::Path).is_some()
    }

    /// Two spellings of a name count as that name sent twice.
    pub fn named_in(&self, binding: &'r Binding, source: Source) -> Option<Found<'r>> {
        if self.sources.is_empty(source) {
            return None;
        }
        self.search(binding, source)
    }

    fn search(&self, binding: &'r Binding, source: Source) -> Option<Found<'r>> {
        let mut spellings = binding.names.iter().filter_map(|name| {
            let mut node = self.sources.get(source, name)?;
            // `size.max` is another name, which must not keep `size` from a later source.
            if node.is_nested()
                && !binding.ty.info.may_be_object()
                && let Some((undotted, _)) = node.split_dotted(self.sources.arena)
            {
                node = Some(undotted).filter(|undotted| !matches!(undotted, Node::Absent))?;
            }
            Some(Found { node, source, name })
        });
        let mut found = spellings.next()?;
        // The app's own source may answer to any spelling, with one value.
        if !matches!(source, Source::Custom(_)) {
            for other in spellings {
                found.node = Node::Many(self.sources.arena.alloc([found.node, other.node]));
            }
        }
        Some(found)
    }

    /// A body that is, as a whole, the argument's value: JSON that is no object, or an XML root.
    pub fn whole_body(&self, binding: &'r Binding, is_sole: bool) -> Option<Found<'r>> {
        let source = Source::Body;
        if binding.is_whole_body() {
            return self.sources.json().map(|node| Found {
                node,
                source,
                name: "",
            });
        }
        let name = binding.names.first()?;
        let node = match self.sources.whole_body {
            Some(node) if is_sole => node,
            _ if !binding.may_be_flat() && binding.sources.contains(&Source::Body) => {
                self.sources.root(name)?
            }
            _ => return None,
        };
        Some(Found { node, source, name })
    }

    /// An object gathered field by field, each from the first source that has it.
    pub fn flat(&self, binding: &'r Binding) -> Found<'r> {
        // An arena never frees what a growing list leaves behind.
        let listed = binding
            .sources
            .iter()
            .map(|source| self.sources.entries(*source).len());
        let most = if binding.is_closed() { 0 } else { listed.sum() };
        let mut entries = ArenaVec::<Entry<'r>>::with_capacity_in(most, self.sources.arena);
        for source in binding.sources.iter().copied() {
            let earlier = spellings(binding, entries.iter().map(|entry| entry.key));
            let is_new = |entry: &Entry<'r>| earlier.binary_search(&entry.key).is_err();
            match source {
                Source::Path => entries.extend(self.path_fields(binding).filter(is_new)),
                Source::Query | Source::Body => {
                    let known = entries.len();
                    for entry in self.offered(binding, source) {
                        if is_new(&entry) {
                            entries.push(entry);
                        } else {
                            self.add_behind_dotted(binding, entry, known, &mut entries);
                        }
                    }
                }
                _ => entries.extend(self.looked_up(binding, source).filter(is_new)),
            }
        }
        self.pin(binding, &mut entries);
        for checked in self.checked {
            let is_filled = |spelling: &String| keys::find(&entries, spelling).is_some();
            if std::ptr::eq(checked.binding, binding)
                && !checked.name.spellings.iter().any(is_filled)
                && !entries.iter().any(|entry| checked.is_alias(entry.key))
            {
                entries.push(checked.entry);
            }
        }
        entries.retain(|entry| !binding.cancelled().contains(&entry.key));
        Found {
            node: Node::Map(entries.into_bump_slice()),
            source: binding.home,
            name: "",
        }
    }

    /// `later` has the key of one of the first `known` entries. If that has only keys such as
    /// `size.max` under it, it hides neither a `size` nor a field `size.min`.
    fn add_behind_dotted(
        &self,
        binding: &Binding,
        later: Entry<'r>,
        known: usize,
        entries: &mut ArenaVec<'r, Entry<'r>>,
    ) {
        let arena = self.sources.arena;
        let is_field = |name: &&str| keys::starts(later.key, name);
        let fields = || binding.fields.names.iter().copied().filter(is_field);
        if fields().next().is_none() {
            return;
        }
        for name in fields().filter(|name| *name != later.key) {
            if keys::find(&entries[..known], name).is_none()
                && let Some(node) = keys::find(&[later], name)
            {
                entries.push(Entry {
                    key: name,
                    node,
                    ..later
                });
            }
        }
        if let Some(earlier) = entries[..known]
            .iter_mut()
            .find(|entry| entry.key == later.key)
            && let Some((Node::Absent, _)) = earlier.node.split_dotted(arena)
            && later
                .node
                .text()
                .is_some_and(|text| !text.trim_start().starts_with('{'))
        {
            earlier.node = Node::Many(arena.alloc([earlier.node, later.node]));
        }
    }

    /// Whether an object that was sent under its name also has members from elsewhere.
    pub fn has_overlay(&self, binding: &'r Binding) -> bool {
        binding.has_members()
            && (!binding.fields.pinned.is_empty() || self.has_path_fields(binding))
    }

    /// The `members` of a named object, with the path's variables and pinned fields over them.
    pub fn overlay(&self, binding: &'r Binding, members: &[Entry<'r>]) -> Node<'r> {
        let variables = spellings(binding, self.path_fields(binding).map(|entry| entry.key));
        let kept = members
            .iter()
            .filter(|entry| variables.binary_search(&entry.key).is_err());
        let most = members.len() + variables.len() + binding.fields.pinned.len();
        let mut entries = ArenaVec::with_capacity_in(most, self.sources.arena);
        entries.extend(kept);
        entries.extend(self.path_fields(binding));
        self.pin(binding, &mut entries);
        Node::Map(entries.into_bump_slice())
    }

    pub fn has_path_fields(&self, binding: &'r Binding) -> bool {
        !self.sources.entries(Source::Path).is_empty() && self.path_fields(binding).next().is_some()
    }

    /// The path's entries that are left for an object's fields.
    fn path_fields(&self, binding: &'r Binding) -> impl Iterator<Item = Entry<'r>> {
        let is_left = |entry: &&Entry<'r>| {
            // `{_slug}` is ignored, unless a field has that very name.
            let is_ignored = entry.key.starts_with('_') && !binding.fields.has(entry.key);
            binding.takes_path_fields()
                && !is_ignored
                && !self.is_taken(binding, Source::Path, entry.key)
                && !binding.answers_to(entry.key)
        };
        let variables = self.sources.entries(Source::Path).iter().filter(is_left);
        variables.flat_map(|variable| {
            let keys = self.fields_for(binding, variable.key).into_iter().flatten();
            keys.map(|key| Entry {
                key,
                is_foreign: true,
                ..*variable
            })
        })
    }

    /// The fields that a path variable may fill. A struct that does not tell its fields is offered
    /// both spellings, so that the body cannot fill the one that it has.
    fn fields_for(&self, binding: &Binding, variable: &'r str) -> [Option<&'r str>; 2] {
        let mut fields = binding.fields.names.iter();
        if let Some(field) = fields.find(|field| names::same(field, variable)) {
            [Some(field), None]
        } else if binding.hides_fields() && variable.contains('_') {
            let camel = self.sources.arena.alloc_str(&names::camel(variable));
            [Some(variable), Some(camel)]
        } else if binding.is_closed() {
            [None, None]
        } else {
            [Some(variable), None]
        }
    }

    fn is_taken(&self, binding: &Binding, source: Source, key: &str) -> bool {
        binding.is_taken(source, key) || self.reserved.contains(&key)
    }

    /// The entries of the query or the body that a flat object is offered.
    pub fn offered(&self, binding: &'r Binding, source: Source) -> impl Iterator<Item = Entry<'r>> {
        let entries = self.sources.entries(source).iter();
        entries.filter_map(move |entry| self.offer(binding, source, *entry))
    }

    fn offer(&self, binding: &Binding, source: Source, mut entry: Entry<'r>) -> Option<Entry<'r>> {
        let key = entry.key;
        let is_taken = self.is_taken(binding, source, key);
        let is_secret = binding.is_credential(key) && !binding.fields.has(key);
        if (is_taken || is_secret) && source == Source::Query {
            return None;
        }
        let is_enum = matches!(binding.ty.info.kind, TypeKind::Enum { .. });
        // The key `event` may hold the field `event.id`.
        let starts = |field: &&str| keys::starts(key, field);
        let is_own = binding.fields.names.iter().any(starts)
            || (is_enum && variant_name(&binding.fields.names, key).is_some());
        // A query has keys for all sorts of things, unless the object is pinned to it.
        let is_shared_source = source == Source::Query && binding.sources != [Source::Query];
        entry.is_foreign =
            is_taken || is_shared_source || (!is_own && binding.is_neighbours_field(key));
        let is_offered = if is_own {
            true
        } else if binding.is_closed() {
            // Only for `deny_unknown_fields` to see.
            !entry.is_foreign && !is_enum && binding.is_from_client()
        } else {
            !self.reserved.contains(&key)
        };
        is_offered.then_some(entry)
    }

    /// The fields of a source that cannot be listed.
    fn looked_up(&self, binding: &'r Binding, source: Source) -> impl Iterator<Item = Entry<'r>> {
        binding.fields.names.iter().filter_map(move |field| {
            let node = match source {
                Source::Header => self.sources.get(source, &names::header(field)),
                _ => self.sources.get(source, field),
            };
            Some(Entry::new(field, node?, Origin::of(source)))
        })
    }

    /// A field that names its source is never filled from elsewhere.
    fn pin(&self, binding: &'r Binding, entries: &mut ArenaVec<'r, Entry<'r>>) {
        for pinned in &binding.fields.pinned {
            let (field, source) = (pinned.field, pinned.source);
            let is_its = |entry: &Entry<'r>| field.names.contains(&entry.key);
            // What the body holds for it may be inside the object, and so is there already.
            entries.retain(|entry| {
                !is_its(entry) || (source == Source::Body && entry.origin == Origin::Body)
            });
            if entries.iter().any(is_its) {
                continue;
            }
            let aliases = field.names.iter().skip(1).copied();
            let mut names = [pinned.name.as_str()].into_iter().chain(aliases);
            let mut node = names.find_map(|name| self.sources.get(source, name));
            if node.is_none() && source == Source::Path {
                let mut variables = self.sources.entries(Source::Path).iter();
                node = variables
                    .find(|entry| names::same(entry.key, &pinned.name))
                    .map(|entry| entry.node);
            }
            entries.extend(node.map(|node| Entry::new(field.name(), node, Origin::of(source))));
        }
    }
}

/// `keys` with all their aliases, so that an alias cannot get round precedence. Sorted.
fn spellings<'r>(binding: &Binding, keys: impl Iterator<Item = &'r str>) -> Vec<&'r str> {
    let mut all: Vec<_> = keys.flat_map(|key| binding.fields.spellings(key)).collect();
    all.sort_unstable();
    all
}
