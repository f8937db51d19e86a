//! Reads the fields of a struct or of one variant one by one, to find all of their faults.

use super::collections::check_items_alone;
use super::diagnose::{Diagnose, FirstFault, ItemRules, Read, follow_first_fault, report_failure};
use super::inner_rules::InnerRules;
use crate::decode::{self, DecodeError, Input, ListItems, Place};
use crate::describe::{Field, TypeKind, Variant};
use crate::error::{Finding, MOST_FAULTS, Message, Step};
use crate::request::{Entry, Node, keys};
use crate::rules::Report;

/// The sent fields of a struct or of one variant.
pub struct Fields<'a, 'r> {
    input: Input<'a, 'r>,
    variant: usize,
    object: &'static Variant,
    /// The members, if the fields have names.
    entries: Vec<Entry<'r>>,
    /// The items, if they have none.
    items: Vec<Input<'a, 'r>>,
    first_fault: FirstFault<'a>,
}

impl<'a, 'r> Fields<'a, 'r> {
    /// `tag` is a member that names the variant, and so is no field.
    pub(super) fn new(
        input: Input<'a, 'r>,
        variant: usize,
        object: &'static Variant,
        tag: Option<&str>,
        first_fault: FirstFault<'a>,
    ) -> Result<Self, DecodeError> {
        let mut fields = Self {
            input,
            variant,
            object,
            entries: Vec::new(),
            items: Vec::new(),
            first_fault,
        };
        if object.transparent && tag.is_none() {
            // Its field is read from the value itself.
        } else if object.transparent || object.fields.iter().all(|field| !field.names.is_empty()) {
            let names = object.fields.iter().flat_map(|field| field.names);
            let names: Vec<_> = names.copied().collect();
            fields.input = input.with_place(Place::Value);
            fields.entries = decode::struct_entries(&fields.input, &names)?.into_owned();
            fields.entries.retain(|entry| Some(entry.key) != tag);
        } else {
            fields.items = ListItems::new(input)?.take(object.fields.len()).collect();
        }
        Ok(fields)
    }

    /// Which variant was sent; 0 for a struct.
    #[must_use]
    pub fn variant(&self) -> usize {
        self.variant
    }

    /// Reads the field at `index`, or reports why it does not bind. `default` is serde's.
    pub fn read<T>(
        &self,
        index: usize,
        read: Option<Read<'r, T>>,
        default: Option<fn() -> T>,
        inner_rules: &InnerRules<T>,
        item_rules: Option<ItemRules<T>>,
        report: &mut Report,
    ) -> Option<T> {
        let field = self.object.fields.get(index)?;
        let input = self.input_of(index, field)?;
        let diagnose = inner_rules.diagnose();
        let mark = report.mark();
        let leads_here = |step: &Step| field.names.iter().any(|name| step.is_named(name));
        let value = if follow_first_fault(diagnose, input, self.first_fault, leads_here, report) {
            None
        } else {
            read_alone(input, field, read, default, diagnose, report)
        };
        if let (Some(read), Some(rules), None) = (read, item_rules, &value) {
            check_items_alone(input, read, rules, mark, report);
        }
        match field.names {
            _ if field.flatten || self.object.transparent => {}
            [] => report.in_item(mark, index),
            names => report.in_field(mark, names),
        }
        value
    }

    fn input_of(&self, index: usize, field: &'static Field) -> Option<Input<'a, 'r>> {
        let input = if self.object.transparent && self.entries.is_empty() {
            return Some(self.newtype_input(field));
        } else if field.flatten || self.object.transparent {
            self.flattened_input(field)?
        } else if field.names.is_empty() {
            match self.items.get(index) {
                Some(item) => item.with_place(Place::Value),
                None => self.input.child(Node::Absent),
            }
        } else {
            self.named_input(field)
        };
        Some(input.for_field(field))
    }

