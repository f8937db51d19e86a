//! Reads the fields of a `Validate` type one by one, to find all of their faults.

use crate::decode::error::Error;
use crate::decode::input::{Input, Place};
use crate::describe::{Field, TypeKind, Variant};
use crate::error::{MOST_FAULTS, Message};
use crate::request::{Entry, Node};
use crate::rules::{Finding, Report, Step};
use crate::validate::diagnose::{Reader, follow};
use crate::validate::{Diagnose, Failed, InnerRules, ItemRules, report_failure};

/// The sent fields of a struct or of one variant.
pub struct Fields<'a, 'r> {
    input: Input<'a, 'r>,
    variant: usize,
    object: &'static Variant,
    entries: Vec<Entry<'r>>,
    items: Vec<Input<'a, 'r>>,
    pub(crate) failed: Failed<'a>,
}

impl<'a, 'r> Fields<'a, 'r> {
    pub(crate) fn new(
        mut input: Input<'a, 'r>,
        variant: usize,
        object: &'static Variant,
        tag: Option<&str>,
    ) -> Result<Self, Error> {
        let (mut entries, mut items) = (Vec::new(), Vec::new());
        if object.transparent && tag.is_none() {
            // Its field is read from the value itself.
        } else if object.transparent || object.fields.iter().all(|field| !field.names.is_empty()) {
            let names: Vec<_> = object
                .fields
                .iter()
                .flat_map(|field| field.names)
                .copied()
                .collect();
            input.place = Place::Value;
            entries = input.entries_for(&names)?.into_owned();
            entries.retain(|entry| Some(entry.key) != tag);
        } else {
            items = input.items()?.take(object.fields.len()).collect();
        }
        Ok(Self {
            input,
            variant,
            object,
            entries,
            items,
            failed: None,
        })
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
        reader: Reader<'r, T>,
        default: Option<fn() -> T>,
        inner_rules: &InnerRules<T>,
        item_rules: ItemRules<T>,
        report: &mut Report,
    ) -> Option<T> {
        let field = self.object.fields.get(index)?;
        let input = self.input_of(index, field)?;
        let mark = report.mark();
        let is_in_field = |step: &Step| field.names.iter().any(|name| step.is_named(name));
        let value = if follow(
            inner_rules.0().diagnose,
            input,
            self.failed,
            is_in_field,
            report,
        ) {
            None
        } else {
            read_alone(
                input,
                reader,
                field.default.then_some(default),
                inner_rules.0().diagnose,
                report,
            )
        };
        if let (Some(read), Some(rules), None) = (reader, item_rules, &value) {
            input.judge_items(read, rules, mark, report);
        }
        match field.names {
            _ if field.flatten || self.object.transparent => {}
            [] => report.in_item(mark, index),
            names => report.in_field(mark, names),
        }
        value
    }

    fn input_of(&self, index: usize, field: &'static Field) -> Option<Input<'a, 'r>> {
        let arena = self.input.attempts.conditions.arena;
        let input = if self.object.transparent && self.entries.is_empty() {
            let inner = self.input.as_field(field);
            // The options of the field that holds the newtype have been applied.
            return Some(if field.reading.converts() {
                inner
            } else {
                Input {
                    reading: self.input.reading,
                    ..inner
                }
            });
        } else if field.flatten || self.object.transparent {
            // serde makes a flattened `Option` `None` whatever is wrong inside it.
            if (field.info)().option_depth > 0 {
                return None;
            }
            let rest = self
                .entries
                .iter()
                .filter(|entry| self.is_left_for(field, entry.key));
            let rest: Vec<_> = rest
                .map(|entry| Entry {
                    is_foreign: true,
                    ..*entry
                })
                .collect();
            self.input.child(Node::Map(arena.alloc_slice_copy(&rest)))
        } else if field.names.is_empty() {
            Input {
                place: Place::Value,
                ..self
                    .items
                    .get(index)
                    .copied()
                    .unwrap_or(self.input.child(Node::Absent))
            }
        } else {
            let mut sent = self
                .entries
                .iter()
                .filter(|entry| field.names.contains(&entry.key));
            match (sent.next(), sent.next()) {
                (None, _) => self.input.child(Node::Absent),
                (Some(entry), None) => self.input.entry(entry),
                (Some(one), Some(other)) => self.input.entry(&Entry {
                    node: Node::Many(arena.alloc([one.node, other.node])),
                    ..*one
                }),
            }
        };
        Some(input.as_field(field))
    }

    /// Whether a flattened field gets `key`: a struct its own fields, a map what no other takes.
    fn is_left_for(&self, flattened: &'static Field, key: &str) -> bool {
        let takes = |field: &'static Field| match (field.info)().kind {
            _ if !field.flatten && !self.object.transparent => Some(field.names.contains(&key)),
            TypeKind::Struct(names)
            | TypeKind::Enum {
                variants: names, ..
            } => Some(names.contains(&key)),
            _ => None,
        };
        takes(flattened).unwrap_or_else(|| {
            self.object
                .fields
                .iter()
                .all(|field| takes(field) != Some(true))
        })
    }

    /// Puts the faults since `mark` in the order of the fields, and adds the unknown keys.
    pub(crate) fn finish(&self, mark: usize, report: &mut Report) {
        let fields = self.object.fields;
        let place = |finding: &Finding| {
            let is_in = |field: &Field| {
                finding
                    .steps
                    .last()
                    .is_some_and(|step| field.names.iter().any(|name| step.is_named(name)))
            };
            fields.iter().position(is_in).unwrap_or(fields.len())
        };
        report.findings[mark..].sort_by_key(place);
        if self.object.deny_unknown
            && !self.object.transparent
            && fields.iter().all(|field| !field.flatten)
        {
            let unknown = self.entries.iter().filter(|entry| {
                !entry.is_foreign && fields.iter().all(|field| !field.names.contains(&entry.key))
            });
            for entry in unknown.take(MOST_FAULTS) {
                report.push(Finding {
                    steps: vec![Step::Key(entry.key.into())],
                    message: Message::new("unknown_field"),
                });
            }
        }
    }
}

/// `default` is there if the field has one, and holds its function if that is known.
fn read_alone<'r, T>(
    mut input: Input<'_, 'r>,
    reader: Reader<'r, T>,
    default: Option<Option<fn() -> T>>,
    diagnose: Diagnose,
    report: &mut Report,
) -> Option<T> {
    let mut outcome = reader.map(|read| read(input));
    let is_absent = match &outcome {
        Some(outcome) => outcome.as_ref().is_err_and(Error::is_absent),
        None => input.node.is_null(),
    };
    if is_absent || matches!(input.node, Node::Absent) {
        if let Some(default) = default {
            return default.map(|default| default());
        }
        input.node = Node::Absent;
        outcome = reader.map(|read| read(input));
    }
    match outcome {
        Some(Ok(value)) => return Some(value),
        Some(Err(error)) => report_failure(diagnose, input, error, report),
        None => diagnose(input, None, report),
    }
    None
}
