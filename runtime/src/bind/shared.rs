//! Holds two functions of one request to the same sent value for a name that both read.
//!
//! Say an extractor has taken `team_id` from `?teamId=1`, and the method has a flat struct with a
//! field `team_id`. Before the method is bound, the extractor's binder is asked what it was given for
//! that name. A field that would stay empty then gets that value. After the method is bound, its own
//! binder is asked the same question, and another answer is a fault.
//!
//! Both answers come from the general path's own lookup, so no way of finding a value is left out.

use std::collections::HashMap;

use bumpalo::Bump;

use super::general::Filler;
use super::plan::{Name, NameKind, NameType, Plan};
use super::slot::Filled;
use crate::describe::Source;
use crate::error::{Message, PendingFault};
use crate::request::{Entry, Items, Node, Origin, keys};

/// What a function was given for a name.
#[derive(Clone, Copy)]
pub(super) struct SentValue<'r> {
    /// The key that it was sent under.
    pub key: &'r str,
    node: Node<'r>,
    source: Source,
    variable: Variable,
}

/// What a value has to do with a path variable of its name.
#[derive(Clone, Copy, PartialEq)]
enum Variable {
    None,
    /// It is that variable's value.
    Is,
    /// It is a field beside an argument that takes the variable, and so means something else.
    Beside,
}

/// A name that an earlier function has read too.
pub(super) struct Shared<'r> {
    pub name: &'r Name,
    pub earlier_name: &'r Name,
}

impl<'r> Shared<'r> {
    pub fn all_of(plan: &'r Plan, earlier: &'r Plan) -> impl Iterator<Item = Self> {
        earlier.names.iter().flat_map(move |earlier_name| {
            let names = plan
                .names
                .iter()
                .filter(|name| name.is_shared_with(earlier_name));
            names.map(move |name| Self { name, earlier_name })
        })
    }

    pub fn is_field(&self) -> bool {
        matches!(self.name.kind, NameKind::Field | NameKind::PossibleField)
    }

    pub fn is_between_maps(&self) -> bool {
        self.name.kind == NameKind::AnyKey && self.earlier_name.kind == NameKind::AnyKey
    }

