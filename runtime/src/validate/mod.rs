//! The `Validate` trait.

pub(crate) mod diagnose;
pub(crate) mod fields;
pub(crate) mod standard;

use crate::bind::faults as naming;
use crate::decode::error::Error;
use crate::decode::input::Input;
use crate::describe::{Shape, Source};
use crate::error::{ApiError, PendingFault};
use crate::rules::{Report, Step};

/// A type with rules, which run wherever it is bound.
///
/// Derive it; see the [manual](crate::manual::rules). It is provided for the standard library's
/// scalars and collections, so that they can fill a type parameter.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not `Validate`",
    label = "its rules, if it has any, cannot be run",
    note = "add `#[derive(Validate)]` to a type, or the bound `Validate` to a type parameter, or mark the field or argument `#[rule(skip)]`"
)]
pub trait Validate {
    /// Runs the rules and rewrites by hand, outside a request.
    ///
    /// # Errors
    /// A 400 whose [`faults`](ApiError::faults) are all the broken rules, with the body as their source.
    fn validate(&mut self) -> Result<(), ApiError> {
        let mut report = Report::default();
        self.__check(&mut report);
        if report.findings.is_empty() {
            return Ok(());
        }
        let faults = report.findings.into_iter().map(|finding| PendingFault {
            source: Source::Body,
            name: naming::unsent(&finding.steps),
            message: finding.message,
        });
        Err(ApiError::from_faults(faults.collect()))
    }

    /// Runs the rules of a value that has bound. It has no default, so that an impl by hand, whose
    /// `validate` the binder would never call, does not compile.
    #[doc(hidden)]
    fn __check(&mut self, report: &mut Report);

    /// Escapes the text that the shape shows as [`Shape::Text`].
    #[doc(hidden)]
    fn __escape(&mut self) {}

    #[doc(hidden)]
    #[must_use]
    fn __shape() -> Shape
    where
        Self: Sized,
    {
        Shape::Opaque
    }

    /// Whether the type can never break a rule.
    #[doc(hidden)]
    #[must_use]
    fn __is_inert() -> bool
    where
        Self: Sized,
    {
        false
    }

    /// Reports all that is wrong with `input`.
    #[doc(hidden)]
    fn __diagnose(_input: Input<'_, '_>, _failed: Failed<'_>, _report: &mut Report)
    where
        Self: Sized,
    {
    }
}

/// Marks a type that holds rules, even if a type parameter keeps it from being [`Validate`]. Such
/// a type is a compile error, where it would otherwise pass as having none. `Where` only keeps
/// the impls for a tuple's places apart.
pub trait HasRules<Where> {}

/// The rules inside a type, or none.
pub struct InnerRules<T>(pub(crate) fn() -> Methods<T>);

/// The rules that a list's own `#[rule]` has for each item.
pub(crate) type ItemRules<T> = Option<fn(&mut T, &mut Report)>;

/// Behind a function, so that a slot holds one pointer to them.
pub(crate) struct Methods<T> {
    check: fn(&mut T, &mut Report),
    escape: fn(&mut T),
    shape: fn() -> Shape,
    pub diagnose: Diagnose,
}

/// If a value is known not to bind, the steps from its first fault out to it.
pub type Failed<'f> = Option<&'f [Step]>;

pub(crate) type Diagnose = fn(Input<'_, '_>, Failed<'_>, &mut Report);

impl<T> InnerRules<T> {
    /// No rules.
    #[inline]
    #[must_use]
    pub const fn none() -> Self {
        Self(|| Methods {
            check: |_, _| {},
            escape: |_| {},
            shape: Shape::opaque,
            diagnose: |_, _, _| {},
        })
    }

    /// The rules of `T`.
    #[inline]
    #[must_use]
    pub const fn of() -> Self
    where
        T: Validate,
    {
        Self(|| Methods {
            check: T::__check,
            escape: T::__escape,
            shape: T::__shape,
            diagnose: T::__diagnose,
        })
    }

    /// How `T` is read, without its rules.
    #[inline]
    pub(crate) const fn unruled() -> Self
    where
        T: Validate,
    {
        Self(|| Methods {
            check: |_, _| {},
            escape: T::__escape,
            shape: T::__shape,
            diagnose: |_, _, _| {},
        })
    }

    /// Runs the rules.
    #[inline]
    pub fn check(&self, value: &mut T, report: &mut Report) {
        (self.0().check)(value, report);
    }

    /// Escapes the text.
    pub fn escape(&self, value: &mut T) {
        (self.0().escape)(value);
    }

    /// The type's structure.
    #[must_use]
    pub fn shape(&self) -> Shape {
        (self.0().shape)()
    }
}

/// Reports all that is wrong with a value that gave `error`, or else that error.
pub(crate) fn report_failure(
    diagnose: Diagnose,
    input: Input<'_, '_>,
    error: Error,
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
