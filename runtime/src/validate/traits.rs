//! The `Validate` trait.

use super::diagnose::FirstFault;
use crate::decode::Input;
use crate::describe::{Shape, Source};
use crate::error::{ApiError, FaultName, PendingFault};
use crate::rules::Report;

/// A type with rules, which run wherever a value of the type is bound.
///
/// [Derive it](macro@crate::Validate), because it cannot be implemented by hand. The standard library's scalars and
/// collections implement it too, so that they can fill a type parameter.
///
/// ```
/// use actix_controller::Validate;
///
/// #[derive(serde::Deserialize, Validate)]
/// struct Tag {
///     #[rule(trim, not_blank)]
///     name: String,
/// }
///
/// let mut tag = Tag { name: " rust ".into() };
/// assert!(tag.validate().is_ok());
/// assert_eq!(tag.name, "rust");
/// ```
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
        let faults = report.findings.into_iter().map(|finding| {
            PendingFault::new(Source::Body, FaultName::of(&finding.steps), finding.message)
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
    fn __has_no_rules() -> bool
    where
        Self: Sized,
    {
        false
    }

    /// Reports all that is wrong with `input`.
    #[doc(hidden)]
    fn __diagnose(_input: Input<'_, '_>, _first_fault: FirstFault<'_>, _report: &mut Report)
    where
        Self: Sized,
    {
    }
}

/// Marks a type that holds rules, even if a type parameter keeps it from being [`Validate`]. Such
/// a type is a compile error, where it would otherwise pass as having none. `Where` only keeps
/// the impls for a tuple's places apart.
pub trait HasRules<Where> {}
