//! The rules inside a type that may or may not be `Validate`.

use super::diagnose::Diagnose;
use super::traits::Validate;
use crate::describe::Shape;
use crate::rules::Report;

/// The rules inside a type, or none.
pub struct InnerRules<T>(fn() -> Methods<T>);

/// Behind a function, so that a slot holds one pointer to them.
struct Methods<T> {
    check: fn(&mut T, &mut Report),
    escape: fn(&mut T),
    shape: fn() -> Shape,
    diagnose: Diagnose,
}

impl<T> InnerRules<T> {
    /// No rules.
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
    pub(crate) const fn skipped() -> Self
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
    pub fn check(&self, value: &mut T, report: &mut Report) {
        (self.0().check)(value, report);
    }

    /// Escapes the text.
    pub fn escape(&self, value: &mut T) {
        (self.0().escape)(value);
    }

    pub(crate) fn diagnose(&self) -> Diagnose {
        self.0().diagnose
    }

    /// The type's structure.
    #[must_use]
    pub fn shape(&self) -> Shape {
        (self.0().shape)()
    }
}
