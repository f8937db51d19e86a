//! Collects what is wrong. Nothing here allocates until something is.

use std::fmt::Display;

use crate::describe::Rule;
use crate::error::{Finding, MOST_FAULTS, Step};

#[diagnostic::on_unimplemented(
    message = "a `check` function cannot return `{Self}`",
    label = "expected `Result<(), impl Display>`",
    note = "return `Ok(())` for a good value, and `Err(\"why not\")` for a bad one"
)]
pub trait CheckResult {
    fn into_error(self) -> Option<String>;
}

#[diagnostic::do_not_recommend]
impl<E: Display> CheckResult for Result<(), E> {
    fn into_error(self) -> Option<String> {
        self.err().map(|reason| reason.to_string())
    }
}

/// The faults found so far. A container takes a [`mark`](Self::mark), judges one of its values,
/// and then says where everything since the mark was.
#[derive(Debug, Default)]
pub struct Report {
    pub(crate) findings: Vec<Finding>,
}

impl Report {
    /// How many faults there are now.
    #[must_use]
    pub fn mark(&self) -> usize {
        self.findings.len()
    }

    /// The current value breaks `rule`.
    pub fn fail(&mut self, rule: Rule) {
        self.push(Finding::new(rule.into()));
    }

    /// The current value breaks `rule` if the app's own function refused it.
    pub fn record(&mut self, outcome: impl CheckResult, rule: impl FnOnce() -> Rule) {
        if let Some(reason) = outcome.into_error() {
            self.fail(rule().message(reason));
        }
    }

    /// The faults since `mark` are in a named field.
    #[inline]
    pub fn in_field(&mut self, mark: usize, names: &'static [&'static str]) {
        if self.findings.len() > mark {
            self.nest(mark, || Step::Field(names));
        }
    }

    /// The faults since `mark` are in an item.
    pub fn in_item(&mut self, mark: usize, index: usize) {
        self.nest(mark, || Step::Index(index));
    }

    /// The faults since `mark` are in an argument.
    pub fn in_argument(&mut self, mark: usize, index: usize) {
        self.nest(mark, || Step::Argument(index));
    }

    /// Keeps only the first fault of each value since `mark`, and puts a list's in its order.
    pub fn keep_firsts(&mut self, mark: usize) {
        if self.findings.len() > mark {
            self.sort_by_item(mark);
            let mut recent = self.findings.split_off(mark);
            recent.dedup_by(|later, first| later.steps == first.steps);
            self.findings.extend(recent);
        }
    }

    pub(crate) fn sort_by_item(&mut self, mark: usize) {
        self.findings[mark..].sort_by_key(|finding| match finding.steps.last() {
            Some(Step::Index(index)) => *index,
            _ => 0,
        });
    }

    pub(crate) fn nest(&mut self, mark: usize, step: impl Fn() -> Step) {
        for finding in self.findings.iter_mut().skip(mark) {
            finding.steps.push(step());
        }
    }

    pub(crate) fn push(&mut self, finding: Finding) {
        if !self.is_full() {
            self.findings.push(finding);
        }
    }

    pub(crate) fn extend(&mut self, findings: impl IntoIterator<Item = Finding>) {
        findings.into_iter().for_each(|finding| self.push(finding));
    }

    pub(crate) fn is_full(&self) -> bool {
        self.findings.len() >= MOST_FAULTS
    }
}
