//! Takes `Result`, `Option` and `Reply` off a return value, one layer at a time.

use std::borrow::Cow;

use actix_web::Error;

use super::{Reply, Returned};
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
            pub fn peel(&self, returned: Returned<Result<T, E>>) -> Returned<T> where $($needs)* {
                Returned {
                    value: returned.value.and_then(|value| value.map_err($convert)),
                    head: returned.head,
                }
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
    pub fn peel(&self, returned: Returned<Option<T>>) -> Returned<T> {
        Returned {
            value: returned
                .value
                .and_then(|value| value.ok_or_else(nothing_found)),
            head: returned.head,
        }
    }
}

fn nothing_found() -> Error {
    ApiError::nothing_found().into()
}

impl<T> Peeler<Reply<T>> {
    /// A reply's head is kept for the response.
    pub fn peel(&self, returned: Returned<Reply<T>>) -> Returned<T> {
        let mut head = returned.head;
        let value = returned.value.map(|reply| {
            head.get_or_insert_default().absorb(reply.head);
            reply.value
        });
        Returned { value, head }
    }
}

impl<T> Peeler<T, 3> {
    /// There is no layer left.
    pub fn peel(&self, returned: Returned<T>) -> Returned<T> {
        returned
    }

    /// It has no error.
    pub fn for_actix(&self, value: T) -> T {
        value
    }
}
