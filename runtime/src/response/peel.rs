//! Takes `Result`, `Option` and each `IntoReply` off a return value, one layer at a time.
//!
//! Beside each `peel` stands a `describe`, which takes the same layer off the type for the OpenAPI document.

use std::borrow::Cow;
use std::convert::identity;

use actix_web::{Either, Error, HttpRequest};

use super::into_reply::{IntoReply, Layered};
use super::reply::Head;
#[cfg(feature = "openapi")]
use super::returns::{Errors, Returns, errors};
use super::sender::{Sender, TooDeep};
use super::{Outbox, Returned};
use crate::dispatch::dispatcher;
use crate::error::ApiError;

dispatcher! {
    /// Decides what the outer layer of a `T` is, and how its error becomes a failure.
    Peeler<T>: 0 => 1, 1 => 2, 2 => 3
}

impl<T> Peeler<T> {
    /// The peeler for the type of a value.
    pub fn of(_: &T) -> Self {
        Self::NEW
    }
}

impl<T> Returned<T> {
    /// The way to take off its outer layer.
    pub fn peeler(&self) -> Peeler<T> {
        Peeler::NEW
    }
}

#[cfg(feature = "openapi")]
impl<T> Returns<T> {
    /// The way to take off its outer layer.
    pub fn peeler(&self) -> Peeler<T> {
        Peeler::NEW
    }
}

/// An error that actix does not know.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the error of a route",
    label = "neither an `actix_web::ResponseError` nor a `std::error::Error + Send + Sync`",
    note = "return `ApiError`, or derive `ApiError` for your own error"
)]
pub trait InternalError: Into<Box<dyn std::error::Error + Send + Sync>> {}

#[diagnostic::do_not_recommend]
impl<E: Into<Box<dyn std::error::Error + Send + Sync>>> InternalError for E {}

/// Text would be taken as an internal error, although it is mostly meant for the client.
pub trait Text {}

impl Text for String {}
impl Text for &str {}
impl Text for Cow<'_, str> {}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the error of a route",
    label = "text does not say which status it has, or whether the client may read it",
    note = "return `ApiError`: use `.map_err(ApiError::bad_request)` to send the text, or `.map_err(ApiError::internal)` to log it"
)]
pub trait TextError: InternalError {}

macro_rules! results {
    ($($level:literal: [$($applies:tt)*] where [$($needs:tt)*] => $convert:expr;)*) => {$(
        impl<T, E: $($applies)*> Peeler<Result<T, E>, $level> {
            /// `Err` is a failure.
            pub fn peel(&self, returned: Returned<Result<T, E>>, _: &Outbox<'_>) -> Returned<T> where $($needs)* {
                Returned {
                    value: returned.value.and_then(|value| value.map_err($convert)),
                    head: returned.head,
                }
            }

            /// The type of the `Ok`.
            #[cfg(feature = "openapi")]
            pub fn describe(&self, returns: Returns<Result<T, E>>) -> Returns<T> {
                returns.inner()
            }

            /// The dispatcher for the error.
            #[cfg(feature = "openapi")]
            pub fn errors(&self) -> Errors<E, ()> {
                errors()
            }

            /// What an extractor's function has returned, with an error that actix knows.
            ///
            /// # Errors
            /// The function's own.
            pub fn for_actix(&self, value: Result<T, E>) -> Result<T, Error> where $($needs)* {
                value.map_err($convert)
            }
        }
    )*};
}

results! {
    0: [Into<Error>] where [] => Into::into;
    1: [Text] where [E: TextError] => internal;
    2: [Sized] where [E: InternalError] => internal;
}

fn internal(error: impl InternalError) -> Error {
    ApiError::internal(error).into()
}

impl<T> Peeler<Option<T>> {
    /// `None` is a 404.
    pub fn peel(&self, returned: Returned<Option<T>>, _: &Outbox<'_>) -> Returned<T> {
        Returned {
            value: returned
                .value
                .and_then(|value| value.ok_or_else(nothing_found)),
            head: returned.head,
        }
    }

