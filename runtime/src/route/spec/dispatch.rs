//! What method lookup finds out about an `#[extractor]` type.

use serde::de::DeserializeOwned;

use super::spec::{Cloner, DescribedExtractor};
use crate::bind::{Declaration, Declared, Dispatch, Slot};
use crate::dispatch::dispatcher;

macro_rules! slots {
    ($($type:ty => $slot:ident;)*) => {$(
        impl<T: DescribedExtractor> Dispatch<$type> {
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

/// An `#[extractor]` type, or an `Option` or a `Result` around one.
pub trait HoldsExtractor {
    const DECLARATION: Declaration;
}

impl<T: DescribedExtractor> HoldsExtractor for T {
    const DECLARATION: Declaration = <T as Declared>::DECLARATION;
}

impl<T: HoldsExtractor> HoldsExtractor for Option<T> {
    const DECLARATION: Declaration = T::DECLARATION;
}

impl<T: HoldsExtractor, E> HoldsExtractor for Result<T, E> {
    const DECLARATION: Declaration = T::DECLARATION;
}

impl<T: HoldsExtractor + DeserializeOwned> Dispatch<T> {
    /// The extractor whose value a client could send.
    #[must_use]
    pub fn extractor_inside(&self) -> Option<Declaration> {
        Some(T::DECLARATION)
    }
}

impl<T> Dispatch<T, 1> {
    /// There is none.
    #[must_use]
    pub fn extractor_inside(&self) -> Option<Declaration> {
        None
    }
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