    /// A newtype's field keeps the options of the field that holds the newtype, unless it has its own.
    fn newtype_input(&self, field: &'static Field) -> Input<'a, 'r> {
        let inner = self.input.for_field(field);
        if field.reading.is_plain() {
            inner.with_reading(self.input.reading())
        } else {
            inner
        }
    }

    fn flattened_input(&self, field: &'static Field) -> Option<Input<'a, 'r>> {
        // serde makes a flattened `Option` `None` whatever is wrong inside it.
        if (field.info)().option_depth > 0 {
            return None;
        }
        let mut rest = self.entries.clone();
        rest.retain(|entry| self.is_left_for(field, entry.key));
        for entry in &mut rest {
            entry.is_foreign = true;
        }
        Some(
            self.input
                .child(Node::Map(self.input.arena().alloc_slice_copy(&rest))),
        )
    }

    /// A field that was sent under two of its names was sent twice.
    fn named_input(&self, field: &Field) -> Input<'a, 'r> {
        let mut sent = self
            .entries
            .iter()
            .filter(|entry| field.names.contains(&entry.key));
        match (sent.next(), sent.next()) {
            (None, _) => self.input.child(Node::Absent),
            (Some(entry), None) => self.input.member(entry),
            (Some(one), Some(other)) => {
                let both = Node::Many(self.input.arena().alloc([one.node, other.node]));
                self.input.member(one).with_node(both)
            }
        }
    }

    /// Whether a flattened field gets `key`: a struct its own fields, a map what no other takes.
    fn is_left_for(&self, flattened: &'static Field, key: &str) -> bool {
        // `None` for a field that takes whatever is left.
        let takes = |field: &'static Field| match (field.info)().kind {
            _ if !field.flatten && !self.object.transparent => Some(field.names.contains(&key)),
            TypeKind::Struct(names) => Some(names.iter().any(|name| keys::starts(key, name))),
            TypeKind::Enum { variants, .. } => Some(variants.contains(&key)),
            _ => None,
        };
        let is_left = || {
            self.object
                .fields
                .iter()
                .all(|field| takes(field) != Some(true))
        };
        takes(flattened).unwrap_or_else(is_left)
    }

    /// Puts the faults since `mark` in the order of the fields, and adds the unknown keys.
    pub(super) fn finish(&self, mark: usize, report: &mut Report) {
        let fields = self.object.fields;
        report.findings[mark..].sort_by_key(|finding| {
            let is_in = |field: &Field| field.names.iter().any(|name| finding.is_in(name));
            fields.iter().position(is_in).unwrap_or(fields.len())
        });
        if !self.object.deny_unknown || self.object.inline_fields().next().is_some() {
            return;
        }
        let is_unknown = |entry: &&Entry<'r>| {
            !entry.is_foreign && fields.iter().all(|field| !field.names.contains(&entry.key))
        };
        for entry in self.entries.iter().filter(is_unknown).take(MOST_FAULTS) {
            report.push(Finding {
                steps: vec![Step::Key(entry.key.into())],
                message: Message::new("unknown_field"),
            });
        }
    }
}

/// `default` is the function of the field's default, if it has one and that is known.
fn read_alone<'r, T>(
    mut input: Input<'_, 'r>,
    field: &Field,
    read: Option<Read<'r, T>>,
    default: Option<fn() -> T>,
    diagnose: Diagnose,
    report: &mut Report,
) -> Option<T> {
    let mut outcome = read.map(|read| read(input));
    let counts_as_absent = match &outcome {
        Some(outcome) => outcome.as_ref().is_err_and(DecodeError::is_absent),
        None => input.node().is_null(),
    };
    if counts_as_absent || matches!(input.node(), Node::Absent) {
        if field.has_default() {
            report.extend(input.refusal_of_blank().map(Finding::new));
            return default.map(|default| default());
        }
        input = input.with_node(Node::Absent);
        outcome = read.map(|read| read(input));
    }
    report.extend(input.take_audited());
    match outcome {
        Some(Ok(value)) => return Some(value),
        Some(Err(error)) => report_failure(diagnose, input, error, report),
        None => diagnose(input, None, report),
    }
    None
}
