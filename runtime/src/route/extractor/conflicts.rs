//! Finds a name for which an extractor could check one value, and the method then use another.

use std::collections::BTreeSet;

use crate::bind::Binding;
use crate::describe::{Source, names};
use crate::request::carries_body;
use crate::route::Route;

/// One name that a function reads, and all that decides which value it gets.
struct Lookup<'r> {
    name: &'r str,
    /// Those that may have it, in order.
    sources: Vec<Source>,
    /// Every key that it answers to.
    spellings: BTreeSet<&'r str>,
    /// It is a field of an object that may be sent under a name of its own.
    may_be_nested: bool,
}

pub(in crate::route) fn conflicts(route: &Route, problems: &mut Vec<String>) {
    if route.extractors.all.is_empty() {
        return;
    }
    let of_method = lookups(route.function.plan.arguments(), route);
    for extractor in &route.extractors.all {
        for checked in lookups(extractor.function.plan.arguments(), route) {
            let shares_name = |used: &&Lookup<'_>| {
                let is_its =
                    |name: &&str| checked.spellings.iter().any(|own| names::same(own, name));
                used.spellings.iter().any(is_its)
            };
            if of_method
                .iter()
                .filter(shares_name)
                .any(|used| !used.agrees_with(&checked, route))
            {
                problems.push(format!(
                    "the extractor `{}` and the method could get different values for `{}`; give both the same source and the same `name`, and `flat` to a struct with that field, or rename one",
                    extractor.spec.name, checked.name
                ));
            }
        }
    }
}

impl Lookup<'_> {
    /// Whether the method, with this lookup, can get no value but the one that was `checked`.
    fn agrees_with(&self, checked: &Self, route: &Route) -> bool {
        let is_variable =
            |own: &Self| own.sources == [Source::Path] && is_variable(own.name, route);
        if is_variable(self) && is_variable(checked) {
            return names::same(self.name, checked.name);
        }
        // Within one source, two spellings with different values are a fault. Between two, the
        // first source would win for only one of the functions.
        let sees_same_keys = self.spellings == checked.spellings
            || (self.sources.len() == 1 && self.spellings.is_subset(&checked.spellings));
        self.sources == checked.sources
            && sees_same_keys
            && !(self.may_be_nested || checked.may_be_nested)
    }
}

fn is_variable(name: &str, route: &Route) -> bool {
    route
        .pattern
        .variables
        .iter()
        .any(|own| names::same(own, name))
}

fn lookups<'r>(bindings: &'r [Binding], route: &Route) -> Vec<Lookup<'r>> {
    let bindings = || {
        bindings
            .iter()
            .filter(|binding| !binding.sources.is_empty())
    };
    let mut all = Vec::new();
    for binding in bindings().filter(|binding| binding.may_be_named()) {
        let name = &binding.names[0];
        all.push(Lookup {
            name,
            sources: possible(&binding.sources, name, route),
            spellings: binding.names.iter().map(String::as_str).collect(),
            may_be_nested: false,
        });
    }
    // A field is not offered a path variable or a query key that an argument has, and so means
    // something else.
    let is_free = |field: &&&str| !bindings().any(|binding| binding.answers_to(field));
    for binding in bindings().filter(|binding| binding.may_be_flat()) {
        for name in binding.fields.names.iter().filter(is_free) {
            let mut pinned = binding.fields.pinned.iter();
            let pinned = pinned
                .find(|own| own.field.names.contains(name))
                .map(|own| own.source);
            let sources = pinned
                .as_ref()
                .map_or(&binding.sources[..], std::slice::from_ref);
            all.push(Lookup {
                name,
                sources: possible(sources, name, route),
                spellings: binding.fields.spellings(name).collect(),
                may_be_nested: binding.may_be_named()
                    && pinned.is_none_or(|own| own == Source::Body),
            });
        }
    }
    all
}

/// Those of `sources` that can give a value for `name` on this route.
fn possible(sources: &[Source], name: &str, route: &Route) -> Vec<Source> {
    let mut possible = Vec::new();
    for source in sources.iter().copied() {
        match source {
            Source::Path if is_variable(name, route) => return [possible, vec![source]].concat(),
            Source::Path if route.read_settings.tail.is_none() => {}
            Source::Body if !carries_body(&route.method) => {}
            _ => possible.push(source),
        }
    }
    possible
}
