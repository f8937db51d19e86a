//! Finds at mount a name for which an extractor could check one value, and the method use another.
//!
//! Sent values are also compared for each request, which is what makes a route safe. These checks tell
//! the author early, and they cover what a request does not show: options, rewrites and defaults.

use std::collections::BTreeSet;

use serde_json::Value;

use super::extractors::Planned;
use super::route::Route;
use crate::assumptions::{IntegerType, TypeKey};
use crate::bind::{Binding, DefaultValue, Name, NameKind, Plan};
use crate::describe::{FieldDefault, Reading, Rule, Source, TypeKind, names};
use crate::request::carries_body;

pub(super) fn conflicts(route: &Route, problems: &mut Vec<String>) {
    let method = route.rust_name();
    for extractor in &route.extractors.all {
        let checker = extractor.spec.name;
        for checked in NameUse::all_of(&extractor.function.plan) {
            for used in NameUse::all_of(&route.function.plan) {
                let name = &checked.name.spellings[0];
                if used.looks_elsewhere_than(&checked, route) {
                    problems.push(format!(
                        "the extractor `{checker}` and the method could get different values for `{name}`; give both the same source and the same `name`, and `flat` to a struct with that field, or rename one. A field has only one spelling, so beside a field the argument needs that spelling as its `name`. If the two are different values, give the method's argument the option `separate`"
                    ));
                }
                if !used.name.is_shared_with(checked.name) || used.is_beside_variable(route) {
                    continue;
                }
                if let Some(change) = used.change_missing_from(&checked, route) {
                    problems.push(format!(
                        "the extractor `{checker}` would check `{name}` without the `{change}` that `{method}` applies to it; give both that option, or use the extractor's value. If the two are different values, give the method's argument the option `separate`"
                    ));
                }
                if relies_on_its_inputs(extractor, route) && used.has_other_default_than(&checked) {
                    problems.push(format!(
                        "the extractor `{checker}` and `{method}` have different defaults for `{name}`; give both the same default, or use the extractor's value. If the two are different values, give the method's argument the option `separate`"
                    ));
                }
            }
        }
    }
}

/// Whether the extractor's value for a name can decide if the method runs.
fn relies_on_its_inputs(extractor: &Planned, route: &Route) -> bool {
    let all = &route.extractors.all;
    let mut fed = all.iter().flat_map(|other| other.function.uses());
    extractor.spec.can_refuse
        || !extractor.scoped.is_empty()
        || fed.any(|wanted| all[wanted.extractor].spec.id == extractor.spec.id)
}

/// An argument or a field that reads a name.
struct NameUse<'r> {
    name: &'r Name,
    binding: &'r Binding,
    plan: &'r Plan,
}

/// What an argument or a field gets if its name is not sent.
#[derive(PartialEq)]
enum Fallback {
    /// `None` or an empty list.
    Nothing,
    Value(String),
    /// The default that serde has for a field of this type.
    OfType(&'static str),
}

impl<'r> NameUse<'r> {
    fn all_of(plan: &'r Plan) -> impl Iterator<Item = Self> {
        let named = plan
            .names
            .iter()
            .filter(|name| name.kind != NameKind::AnyKey);
        named.map(move |name| Self {
            name,
            binding: &plan.bindings[name.place],
            plan,
        })
    }

    /// Whether the method, with this argument or field, has sources or spellings that `checked` lacks.
    fn looks_elsewhere_than(&self, checked: &Self, route: &Route) -> bool {
        let (keys, checked_keys) = (self.spellings(), checked.spellings());
        let is_shared = keys
            .iter()
            .any(|key| checked_keys.iter().any(|other| names::same(key, other)));
        // A whole body has a source of its own by design, and is compared for each request.
        if self.binding.is_whole_body()
            || !(is_shared && self.gets_sent_keys() && checked.gets_sent_keys())
        {
            return false;
        }
        let (sources, checked_sources) = (self.sources(route), checked.sources(route));
        let is_variable =
            |used: &Self, sources: &[Source]| sources == [Source::Path] && used.is_variable(route);
        if is_variable(self, &sources) && is_variable(checked, &checked_sources) {
            return !names::same(&self.name.spellings[0], &checked.name.spellings[0]);
        }
        // Within one source, two spellings with different values are a fault. Between two, the
        // first source would win for only one of the functions.
        let sees_same_keys =
            keys == checked_keys || (sources.len() == 1 && keys.is_subset(&checked_keys));
        sources != checked_sources
            || !sees_same_keys
            || self.may_be_nested()
            || checked.may_be_nested()
    }

    fn spellings(&self) -> BTreeSet<&'r str> {
        self.name.spellings.iter().map(String::as_str).collect()
    }

    /// A field is not offered a path variable or a query key that an argument has.
    fn gets_sent_keys(&self) -> bool {
        match self.name.kind {
            NameKind::Field => !self.is_beside_argument(),
            kind => kind == NameKind::Argument,
        }
    }

    fn is_beside_argument(&self) -> bool {
        let mut arguments = self.plan.arguments().iter();
        self.name.kind != NameKind::Argument
            && arguments.any(|other| other.answers_to(&self.name.spellings[0]))
    }

    fn is_beside_variable(&self, route: &Route) -> bool {
        self.is_beside_argument() && self.is_variable(route)
    }

