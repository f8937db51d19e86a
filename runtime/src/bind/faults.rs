//! Names each fault as the client spelled the value.

use bumpalo::Bump;

use super::general::Filler;
use super::locate::Found;
use super::plan::{Binding, Plan};
use super::slot::{Filled, Slots};
use crate::describe::{Source, names};
use crate::error::{FaultName, Finding, PendingFault, Step};
use crate::request::{Entry, Items, Node, Origin, by_index};

/// The faults in the order of the arguments, each once.
pub(super) fn name_all<'r>(
    mut findings: Vec<Finding>,
    plan: &'r Plan,
    filler: &Filler<'_, 'r>,
    slots: &Slots<'_, 'r>,
) -> Vec<PendingFault> {
    let mut faults = Vec::new();
    for (place, binding) in plan.bindings.iter().enumerate() {
        let is_its = |finding: &mut Finding| finding.steps.last() == Some(&Step::Argument(place));
        let mut sent = None;
        for mut finding in findings.extract_if(.., is_its) {
            finding.steps.pop();
            // Common parameters have no slot, and are always flat.
            let filled = slots.get(place).map_or(Filled::Flat, |slot| slot.filled());
            let sent = *sent.get_or_insert_with(|| filler.sent(place, filled));
            let fault = name(finding, binding, sent, filler.arena());
            if !faults.iter().any(|earlier| fault.repeats(earlier)) {
                faults.push(fault);
            }
        }
    }
    faults
}

/// Follows a finding's steps through what was sent, which shows its source, aliases and indexes.
fn name<'r>(finding: Finding, binding: &Binding, sent: Found<'r>, arena: &'r Bump) -> PendingFault {
    let mut trail = Trail {
        node: sent.node,
        source: sent.source,
        name: FaultName(sent.name.to_owned()),
        arena,
    };
    let has_aliases = finding.has_aliases();
    for (depth, step) in finding.steps.iter().rev().enumerate() {
        // JSON has no other spelling to find, and is not cheap to search.
        if matches!(trail.node, Node::Json(_)) && !has_aliases {
            trail.node = Node::Absent;
        }
        match step {
            Step::Index(index) => trail.enter_item(*index),
            _ if depth == 0 => trail.enter_top_field(step, binding, sent.name.is_empty()),
            _ => trail.enter_member(step, trail.member(step)),
        }
    }
    let FaultName(mut name) = trail.name;
    if name.is_empty() {
        // No client has seen the name of an argument that is read flat.
        if binding.is_whole_body()
            || matches!(finding.message.built_in_code(), "invalid" | "missing")
        {
            return PendingFault::of_source(flat_source(sent), finding.message);
        }
        // It does tell which object a rule was about.
        name.clone_from(&binding.names[0]);
    }
    PendingFault::new(trail.source, name, finding.message)
}

/// Where a flat object was sent: the query if all of it came from there.
fn flat_source(sent: Found<'_>) -> Source {
    match sent.node {
        Node::Map(entries @ [_, ..])
            if entries.iter().all(|entry| entry.origin == Origin::Query) =>
        {
            Source::Query
        }
        Node::Map(entries) if entries.iter().any(|entry| entry.origin == Origin::Body) => {
            Source::Body
        }
        _ => sent.source,
    }
}

/// How far a finding has been followed.
struct Trail<'r> {
    node: Node<'r>,
    source: Source,
    name: FaultName,
    arena: &'r Bump,
}

impl<'r> Trail<'r> {
    /// The second item of `a[3]=x&a[7]=y` is `a[7]`.
    fn enter_item(&mut self, index: usize) {
        let numbered = match self.node {
            Node::Map(entries) => by_index(entries),
            _ => None,
        };
        match numbered.as_ref().and_then(|items| items.get(index)) {
            Some(entry) => self.name.push_index(entry.key),
            None => self.name.push_index(index),
        }
        let item = Items::of(self.node, None, self.arena).nth(index);
        self.node = item.unwrap_or(Node::Absent);
    }

    fn member(&self, step: &Step) -> Option<Entry<'r>> {
        let entries = self.node.entries(self.arena)?;
        entries
            .iter()
            .copied()
            .find(|entry| step.is_named(entry.key))
    }

    fn enter_member(&mut self, step: &Step, member: Option<Entry<'r>>) {
        match member {
            Some(entry) => self.name.push_key(entry.key),
            None => self.name.push(step),
        }
        self.node = member.map_or(Node::Absent, |entry| entry.node);
    }

    /// The fields of an argument's own object may each come from another source.
    fn enter_top_field(&mut self, step: &Step, binding: &Binding, is_flat: bool) {
        let mut pinned = binding.fields.pinned.iter();
        if let Some(pinned) = pinned.find(|pinned| step.is_named(pinned.field.name())) {
            self.source = pinned.source;
            // It is not inside the object, even if that was sent under a name.
            if pinned.source != Source::Body {
                self.name = FaultName(pinned.name.clone());
                self.node = Node::Absent;
                return;
            }
        }
        let member = self.member(step);
        let origin = member.map(|entry| entry.origin);
        // Nor is a path variable.
        if origin == Some(Origin::Path) && self.source != Source::Path {
            self.source = Source::Path;
            self.name = FaultName::default();
        }
        self.enter_member(step, member);
        if is_flat {
            self.source = origin.and_then(Origin::source).unwrap_or(self.source);
            if self.source == Source::Header {
                self.name = FaultName(names::header(&self.name.0));
            }
        }
    }
}
