//! What method lookup finds out about an `#[extractor]` type.

use super::spec::{Cloner, Extractor};
use crate::bind::{Dispatch, Slot};
use crate::dispatch::dispatcher;

macro_rules! slots {
    ($($type:ty => $slot:ident;)*) => {$(
        impl<T: Extractor> Dispatch<$type> {
            /// The slot of an argument without attributes.
            #[inline]
            #[must_use]
            pub fn slot<'r>(&self) -> Slot<'r, $type> {
                Slot::$slot()
            }

            /// The same with `#[inject]`.
            #[inline]
            #[must_use]
            pub fn inject<'r>(&self) -> Slot<'r, $type> {
                Slot::$slot()
            }
        }
    )*};
}

slots! {
    T => extractor;
    Option<T> => optional_extractor;
}

dispatcher! {
    /// Finds out whether a `T` is `Clone`.
    CloneDispatch<T>: 0 => 1
}

impl<T: Clone + 'static> CloneDispatch<T> {
    /// It is.
    #[must_use]
    pub fn cloner(&self) -> Option<Cloner> {
        Some(|value| Some(Box::new(value.downcast_ref::<T>()?.clone())))
    }
}

impl<T> CloneDispatch<T, 1> {
    /// It is not.
    #[must_use]
    pub fn cloner(&self) -> Option<Cloner> {
        None
    }
}
