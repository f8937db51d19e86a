//! Finds a name for which an extractor could check one value, and the method then use another.

use crate::bind::Binding;
use crate::describe::{Source, names};
use crate::request::carries_body;
use crate::route::Route;

/// One name that a function reads, and all that decides which value it gets.
struct Lookup<'r> {
    name: &'r str,
    /// Those that may have it, in order.
    sources: Vec<Source>,
    /// The other names that it answers to, beside its own in another case.
    aliases: Vec<&'r str>,
    /// It is a field of an object that may be sent under a name of its own.
    may_be_nested: bool,
}

pub(in crate::route) fn conflicts(route: &Route, problems: &mut Vec<String>) {
    if route.extractors.all.is_empty() {
        return;
    }
    let of_method = lookups(route.plan.arguments(), route);
    for extractor in &route.extractors.all {
        for checked in lookups(extractor.plan.arguments(), route) {
            let is_same = |name: &&str| names::same(name, checked.name);
            let shares_name = |used: &&Lookup<'_>| {
                is_same(&used.name)
                    || used.aliases.iter().any(is_same)
                    || checked
                        .aliases
                        .iter()
                        .any(|alias| names::same(alias, used.name))
            };
            if of_method
                .iter()
                .filter(shares_name)
                .any(|used| !used.agrees_with(&checked, route))
            {
                problems.push(format!(
                    "the extractor `{}` and the method could get different values for `{}`; give both the same source, and `flat` to a struct with that field, or rename one",
                    extractor.spec.name, checked.name
                ));
            }
        }
    }
}

impl Lookup<'_> {
    fn agrees_with(&self, other: &Self, route: &Route) -> bool {
        let is_variable =
            |own: &Self| own.sources == [Source::Path] && is_variable(own.name, route);
        names::same(self.name, other.name)
            && ((is_variable(self) && is_variable(other))
                || (self.sources == other.sources
                    && self.aliases == other.aliases
                    && !(self.may_be_nested || other.may_be_nested)))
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
    let bindings = || bindings.iter().filter(|binding| binding.is_from_client());
    let mut all = Vec::new();
    for binding in bindings().filter(|binding| binding.may_be_named()) {
        let name = &binding.names[0];
        all.push(Lookup {
            name,
            sources: possible(&binding.sources, name, route),
            aliases: binding.argument.aliases.clone(),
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
                aliases: binding
                    .fields
                    .spellings(name)
                    .filter(|own| own != name)
                    .collect(),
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
