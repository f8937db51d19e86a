//! Finds every fault of a list, a tuple or a map that did not bind.

use super::diagnose::{Diagnose, FirstFault, ItemRules, Read, follow_first_fault};
use crate::decode::{self, Input, ListItems};
use crate::describe::Reading;
use crate::error::Step;
use crate::request::Node;
use crate::rules::Report;

/// Each item that is checked alone takes memory, which a huge list must not multiply.
const MOST_CHECKED: usize = 10_000;

/// `by_place` has one function for a list, or one for each place of a tuple.
pub(super) fn diagnose_items(
    list: Input<'_, '_>,
    by_place: &[Diagnose],
    first_fault: FirstFault<'_>,
    report: &mut Report,
) {
    let Ok(list) = list.converted() else { return };
    let items = match ListItems::new(list) {
        Ok(items) => items,
        Err(error) if first_fault.is_none() && !error.is_absent() => {
            return report.push(error.into_finding());
        }
        Err(_) => return,
    };
    // Only the failed read has found out whether it is, so nothing is said of an only item.
    if items.may_be_wrapped() {
        if let Some(inner) = items.wrapped_list() {
            let inner = list.with_node(inner).with_reading(&Reading::PLAIN);
            diagnose_items(inner, by_place, first_fault.map(|_| &[][..]), report);
        }
        return;
    }
    for ((index, item), &diagnose) in items.enumerate().zip(by_place.iter().cycle()) {
        if report.is_full() {
            return;
        }
        diagnose_part(diagnose, item, first_fault, || Step::Index(index), report);
    }
}

/// `by_place` has the one function for a map's values.
pub(super) fn diagnose_values(
    map: Input<'_, '_>,
    &[diagnose]: &[Diagnose; 1],
    first_fault: FirstFault<'_>,
    report: &mut Report,
) {
    let Ok(entries) = map.converted().and_then(|map| decode::entries(&map)) else {
        return;
    };
    for entry in entries.iter() {
        if report.is_full() {
            return;
        }
        let step = || Step::Key(entry.key.into());
        diagnose_part(diagnose, map.member(entry), first_fault, step, report);
    }
}

fn diagnose_part(
    diagnose: Diagnose,
    part: Input<'_, '_>,
    first_fault: FirstFault<'_>,
    step: impl Fn() -> Step,
    report: &mut Report,
) {
    let mark = report.mark();
    if !follow_first_fault(
        diagnose,
        part,
        first_fault,
        |fault_step| *fault_step == step(),
        report,
    ) {
        diagnose(part, None, report);
    }
    report.nest(mark, step);
}

/// Runs a list's rules for items on those that bind, each as a list of its own, because an item of
/// the wrong type must not hide a broken rule of another. The list's faults start at `mark`.
pub(crate) fn check_items_alone<'r, T>(
    list: Input<'_, 'r>,
    read: Read<'r, T>,
    rules: ItemRules<T>,
    mark: usize,
    report: &mut Report,
) {
    let Ok(items) = list.converted().and_then(ListItems::new) else {
        return;
    };
    // The text has been cut and parsed already.
    let reading = Reading {
        split: None,
        json: false,
        ..*list.reading()
    };
    for (index, item) in items.enumerate().take(MOST_CHECKED) {
        let alone = Node::List(list.arena().alloc([item.node()]));
        let Ok(mut alone) = read(
            list.with_node(alone)
                .with_reading(&reading)
                .with_audit(None),
        ) else {
            continue;
        };
        let before = report.mark();
        rules(&mut alone, report);
        for finding in &mut report.findings[before..] {
            if let Some(step) = finding.steps.last_mut() {
                *step = Step::Index(index);
            }
        }
        if report.is_full() {
            break;
        }
    }
    report.sort_by_item(mark);
}
