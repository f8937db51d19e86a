//! Finds every fault of a value that did not bind, by reading each of its parts alone.
//!
//! serde stops at the first error. This never makes the value that a method gets.

use crate::decode::error::Error;
use crate::decode::input::{Input, Place};
use crate::decode::shape as guide;
use crate::describe::{Reading, Shape, Tagging};
use crate::request::{Entry, Node};
use crate::rules::{Report, Step};
use crate::validate::fields::Fields;
use crate::validate::{Diagnose, Failed, Validate};

/// Each item that is judged alone takes memory, which a huge list must not multiply.
const MOST_JUDGED: usize = 10_000;

/// Reads a `T`, if `T` is known to be `Deserialize`.
pub(crate) type Reader<'r, T> = Option<fn(Input<'_, 'r>) -> Result<T, Error>>;

impl<'a, 'r> Input<'a, 'r> {
    fn prepared(mut self) -> Option<Self> {
        if self.reading.converts() {
            self.node = self.converted(self.node).ok()?;
        }
        Some(self)
    }

    /// `judges` has one entry for a list, or one for each place of a tuple.
    pub(crate) fn diagnose_items(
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
                        reading: &Reading::PLAIN,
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

    /// Runs a list's rules for items on those that bind, each as a list of its own, because an item
    /// of the wrong type must not hide a broken rule of another. The list's faults start at `mark`.
    pub(crate) fn judge_items<T>(
        self,
        read: fn(Input<'_, 'r>) -> Result<T, Error>,
        rules: fn(&mut T, &mut Report),
        mark: usize,
        report: &mut Report,
    ) {
        let Some((list, items)) = self
            .prepared()
            .and_then(|list| Some((list, list.items().ok()?)))
        else {
            return;
        };
        let reading = Reading {
            split: None,
            json: false,
            ..*list.reading
        };
        for (index, item) in items.enumerate().take(MOST_JUDGED) {
            let node = Node::List(self.attempts.conditions.arena.alloc([item.node]));
            let Ok(mut alone) = read(Input {
                node,
                reading: &reading,
                ..list
            }) else {
                continue;
            };
            let found = report.mark();
            rules(&mut alone, report);
            for step in report.findings[found..]
                .iter_mut()
                .filter_map(|finding| finding.steps.last_mut())
            {
                *step = Step::Index(index);
            }
            if report.is_full() {
                break;
            }
        }
        report.sort_by_item(mark);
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

    pub(crate) fn diagnose_values(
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

/// Goes straight into the part that a failure lies within, so that no level reads it again.
/// Returns whether that has dealt with the part.
pub(crate) fn follow(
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
