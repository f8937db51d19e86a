//! What method lookup finds out about an `#[extractor]` type.

use serde::de::DeserializeOwned;

use super::extractor::{Cloner, DescribeExtractor, DescribedExtractor};
use crate::bind::{Dispatch, Slot};
use crate::dispatch::dispatcher;

macro_rules! slots {
    ($($type:ty => $slot:ident;)*) => {$(
        impl<T: DescribedExtractor> Dispatch<$type> {
            /// The slot of an argument without attributes.
            #[must_use]
            pub fn slot<'r>(&self) -> Slot<'r, $type> {
                Slot::$slot()
            }

            /// The slot of an argument with `#[inject]`.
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
    const SPEC: DescribeExtractor;
}

impl<T: DescribedExtractor> HoldsExtractor for T {
    const SPEC: DescribeExtractor = T::spec;
}

impl<T: HoldsExtractor> HoldsExtractor for Option<T> {
    const SPEC: DescribeExtractor = T::SPEC;
}

impl<T: HoldsExtractor, E> HoldsExtractor for Result<T, E> {
    const SPEC: DescribeExtractor = T::SPEC;
}

impl<T: HoldsExtractor> Dispatch<T> {
    /// The extractor that the type is or wraps.
    #[must_use]
    pub fn extractor(&self) -> Option<DescribeExtractor> {
        Some(T::SPEC)
    }
}

impl<T: HoldsExtractor + DeserializeOwned> Dispatch<T> {
    /// The extractor that the type is or wraps, if a client could also send its value.
    #[must_use]
    pub fn sendable_extractor(&self) -> Option<DescribeExtractor> {
        Some(T::SPEC)
    }
}

impl<T> Dispatch<T, 1> {
    /// The fallback for a type without an extractor.
    #[must_use]
    pub fn extractor(&self) -> Option<DescribeExtractor> {
        None
    }

    /// The fallback for a type without an extractor, or without `Deserialize`.
    #[must_use]
    pub fn sendable_extractor(&self) -> Option<DescribeExtractor> {
        None
    }
}

dispatcher! {
    /// Finds out whether a `T` is `Clone`.
    CloneDispatch<T>: 0 => 1
}

impl<T: Clone + 'static> CloneDispatch<T> {
    /// The function that clones a `T`.
    #[must_use]
    pub fn cloner(&self) -> Option<Cloner> {
        Some(|value| Some(Box::new(value.downcast_ref::<T>()?.clone())))
    }
}

impl<T> CloneDispatch<T, 1> {
    /// The fallback for a type that is not `Clone`.
    #[must_use]
    pub fn cloner(&self) -> Option<Cloner> {
        None
    }
}
