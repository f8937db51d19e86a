//! Finds every fault of a value that did not bind, by reading each of its parts alone.
//!
//! serde stops at the first error. This never makes the value that a method gets.

use super::error::Error;
use super::guide;
use super::input::{Input, Place};
use super::validate::{Diagnose, Failed, Nested, Validate, report_failure};
use crate::describe::{Field, Shape, Tagging, Variant};
use crate::error::Message;
use crate::request::{Entry, Node};
use crate::rules::{Finding, Report, Step};

/// Reads a `T`, if `T` is known to be `Deserialize`.
pub(super) type Reader<'r, T> = Option<fn(Input<'_, 'r>) -> Result<T, Error>>;

impl<'a, 'r> Input<'a, 'r> {
    fn prepared(mut self) -> Option<Self> {
        if self.reading.converts() {
            self.node = self.converted(self.node).ok()?;
        }
        Some(self)
    }

    /// `judges` has one entry for a list, or one for each place of a tuple.
    pub(super) fn diagnose_items(
        self,
        judges: &[Diagnose],
        failed: Failed<'_>,
        report: &mut Report,
    ) {
        let Some(list) = self.prepared() else { return };
        let items = match list.items() {
            Ok(items) => items,
            Err(error) if failed.is_none() && !error.is_absent() => {
                return report.push(error.into_finding());
            }
            Err(_) => return,
        };
        for (index, item) in items.enumerate() {
            // What looks like an only item may hold the list, which just the failed read has found out.
            if report.is_full() || (item.place == Place::OnlyItem && list.may_hold_list()) {
                return list.held_list().into_iter().for_each(|node| {
                    Self {
                        node,
                        reading: &crate::describe::Reading::PLAIN,
                        ..list
                    }
                    .diagnose_items(judges, failed.map(|_| &[][..]), report)
                });
            }
            let mark = report.mark();
            let judge = judges[index % judges.len()];
            if !follow(
                judge,
                item,
                failed,
                |step| *step == Step::Index(index),
                report,
            ) {
                judge(item, None, report);
            }
            report.in_item(mark, index);
        }
    }

    fn may_hold_list(&self) -> bool {
        matches!(self.node, Node::Element([_])) || self.held_list().is_some()
    }

