//! What `require(…)` names: an extractor, and the scopes that its value has to allow.

use std::any::{Any, TypeId};

use super::extractor::{DescribeExtractor, Extractor};

/// Tells `require(T, "scope")` what a caller may do. A caller who lacks a scope gets a 403.
///
/// ```
/// use actix_controller::{Scopes, prelude::*};
///
/// struct Me {
///     is_admin: bool,
/// }
///
/// #[extractor]
/// impl Me {
///     fn signed_in(#[credential(bearer)] token: &str) -> Option<Self> {
///         (token == "t0ken").then_some(Self { is_admin: false })
///     }
/// }
///
/// impl Scopes for Me {
///     fn allows(&self, scope: &str) -> bool {
///         scope == "read" || self.is_admin
///     }
/// }
///
/// struct Cache;
///
/// #[controller]
/// impl Cache {
///     #[delete("/cache", require(Me, "admin"))]
///     fn clear() {}
/// }
/// ```
///
/// See [requirements](crate::manual::access#requirements) in the manual.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be asked for a scope",
    label = "does not implement `Scopes`",
    note = "write `impl actix_controller::Scopes for {Self}`, or remove the scopes from `require`"
)]
pub trait Scopes {
    /// Whether the caller has this scope.
    fn allows(&self, scope: &str) -> bool;
}

/// `require(…)`.
#[derive(Clone, Copy)]
pub struct Requirement {
    pub(crate) id: TypeId,
    pub(crate) spec: DescribeExtractor,
    pub(crate) scopes: &'static [&'static str],
    pub(crate) allows: fn(&dyn Any, &str) -> bool,
}

impl Requirement {
    /// A `T` is needed.
    #[must_use]
    pub fn of<T: Extractor>() -> Self {
        Self {
            id: TypeId::of::<T>(),
            spec: T::SPEC,
            scopes: &[],
            allows: |_, _| false,
        }
    }

    /// A `T` is needed that allows all `scopes`.
    #[must_use]
    pub fn scoped<T: Extractor + Scopes>(scopes: &'static [&'static str]) -> Self {
        Self {
            scopes,
            allows: |value, scope| {
                value
                    .downcast_ref()
                    .is_some_and(|caller: &T| caller.allows(scope))
            },
            ..Self::of::<T>()
        }
    }
}
