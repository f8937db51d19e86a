//! Reaching the value that a rule judges, and the rules that take any type.

use std::fmt::Display;

use super::Report;
use crate::describe::Rule;

/// A value that may be inside `Option`s. Each `peel` takes one off, if there is one.
pub struct Peel<'v, T>(pub Option<&'v mut T>);

impl<'v, T> Peel<'v, Option<T>> {
    /// Takes the `Option` off. An inherent method outranks [`Unwrapped::peel`].
    #[must_use]
    pub fn peel(self) -> Peel<'v, T> {
        Peel(self.0.and_then(Option::as_mut))
    }
}

/// What `peel` does where there is no wrapper left.
pub trait Unwrapped: Sized {
    /// Changes nothing.
    #[must_use]
    fn peel(self) -> Self {
        self
    }
}

impl<T> Unwrapped for Peel<'_, T> {}

/// A length or size, written as any kind of integer.
pub fn count(bound: impl TryInto<u64>) -> u64 {
    bound.try_into().unwrap_or(0)
}

#[diagnostic::on_unimplemented(
    message = "the rule `accepted` cannot judge `{Self}`",
    label = "this rule needs a `bool`"
)]
pub trait Checkbox {
    fn given(&self) -> bool;
}

#[diagnostic::do_not_recommend]
impl Checkbox for bool {
    fn given(&self) -> bool {
        *self
    }
}

/// Whether a checkbox is there and ticked.
#[must_use]
pub fn accepted<T: Checkbox>(value: Option<&mut T>) -> bool {
    value.is_some_and(|value| value.given())
}

#[diagnostic::on_unimplemented(
    message = "this rule cannot compare `{Self}` with `{Other}`",
    label = "give both the same type, one that is `PartialEq`"
)]
pub trait Comparable<Other>: PartialEq<Other> {}

#[diagnostic::do_not_recommend]
impl<T: PartialEq<Other>, Other> Comparable<Other> for T {}

/// Compares a value with one of its choices.
pub fn equal<A: Comparable<B>, B>(value: &A, choice: &B) -> bool {
    value == choice
}

/// Compares a value with its sibling. Two absent ones are the same.
#[must_use]
pub fn same<A: Comparable<B>, B>(one: Option<&mut A>, other: Option<&mut B>) -> bool {
    match (one, other) {
        (Some(one), Some(other)) => *one == *other,
        (one, other) => one.is_none() && other.is_none(),
    }
}

/// Calls a closure, whose parameter then needs no type.
///
/// # Errors
/// Those of the closure.
pub fn check<T: ?Sized, E: Display>(
    value: &T,
    check: impl FnOnce(&T) -> Result<(), E>,
) -> Result<(), E> {
    check(value)
}

/// Replaces the value. `map` gets a clone, so a refused value is still there afterwards.
pub fn map<T: Clone, E: Display>(
    value: &mut T,
    map: impl FnOnce(T) -> Result<T, E>,
    report: &mut Report,
    rule: impl FnOnce() -> Rule,
) {
    report.record(map(value.clone()).map(|mapped| *value = mapped), rule);
}
