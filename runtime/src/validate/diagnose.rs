//! What all kinds of diagnosis share.

use crate::decode::{DecodeError, Input};
use crate::error::Step;
use crate::rules::Report;

/// If a value is known not to bind, the steps from its first fault out to it.
pub type FirstFault<'f> = Option<&'f [Step]>;

/// Reports all that is wrong with a value of one type.
pub(crate) type Diagnose = fn(Input<'_, '_>, FirstFault<'_>, &mut Report);

/// Reads a `T`.
pub(crate) type Read<'r, T> = fn(Input<'_, 'r>) -> Result<T, DecodeError>;

/// The rules that a list's own `#[rule]` has for each item.
pub(crate) type ItemRules<T> = fn(&mut T, &mut Report);

/// Reports all that is wrong with a value that gave `error`, or else that error.
pub(crate) fn report_failure(
    diagnose: Diagnose,
    input: Input<'_, '_>,
    error: DecodeError,
    report: &mut Report,
) {
    let mark = report.mark();
    if !error.is_absent() {
        diagnose(input, Some(error.steps()), report);
    }
    if report.mark() == mark {
        report.push(error.into_finding());
    }
}

/// If the first fault lies inside `part`, goes straight in. Reading the part whole first, at every
/// level, would make the work quadratic in the depth. Returns whether that has dealt with the part.
pub(super) fn follow_first_fault(
    diagnose: Diagnose,
    part: Input<'_, '_>,
    first_fault: FirstFault<'_>,
    leads_here: impl Fn(&Step) -> bool,
    report: &mut Report,
) -> bool {
    let mark = report.mark();
    if let Some([inside @ .., step]) = first_fault
        && !inside.is_empty()
        && leads_here(step)
    {
        diagnose(part, Some(inside), report);
    }
    report.mark() > mark || report.is_full()
}
