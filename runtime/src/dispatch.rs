//! Sorts a concrete type by the traits that it has.
//!
//! A dispatcher has a method at each level that the type qualifies for, and dereferences to the next
//! level, so method lookup finds the first that fits. The last level always fits, and its bound
//! gives the compile error.

/// Declares a dispatcher and the order of its levels.
macro_rules! dispatcher {
    ($(#[$doc:meta])* $name:ident<$($parameter:ident),*>: $($level:literal => $next:literal),*) => {
        $(#[$doc])*
        pub struct $name<$($parameter,)* const LEVEL: u8 = 0>(std::marker::PhantomData<fn() -> ($($parameter,)*)>);

        impl<$($parameter),*> $name<$($parameter),*> {
            /// The first level.
            pub const NEW: Self = Self(std::marker::PhantomData);
        }

        $crate::dispatch::dispatcher!(@levels $name [$($parameter),*] $($level $next)*);
    };
    (@levels $name:ident $parameters:tt $($level:literal $next:literal)*) => {
        $($crate::dispatch::dispatcher!(@level $name $parameters $level $next);)*
    };
    (@level $name:ident [$($parameter:ident),*] $level:literal $next:literal) => {
        impl<$($parameter),*> std::ops::Deref for $name<$($parameter,)* $level> {
            type Target = $name<$($parameter,)* $next>;

            fn deref(&self) -> &Self::Target {
                &$name(std::marker::PhantomData)
            }
        }
    };
}
pub(crate) use dispatcher;