    fn held_list(&self) -> Option<Node<'r>> {
        match (self.node, self.shape) {
            (
                Node::Element(
                    [
                        Entry {
                            node: Node::Many(items),
                            ..
                        },
                    ],
                ),
                _,
            ) => Some(Node::List(items)),
            (_, Shape::List(item)) if matches!(item(), Shape::Struct(_) | Shape::Enum(..)) => {
                self.json(self.json_list()?).ok()
            }
            _ => None,
        }
    }

    pub(super) fn diagnose_values(
        self,
        judges: &[Diagnose; 1],
        failed: Failed<'_>,
        report: &mut Report,
    ) {
        let Some(entries) = self.prepared().and_then(|map| map.entries().ok()) else {
            return;
        };
        for entry in entries.iter() {
            if report.is_full() {
                return;
            }
            let mark = report.mark();
            let value = self.entry(entry);
            if !follow(
                judges[0],
                value,
                failed,
                |step| step.is_named(entry.key),
                report,
            ) {
                judges[0](value, None, report);
            }
            report.nest(mark, || Step::Key(entry.key.into()));
        }
    }

    /// Diagnoses a derived type: whole if it binds, else by `dissect`, which reads each field.
    pub fn diagnose<T: Validate>(
        self,
        reader: Reader<'r, T>,
        failed: Failed<'_>,
        report: &mut Report,
        dissect: fn(&Fields<'_, 'r>, &mut Report),
    ) {
        let error = match reader
            .filter(|_| failed.is_none())
            .map(|read| read(self.shaped(T::__shape())))
        {
            Some(Ok(mut value)) => return value.__check(report),
            Some(Err(error)) => Some(error),
            None => None,
        };
        let mark = report.mark();
        let outcome = self.dissect(
            T::__shape(),
            error.as_ref().map(Error::steps).or(failed),
            report,
            dissect,
        );
        if report.mark() == mark
            && failed.is_none()
            && let Some(error) = error.or(outcome.err())
        {
            report.push(error.into_finding());
        }
    }

    fn dissect(
        self,
        shape: Shape,
        failed: Failed<'_>,
        report: &mut Report,
        dissect: fn(&Fields<'_, 'r>, &mut Report),
    ) -> Result<(), Error> {
        let unknown = || Error::of("invalid");
        let mut input = self.prepared().ok_or_else(unknown)?;
        let (mut tag, mut step) = (None, None);
        let (variant, object) = match shape {
            Shape::Struct(object) => (0, object),
            Shape::Enum(tagging, variants) => {
                let variant = match *tagging {
                    Tagging::Opaque => return Ok(()),
                    Tagging::External => {
                        let choice = input.choice(&[])?;
                        (input, step) = (choice.content, Some(choice.name));
                        guide::variant_named(variants, choice.name)
                    }
                    Tagging::Internal(name) => {
                        tag = Some(name);
                        guide::variant_tagged(variants, name, &input.entries()?)
                    }
                    Tagging::Adjacent(name, content) => {
                        let entries = input.entries()?;
                        let sent = entries.iter().find(|entry| entry.key == content);
                        (input, step) = (
                            sent.map_or(input.child(Node::Absent), |entry| input.entry(entry)),
                            Some(content),
                        );
                        guide::variant_tagged(variants, name, &entries)
                    }
                };
                variant.map(|at| (at, &variants[at])).ok_or_else(unknown)?
            }
            _ => return Ok(()),
        };
        let mut fields = Fields::new(input, variant, object, tag)?;
        fields.failed = if step.is_some() {
            failed
                .and_then(<[Step]>::split_last)
                .map(|(_, inside)| inside)
        } else {
            failed
        };
        let mark = report.mark();
        dissect(&fields, report);
        fields.finish(mark, report);
        if let Some(key) = step {
            report.nest(mark, || Step::Key(key.into()));
        }
        Ok(())
    }
}

/// The sent fields of a struct or of one variant.
pub struct Fields<'a, 'r> {
    input: Input<'a, 'r>,
    variant: usize,
    object: &'static Variant,
    entries: Vec<Entry<'r>>,
    items: Vec<Input<'a, 'r>>,
    failed: Failed<'a>,
}

impl<'a, 'r> Fields<'a, 'r> {
    fn new(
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
        nested: &Nested<T>,
        report: &mut Report,
    ) -> Option<T> {
        let field = self.object.fields.get(index)?;
        let input = self.input_of(index, field)?;
        let mark = report.mark();
        let is_in_field = |step: &Step| field.names.iter().any(|name| step.is_named(name));
        let value = if follow(nested.diagnose, input, self.failed, is_in_field, report) {
            None
        } else {
            read_alone(
                input,
                reader,
                field.default.then_some(default),
                nested.diagnose,
                report,
            )
        };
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
            if (field.ask)().options > 0 {
                return None;
            }
            let rest = self
                .entries
                .iter()
                .filter(|entry| self.is_left_for(field, entry.key));
            let rest: Vec<_> = rest
                .map(|entry| Entry {
                    excused: true,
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
        let takes = |field: &'static Field| match (field.ask)().kind {
            _ if !field.flatten && !self.object.transparent => Some(field.names.contains(&key)),
            crate::describe::Asked::Struct(names)
            | crate::describe::Asked::Enum {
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
    fn finish(&self, mark: usize, report: &mut Report) {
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
                !entry.excused && fields.iter().all(|field| !field.names.contains(&entry.key))
            });
            for entry in unknown.take(crate::error::MOST_FAULTS) {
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

/// Goes straight into the part that a failure lies within, so that no level reads it again.
/// Returns whether that has dealt with the part.
fn follow(
    diagnose: Diagnose,
    part: Input<'_, '_>,
    failed: Failed<'_>,
    leads_here: impl Fn(&Step) -> bool,
    report: &mut Report,
) -> bool {
    let mark = report.mark();
    if let Some([inside @ .., step]) = failed
        && !inside.is_empty()
        && leads_here(step)
    {
        diagnose(part, Some(inside), report);
    }
    report.mark() > mark || report.is_full()
}
