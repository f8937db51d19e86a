//! Lets a module above the core give its `FromRequest` a slot that has `Demands`.

use crate::validate::Validate;

/// `Validate` for a row or a message. It has its own error because `#[rule(skip)]`, which the error
/// of `Validate` suggests, does not help here.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not `Validate`",
    label = "the rules of each row or message have to be run",
    note = "add `#[derive(Validate)]` to `{Self}`, even if it has no rules"
)]
pub trait ValidatedItem: Validate {}

#[diagnostic::do_not_recommend]
impl<T: Validate> ValidatedItem for T {}

/// `[generics] Type, [bounds] => demands`. The bounds stand on the methods, so that a type that lacks one gets
/// that bound's own compile error, and is not taken for client data.
macro_rules! demanding {
    ([$($generics:tt)*] $type:ty, [$($bounds:tt)*] => $demands:expr) => {
        impl<$($generics)*> $crate::bind::Dispatch<$type> {
            /// The slot of an argument without attributes.
            #[must_use]
            pub fn slot<'r>(&self) -> $crate::bind::Slot<'r, $type> where $($bounds)* {
                $crate::bind::Slot::demanding(|| $demands)
            }

            /// The slot of an argument with `#[inject]`.
            #[must_use]
            pub fn inject<'r>(&self) -> $crate::bind::Slot<'r, $type> where $($bounds)* {
                self.slot()
            }
        }
    };
}
pub(crate) use demanding;
