//! The faults that `strict` and `required` find in a value which lenient reading would take.
//!
//! A value is always read leniently, and the audit only watches. So whatever a strict route accepts, a lenient
//! route accepts with the same value, and a type that swallows errors cannot hide such a fault.

use std::cell::RefCell;

use crate::error::{Finding, Message, Step};
use crate::rules::Report;

pub(crate) struct Audit {
    /// Without this, only the rule `required` is judged.
    pub is_strict: bool,
    report: RefCell<Report>,
}

impl Audit {
    pub fn new(is_strict: bool) -> Self {
        Self {
            is_strict,
            report: RefCell::default(),
        }
    }

    /// Notes a fault of the value at hand, or of the member that `step` leads to.
    pub fn note(&self, step: Option<Step>, message: Message) {
        let steps = step.into_iter().collect();
        self.report.borrow_mut().push(Finding { steps, message });
    }

    /// Removes the faults so far.
    pub fn take(&self) -> Vec<Finding> {
        self.report.take().findings
    }

    pub(super) fn replace(&self, findings: Vec<Finding>) {
        self.report.replace(Report { findings });
    }

    /// Runs `read`, whose faults are in the part of the value at hand that `step` leads to.
    pub fn within<T>(audit: Option<&Self>, step: impl Fn() -> Step, read: impl FnOnce() -> T) -> T {
        let mark = audit.map(|audit| audit.report.borrow().mark());
        let value = read();
        if let Some((audit, mark)) = audit.zip(mark) {
            audit.report.borrow_mut().nest(mark, step);
        }
        value
    }
}
