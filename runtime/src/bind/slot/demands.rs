//! Lets a module above the core give its `FromRequest` a slot that has `Demands`.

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
