//! Finds an argument's value among a request's sources.

use bumpalo::collections::Vec as ArenaVec;

use crate::bind::plan::binding::Binding;
use crate::decode::convert;
use crate::describe::{Source, TypeKind, names};
use crate::request::{Entry, Node, Origin, Sources};

#[derive(Clone, Copy)]
pub(crate) struct Found<'r> {
    pub node: Node<'r>,
    pub source: Source,
    /// The name as it was sent. Empty for a flat object.
    pub name: &'r str,
}

/// A request's sources as one route sees them.
pub(crate) struct Finder<'s, 'r> {
    pub sources: &'s Sources<'r>,
    /// Names that chose the route, and are not for it to judge.
    pub reserved: &'static [&'static str],
}

impl<'r> Finder<'_, 'r> {
    /// The value under the argument's own name, from the first source that has it.
    #[inline(always)]
    pub fn named(&self, binding: &'r Binding) -> Option<Found<'r>> {
        if !binding.by_name {
            return None;
        }
        if binding.argument.merge {
            return self.merged(binding);
        }
        binding
            .sources
            .iter()
            .find_map(|source| self.named_in(binding, *source))
    }

    #[cold]
    fn merged(&self, binding: &'r Binding) -> Option<Found<'r>> {
        let all: Vec<_> = binding
            .sources
            .iter()
            .filter_map(|source| self.named_in(binding, *source))
            .collect();
        let nodes = all
            .iter()
            .map(|found| found.node)
            .filter(|node| !node.is_blank());
        let node =
            Node::of_all(ArenaVec::from_iter_in(nodes, self.sources.arena).into_bump_slice());
        Some(Found {
            node,
            ..*all.first()?
        })
    }

    /// Two spellings of a name count as that name sent twice.
    #[inline]
    pub fn named_in(&self, binding: &'r Binding, source: Source) -> Option<Found<'r>> {
        self.sources
            .may_have(source, binding.sieve)
            .then(|| self.search(binding, source))?
    }

    #[inline(always)]
    fn search(&self, binding: &'r Binding, source: Source) -> Option<Found<'r>> {
        if let [name] = &binding.names[..] {
            return self
                .sources
                .get(source, name)
                .map(|node| Found { node, source, name });
        }
        self.search_spellings(binding, source)
    }

    fn search_spellings(&self, binding: &'r Binding, source: Source) -> Option<Found<'r>> {
        let mut found: Option<Found<'r>> = None;
        for name in &binding.names {
            let Some(node) = self.sources.get(source, name) else {
                continue;
            };
            found = Some(match found {
                None if matches!(source, Source::Custom(_)) => {
                    return Some(Found { node, source, name });
                }
                None => Found { node, source, name },
                Some(first) => Found {
                    node: Node::Many(self.sources.arena.alloc([first.node, node])),
                    ..first
                },
            });
        }
        found
    }

    /// A body that is, as a whole, the argument's value.
    pub fn whole_body(&self, binding: &'r Binding, is_sole: bool) -> Option<Found<'r>> {
        let name = binding.names.first()?;
        let root = || {
            self.sources
                .root(name)
                .filter(|_| !binding.flat && binding.sources.contains(&Source::Body))
        };
        let node = self.sources.whole_body.filter(|_| is_sole).or_else(root)?;
        Some(Found {
            node,
            source: Source::Body,
            name,
        })
    }

    pub fn is_taken(&self, binding: &Binding, source: Source, key: &str) -> bool {
        binding
            .taken
            .iter()
            .any(|(own, name)| *own == source && name == key)
            || self.reserved.contains(&key)
    }

    /// The fields that a path variable may fill. A struct that does not tell its fields is offered
    /// both spellings, so that the body cannot fill the one that it has.
    fn fields_for(&self, binding: &Binding, variable: &'r str) -> [Option<&'r str>; 2] {
        match binding
            .fields
            .iter()
            .find(|field| names::same(field, variable))
        {
            Some(field) => [Some(field), None],
            None if binding.hides_fields() && variable.contains('_') => [
                Some(variable),
                Some(self.sources.arena.alloc_str(&names::camel(variable))),
            ],
            None => [(!binding.is_closed()).then_some(variable), None],
        }
    }

    /// The path's entries that are left for an object's fields.
    pub fn path_fields(&self, binding: &'r Binding) -> impl Iterator<Item = Entry<'r>> {
        let entries = self
            .sources
            .entries(Source::Path)
            .iter()
            .filter(|_| binding.sources.contains(&Source::Path));
        entries
            .filter(|entry| {
                !self.is_taken(binding, Source::Path, entry.key) && !binding.answers_to(entry.key)
            })
            .filter(|entry| !entry.key.starts_with('_') || binding.fields.contains(&entry.key))
            .flat_map(|entry| {
                self.fields_for(binding, entry.key)
                    .into_iter()
                    .flatten()
                    .map(|key| Entry {
                        key,
                        is_foreign: true,
                        ..*entry
                    })
            })
    }

    #[inline]
    pub fn has_path_fields(&self, binding: &'r Binding) -> bool {
        !self.sources.entries(Source::Path).is_empty() && self.path_fields(binding).next().is_some()
    }

    /// The entries of the query or the body that a flat object is offered.
    pub fn offered(&self, binding: &'r Binding, source: Source) -> impl Iterator<Item = Entry<'r>> {
        let judges = source == Source::Body || binding.sources == [Source::Query];
        let is_enum = matches!(binding.ty.info.kind, TypeKind::Enum { .. });
        self.sources
            .entries(source)
            .iter()
            .filter_map(move |entry| {
                let is_start = |field: &&str| {
                    field
                        .strip_prefix(entry.key)
                        .is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
                };
                let is_taken = self.is_taken(binding, source, entry.key);
                if is_taken && source == Source::Query {
                    return None;
                }
                let is_own = binding.fields.iter().any(is_start)
                    || (is_enum && convert::variant(&binding.fields, entry.key).is_some());
                let is_foreign = is_taken || (!is_own && binding.foreign.contains(&entry.key));
                let offered = match (is_own, binding.is_closed()) {
                    (true, _) => true,
                    (false, true) => judges && !is_foreign && !is_enum && binding.is_data(),
                    (false, false) => !self.reserved.contains(&entry.key),
                };
                offered.then_some(Entry {
                    is_foreign: is_foreign || !judges,
                    ..*entry
                })
            })
    }

    /// An object gathered field by field, each from the first source that has it.
    pub fn flat(&self, binding: &'r Binding) -> &'r [Entry<'r>] {
        if let Some(entries) = self.only_entries(binding) {
            return entries;
        }
        let mut entries = ArenaVec::<Entry<'r>>::new_in(self.sources.arena);
        for source in binding.sources.iter().copied() {
            let mut earlier: Vec<_> = entries
                .iter()
                .flat_map(|entry| self.aliases(binding, entry.key))
                .collect();
            earlier.sort_unstable();
            let is_new = |entry: &Entry<'r>| earlier.binary_search(&entry.key).is_err();
            match source {
                Source::Path => entries.extend(self.path_fields(binding).filter(is_new)),
                Source::Query | Source::Body => {
                    entries.extend(self.offered(binding, source).filter(is_new))
                }
                _ => entries.extend(self.looked_up(binding, source).filter(is_new)),
            }
        }
        self.pin(binding, &mut entries);
        entries.retain(|entry| !binding.cancelled.contains(&entry.key));
        entries.into_bump_slice()
    }

    /// The usual case, which needs no copy: one source has anything, and all of it is offered.
    #[inline]
    fn only_entries(&self, binding: &'r Binding) -> Option<&'r [Entry<'r>]> {
        let is_alone =
            binding.pinned.is_empty() && binding.foreign.is_empty() && self.reserved.is_empty();
        let body = self.sources.entries(Source::Body);
        let fits = is_alone
            && binding.is_data()
            && matches!(binding.ty.info.kind, TypeKind::Struct(_))
            && binding.sources.contains(&Source::Body)
            && binding
                .sources
                .iter()
                .all(|source| matches!(source, Source::Path | Source::Query | Source::Body))
            && self.sources.entries(Source::Query).is_empty()
            && !self.has_path_fields(binding)
            && (binding.taken.is_empty()
                || body
                    .iter()
                    .all(|entry| !self.is_taken(binding, Source::Body, entry.key)));
        fits.then_some(body)
    }

    /// All names of the field that `key` is one of, so that an alias cannot get round precedence.
    fn aliases(&self, binding: &Binding, key: &'r str) -> impl Iterator<Item = &'r str> + use<'r> {
        let names = binding
            .aliased
            .iter()
            .find(|names| names.contains(&key))
            .copied()
            .unwrap_or_default();
        names.iter().copied().chain([key])
    }

    /// The fields of a source that cannot be listed.
    fn looked_up(&self, binding: &'r Binding, source: Source) -> impl Iterator<Item = Entry<'r>> {
        binding.fields.iter().filter_map(move |field| {
            let node = match source {
                Source::Header => self.sources.get(source, &names::header(field)),
                _ => self.sources.get(source, field),
            };
            Some(Entry::new(field, node?, Origin::Elsewhere))
        })
    }

    /// A field that names its source is never filled from elsewhere.
    fn pin(&self, binding: &'r Binding, entries: &mut ArenaVec<'r, Entry<'r>>) {
        for (field, source, name) in &binding.pinned {
            entries.retain(|entry| {
                !field.names.contains(&entry.key)
                    || (*source == Source::Body && entry.origin == Origin::Body)
            });
            if entries.iter().any(|entry| field.names.contains(&entry.key)) {
                continue;
            }
            let variable = || {
                self.sources
                    .entries(Source::Path)
                    .iter()
                    .find(|entry| names::same(entry.key, name))
                    .map(|entry| entry.node)
            };
            let mut names = [name.as_str()]
                .into_iter()
                .chain(field.names.iter().skip(1).copied());
            let node = names
                .find_map(|name| self.sources.get(*source, name))
                .or_else(|| variable().filter(|_| *source == Source::Path));
            entries.extend(node.map(|node| Entry::new(field.name(), node, Origin::of(*source))));
        }
    }

    /// The members of a named object, with the path's variables and pinned fields over them.
    /// `None` if there is nothing to add.
    pub fn overlaid(
        &self,
        binding: &'r Binding,
        sent: impl FnOnce() -> Option<Vec<Entry<'r>>>,
    ) -> Option<Node<'r>> {
        if !binding.has_members() || (binding.pinned.is_empty() && !self.has_path_fields(binding)) {
            return None;
        }
        let mut entries = ArenaVec::from_iter_in(sent()?, self.sources.arena);
        let mut names: Vec<_> = self
            .path_fields(binding)
            .flat_map(|variable| self.aliases(binding, variable.key))
            .collect();
        names.sort_unstable();
        entries.retain(|entry| names.binary_search(&entry.key).is_err());
        entries.extend(self.path_fields(binding));
        self.pin(binding, &mut entries);
        Some(Node::Map(entries.into_bump_slice()))
    }
}