    /// The entry that the field gets if nothing else fills it, from what the `earlier` function was given.
    pub fn entry_for_field(&self, earlier: &[SentValue<'r>]) -> Option<Entry<'r>> {
        // A variable fills every field that it is meant for.
        let is_usable = |given: &&SentValue<'r>| {
            !matches!(given.node, Node::Absent)
                && given.variable == Variable::None
                && self.name.sources.contains(&given.source)
        };
        let given = earlier.iter().find(is_usable)?;
        Some(Entry {
            is_foreign: true,
            ..Entry::new(
                &self.name.spellings[0],
                given.node,
                Origin::of(given.source),
            )
        })
    }

    /// The fault, if `later` has another value than the `earlier` function had.
    pub fn fault(
        &self,
        later: &[SentValue<'r>],
        earlier: &[SentValue<'r>],
        arena: &'r Bump,
    ) -> Option<PendingFault> {
        // Two maps are compared key by key.
        let group = |given: &SentValue<'r>| {
            if self.is_between_maps() {
                given.key
            } else {
                ""
            }
        };
        let mut earlier: Vec<_> = earlier.iter().collect();
        earlier.sort_by_key(|given| group(given));
        let (one, other) = later.iter().find_map(|one| {
            let start = earlier.partition_point(|other| group(other) < group(one));
            let mut others = earlier[start..]
                .iter()
                .take_while(|other| group(other) == group(one));
            Some((one, *others.find(|other| self.differ(one, other, arena))?))
        })?;
        let (sent, message) = match (one.node, other.node) {
            (Node::Absent, _) => (other, not_seen_by(self.name)),
            (_, Node::Absent) => (one, not_seen_by(self.earlier_name)),
            _ => (one, Message::new("duplicate")),
        };
        Some(PendingFault::new(sent.source, sent.key.into(), message))
    }

    fn differ(&self, one: &SentValue<'r>, other: &SentValue<'r>, arena: &'r Bump) -> bool {
        let is_separate = matches!(
            (one.variable, other.variable),
            (Variable::Is, Variable::Beside) | (Variable::Beside, Variable::Is)
        );
        // To a scalar, `size=1&size=1&size.max=2` is just 1.
        let has_scalar = [self.name, self.earlier_name]
            .iter()
            .any(|name| name.form == NameType::Scalar);
        let as_scalar = |name: &Name, node: Node<'r>| {
            let node = node
                .split_dotted(arena)
                .map_or(node, |(undotted, _)| undotted);
            node.single()
                .filter(|_| name.form != NameType::List)
                .unwrap_or(node)
        };
        let is_same_scalar = || {
            is_same_value(
                as_scalar(self.name, one.node),
                as_scalar(self.earlier_name, other.node),
                arena,
            )
        };
        !(is_separate
            || is_same_value(one.node, other.node, arena)
            || (has_scalar && is_same_scalar()))
    }
}

/// The message for a value that was sent where the function with `name` does not look.
fn not_seen_by(name: &Name) -> Message {
    let sources: Vec<_> = name.sources.iter().map(|source| source.name()).collect();
    Message::new("duplicate.elsewhere")
        .with("key", name.spellings.first().map_or("", String::as_str))
        .with("sources", sources.join("/"))
}

/// What the argument that reads `name` was given for it, where another function calls it `other`.
pub(super) fn sent_values<'r>(
    filler: &Filler<'_, 'r>,
    name: &'r Name,
    other: &Name,
    filled: Filled,
) -> Vec<SentValue<'r>> {
    let binding = &filler.plan().bindings[name.place];
    let found = filler.offered(name.place, filled);
    let mut variables = filler.sources().variables().map(|(key, _)| key);
    let variable = variables.find(|key| name.is(key) || other.is(key));
    let given = |key: &'r str, node, source| {
        let is_field = matches!(name.kind, NameKind::Field | NameKind::PossibleField);
        let variable = match variable {
            Some(_) if source == Source::Path => Variable::Is,
            Some(key) if is_field && binding.is_taken(Source::Path, key) => Variable::Beside,
            _ => Variable::None,
        };
        SentValue {
            key,
            node,
            source,
            variable,
        }
    };
    if name.kind == NameKind::Argument && !found.name.is_empty() {
        return vec![given(found.name, found.node, found.source)];
    }
    let members = filler.members(name.place, found);
    let source_of = |entry: &Entry<'r>| match found.name {
        name if name.is_empty() || entry.origin != Origin::Body => {
            entry.origin.source().unwrap_or(found.source)
        }
        _ => found.source,
    };
    if name.kind == NameKind::AnyKey {
        let is_wanted = |entry: &&Entry<'r>| {
            !binding.fields.has(entry.key)
                && (other.kind == NameKind::AnyKey || other.is(entry.key))
        };
        let wanted = members.iter().filter(is_wanted);
        return wanted
            .map(|entry| given(entry.key, entry.node, source_of(entry)))
            .collect();
    }
    // Without `Validate`, serde does not tell which of a struct's names are aliases of one field.
    let aliases = binding
        .fields
        .names
        .iter()
        .copied()
        .filter(|key| name.is(key) || other.is(key));
    let mut all: Vec<_> = name
        .spellings
        .iter()
        .map(String::as_str)
        .chain(aliases)
        .filter_map(|key| {
            let entry = members.iter().find(|entry| keys::starts(entry.key, key))?;
            Some(given(key, keys::find(&members, key)?, source_of(entry)))
        })
        .collect();
    if all.is_empty() && name.kind != NameKind::PossibleField {
        all.push(given(&name.spellings[0], Node::Absent, Source::Body));
    }
    all
}

/// Whether two values say the same, whatever their formats: the path's `7` is the JSON number 7.
fn is_same_value<'r>(one: Node<'r>, other: Node<'r>, arena: &'r Bump) -> bool {
    let is_list = |node| match node {
        Node::Json(raw) => raw.starts_with('['),
        node => matches!(node, Node::Many(_) | Node::List(_)),
    };
    let text = |node: Node<'r>| match node {
        Node::Json(word @ ("true" | "false")) => Some(word.into()),
        node => node.text(),
    };
    match (one, other) {
        (Node::Json(one), Node::Json(other)) if one == other => return true,
        (Node::File(one), Node::File(other)) => return std::ptr::eq(one, other),
        (Node::Absent | Node::Undecodable | Node::Irregular, _) | (_, Node::Absent) => {
            return std::mem::discriminant(&one) == std::mem::discriminant(&other);
        }
        _ => {}
    }
    if is_list(one) || is_list(other) {
        let mut others = Items::of(other, None, arena);
        let is_next = |item| {
            others
                .next()
                .is_some_and(|other| is_same_value(item, other, arena))
        };
        return Items::of(one, None, arena).all(is_next) && others.next().is_none();
    }
    match (one.entries(arena), other.entries(arena)) {
        (Some(one), Some(other)) => {
            let others: HashMap<_, _> = other.iter().map(|entry| (entry.key, entry.node)).collect();
            let is_there = |entry: &Entry<'r>| {
                let other = others.get(entry.key);
                other.is_some_and(|other| is_same_value(entry.node, *other, arena))
            };
            one.len() == other.len() && one.iter().all(is_there)
        }
        (None, None) => text(one).is_some_and(|one| text(other) == Some(one)),
        _ => false,
    }
}
