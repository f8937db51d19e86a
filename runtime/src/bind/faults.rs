//! Names a fault as the client spelled the value.

use std::fmt::Write;

use bumpalo::Bump;

use crate::bind::locate::Found;
use crate::bind::plan::binding::Binding;
use crate::decode::lists;
use crate::describe::{Source, names};
use crate::error::PendingFault;
use crate::request::{Node, Origin};
use crate::rules::{Finding, Step};

/// Clients choose the keys of maps, and a reply should not grow with them.
const LONGEST_KEY: usize = 128;

fn push_key(name: &mut String, key: &str) {
    if !name.is_empty() {
        name.push('.');
    }
    name.extend(key.chars().take(LONGEST_KEY));
}

fn push_step(name: &mut String, step: &Step) {
    match step {
        Step::Field(names) => push_key(name, names.first().copied().unwrap_or_default()),
        Step::Key(key) => push_key(name, key),
        Step::Index(index) => _ = write!(name, "[{index}]"),
        Step::Argument(_) => {}
    }
}

/// The name of a value that no client sent.
pub(crate) fn unsent(steps: &[Step]) -> String {
    let mut name = String::new();
    steps
        .iter()
        .rev()
        .for_each(|step| push_step(&mut name, step));
    name
}

/// Follows a finding's steps through what was sent, which shows its source, aliases and indexes.
pub(crate) fn fault<'r>(
    finding: Finding,
    binding: &Binding,
    found: Found<'r>,
    arena: &'r Bump,
) -> PendingFault {
    let Found {
        mut node,
        mut source,
        name,
    } = found;
    let mut name = name.to_owned();
    let has_aliases = finding
        .steps
        .iter()
        .any(|step| matches!(step, Step::Field([_, _, ..])));
    for (depth, step) in finding.steps.iter().rev().enumerate() {
        if let Some((_, own, header)) = binding
            .pinned
            .iter()
            .find(|(field, ..)| depth == 0 && step.is_named(field.name()))
        {
            // It is not inside the object, even if that was sent under a name.
            if *own != Source::Body {
                (source, name, node) = (*own, header.clone(), Node::Absent);
                continue;
            }
            source = *own;
        }
        // JSON has no other spelling to find, and is not cheap to search.
        if matches!(node, Node::Json(_)) && !has_aliases {
            node = Node::Absent;
        }
        if let Step::Index(index) = step {
            let numbered = if let Node::Map(entries) = node {
                lists::by_index(entries)
            } else {
                None
            };
            match numbered.as_ref().and_then(|items| items.get(*index)) {
                Some(entry) => _ = write!(name, "[{:.LONGEST_KEY$}]", entry.key),
                None => push_step(&mut name, step),
            }
            node = lists::nodes(node, None, arena)
                .nth(*index)
                .unwrap_or(Node::Absent);
            continue;
        }
        let entries = node.entries(arena).unwrap_or_default();
        let entry = entries.iter().find(|entry| step.is_named(entry.key));
        // A path variable is not inside the object that it fills a field of.
        if depth == 0
            && entry.is_some_and(|entry| entry.origin == Origin::Path)
            && source != Source::Path
        {
            (source, name) = (Source::Path, String::new());
        }
        match entry {
            Some(entry) => push_key(&mut name, entry.key),
            None => push_step(&mut name, step),
        }
        if depth == 0 {
            source = entry
                .and_then(|entry| entry.origin.source())
                .filter(|_| name_is_flat(found))
                .unwrap_or(source);
            if source == Source::Header && name_is_flat(found) {
                name = names::header(&name);
            }
        }
        node = entry.map_or(Node::Absent, |entry| entry.node);
    }
    if name.is_empty() {
        name = binding.names.first().cloned().unwrap_or_default();
    }
    PendingFault {
        source,
        name,
        message: finding.message,
    }
}

fn name_is_flat(found: Found<'_>) -> bool {
    found.name.is_empty()
}