    /// The type of the `Some`.
    #[cfg(feature = "openapi")]
    pub fn describe(&self, returns: Returns<Option<T>>) -> Returns<T> {
        returns.optional().inner()
    }
}

fn nothing_found() -> Error {
    ApiError::nothing_found().into()
}

impl<T: IntoReply> Peeler<T> {
    /// The head of the layer's reply is kept for the response.
    pub fn peel(&self, returned: Returned<T>, outbox: &Outbox<'_>) -> Returned<T::Value> {
        let Returned { value, mut head } = returned;
        let value = value.and_then(|value| value.open(&mut head, outbox.request));
        Returned { value, head }
    }

    /// The type inside the layer.
    #[cfg(feature = "openapi")]
    pub fn describe(&self, returns: Returns<T>) -> Returns<T::Value> {
        returns.layer(None, T::describe).inner()
    }
}

/// A side of an `Either` that is no layer, and so stays as it is.
pub struct Plain<T>(T);

impl<T> Layered for Plain<T> {
    type Inner = T;
    type Error = ();

    fn open(self, _: &mut Option<Box<Head>>, _: &HttpRequest) -> Result<T, Error> {
        Ok(self.0)
    }
}

macro_rules! eithers {
    ($($level:literal: [$($generics:tt)*] $left:ty = $make_left:expr, $right:ty = $make_right:expr;)*) => {$(
        impl<$($generics)*> Peeler<Either<A, B>, $level> {
            /// Takes one layer off each side that has one.
            pub fn peel(&self, returned: Returned<Either<A, B>>, outbox: &Outbox<'_>) -> Returned<Inner<$left, $right>> {
                let Returned { value, mut head } = returned;
                let value = value.and_then(|value| match value {
                    Either::Left(side) => $make_left(side).open(&mut head, outbox.request).map(Either::Left),
                    Either::Right(side) => $make_right(side).open(&mut head, outbox.request).map(Either::Right),
                });
                Returned { value, head }
            }

            /// The types inside those layers.
            #[cfg(feature = "openapi")]
            pub fn describe(&self, returns: Returns<Either<A, B>>) -> Returns<Inner<$left, $right>> {
                returns.layer(Some(0), <$left>::describe_layer).layer(Some(1), <$right>::describe_layer).inner()
            }

            /// The dispatchers for the errors of those layers.
            #[cfg(feature = "openapi")]
            pub fn errors(&self) -> Errors<<$left as Layered>::Error, <$right as Layered>::Error> {
                errors()
            }

            /// A compile error, because a layer is left.
            pub fn sender(&self) -> Sender<Either<A, B>> where Either<A, B>: TooDeep {
                Sender::NEW
            }
        }
    )*};
}

type Inner<A, B> = Either<<A as Layered>::Inner, <B as Layered>::Inner>;

eithers! {
    0: [A: Layered, B: Layered] A = identity, B = identity;
    1: [A: Layered, B] A = identity, Plain<B> = Plain;
    2: [A, B: Layered] Plain<A> = Plain, B = identity;
}

impl<T: Layered> Peeler<T> {
    /// A compile error, because a layer is left. If its type is `Serialize`, it must not be sent as that.
    pub fn sender(&self) -> Sender<T>
    where
        T: TooDeep,
    {
        Sender::NEW
    }
}

impl<T> Peeler<T, 3> {
    /// There is no layer left.
    pub fn peel(&self, returned: Returned<T>, _: &Outbox<'_>) -> Returned<T> {
        returned
    }

    /// The type itself.
    #[cfg(feature = "openapi")]
    pub fn describe(&self, returns: Returns<T>) -> Returns<T> {
        returns
    }

    /// Dispatchers that find no failures.
    #[cfg(feature = "openapi")]
    pub fn errors(&self) -> Errors<(), ()> {
        errors()
    }

    /// It has no error.
    pub fn for_actix(&self, value: T) -> T {
        value
    }

    /// The way to send it.
    pub fn sender(&self) -> Sender<T> {
        Sender::NEW
    }
}