    fn is_variable(&self, route: &Route) -> bool {
        let mut variables = route.pattern.variables.iter();
        variables.any(|variable| names::same(variable, &self.name.spellings[0]))
    }

    /// Whether the name is a field of an object that may be sent under a name of its own.
    fn may_be_nested(&self) -> bool {
        let pinned = self.name.field.and_then(|field| field.source);
        self.name.kind == NameKind::Field
            && self.binding.may_be_named()
            && pinned.is_none_or(|source| source == Source::Body)
    }

    /// The sources that can give the name a value on this route, in order.
    fn sources(&self, route: &Route) -> Vec<Source> {
        let mut possible = Vec::new();
        for source in self.name.sources.iter().copied() {
            match source {
                Source::Path if self.is_variable(route) => {
                    return [possible, vec![source]].concat();
                }
                Source::Path if route.read_settings.tail.is_none() => {}
                Source::Body if !carries_body(&route.method) => {}
                _ => possible.push(source),
            }
        }
        possible
    }

    /// An option or a rule with which this argument or field makes another value than the one that `checked` gets.
    fn change_missing_from(&self, checked: &Self, route: &Route) -> Option<String> {
        // A `parse` function into a type of its own is that type's way to be read.
        if self.parser().is_some() && self.parser() != checked.parser() && self.has_type_of(checked)
        {
            return Some("parse".into());
        }
        let changes = checked.changes(route);
        self.changes(route)
            .into_iter()
            .find(|change| !changes.contains(change))
    }

    fn parser(&self) -> Option<TypeKey> {
        self.binding.ty.parser
    }

    /// Whether this argument and `other` get the same type, inside any `Option` or `Vec`.
    fn has_type_of(&self, other: &Self) -> bool {
        let key = self.binding.ty.key.innermost();
        if other.name.kind == NameKind::Argument {
            let other = other.binding.ty.key.innermost();
            return key == other || (key.is_text() && other.is_text());
        }
        // Of a field, only the kind of its type is known.
        match other.innermost_kind() {
            TypeKind::Text | TypeKind::Any => key.is_text(),
            TypeKind::Integer => IntegerType::named(key.name()).is_some(),
            _ => false,
        }
    }

    fn innermost_kind(&self) -> TypeKind {
        let mut kind = match (self.name.kind, self.name.field) {
            (NameKind::Argument, _) => self.binding.ty.info.kind.clone(),
            (_, field) => field.map_or(TypeKind::Any, |field| (field.info)().kind),
        };
        while let TypeKind::List(item) = kind {
            kind = item.kind;
        }
        kind
    }

    /// The options and rules that make another value of the one that was sent.
    fn changes(&self, route: &Route) -> Vec<String> {
        let argument = &self.binding.argument;
        let (merge, reading, rules) = match (self.name.kind, self.name.field) {
            (NameKind::Argument, _) => (argument.merge, argument.reading, argument.rules.clone()),
            (_, Some(field)) => (false, field.reading, (field.rules)()),
            (_, None) => (false, Reading::PLAIN, Vec::new()),
        };
        let split = reading
            .split
            .map(|separator| format!("split = {separator:?}"));
        let may_hold_text = !matches!(
            self.innermost_kind(),
            TypeKind::Bool | TypeKind::Integer | TypeKind::Float | TypeKind::File
        );
        let is_unescaped = route.settings.escape_html && (reading.raw || argument.reading.raw);
        let options = [
            (is_unescaped && may_hold_text).then(|| "raw".into()),
            merge.then(|| "merge".into()),
            reading.json.then(|| "json".into()),
            split,
        ];
        let rewrites = rules.iter().flat_map(Rule::rewrites).map(String::from);
        options.into_iter().flatten().chain(rewrites).collect()
    }

    /// An argument or a field that needs a value has no default, as the method does not run without one.
    fn has_other_default_than(&self, checked: &Self) -> bool {
        matches!((self.fallback(), checked.fallback()), (Some(one), Some(other)) if one != other)
    }

    fn fallback(&self) -> Option<Fallback> {
        let (argument, ty) = (&self.binding.argument, &self.binding.ty);
        if self.name.kind != NameKind::Argument {
            let (field, info) = self.name.field.map(|field| (field, (field.info)()))?;
            let may_be_empty = info.option_depth > 0 || info.is_list();
            return match field.default {
                FieldDefault::Trait if may_be_empty => Some(Fallback::Nothing),
                FieldDefault::None => {
                    (may_be_empty || self.binding.is_optional()).then_some(Fallback::Nothing)
                }
                FieldDefault::Trait | FieldDefault::Other => Some(Fallback::OfType(ty.key.name())),
            };
        }
        let json = match argument.default {
            DefaultValue::None => {
                return (ty.info.option_depth > 0 || ty.info.is_list())
                    .then_some(Fallback::Nothing);
            }
            DefaultValue::Text(text) => return Some(Fallback::Value(text.into())),
            DefaultValue::Expression(Some(json)) => json.into(),
            DefaultValue::Expression(None) => argument.show_default?(),
        };
        Some(match serde_json::from_str(&json) {
            _ if json == "null" || json == "[]" => Fallback::Nothing,
            Ok(Value::String(text)) => Fallback::Value(text),
            _ => Fallback::Value(json),
        })
    }
}
