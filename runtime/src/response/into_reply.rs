//! Layers around a return value.

use actix_web::{Error, HttpRequest};

use super::Reply;
use super::reply::Head;
use crate::describe::Operation;
use crate::error::ApiError;

/// A layer around a return value, which adds a status or headers to it.
///
/// The `Value` goes into the envelope and into the OpenAPI document as if the method had returned it. A layer nests
/// with `Result`, `Option`, [`Reply`] and other layers, up to four in all, and may be a side of an `Either`. If the type
/// is also `Serialize` or a `Responder`, this trait wins.
///
/// ```
/// use actix_controller::{IntoReply, Operation, prelude::*};
/// use actix_web::HttpRequest;
///
/// struct Cached<T>(T);
///
/// impl<T> IntoReply for Cached<T> {
///     type Value = T;
///
///     fn into_reply(self, _: &HttpRequest) -> Result<Reply<T>, ApiError> {
///         Ok(Reply::new(self.0).header("cache-control", "max-age=60"))
///     }
///
///     fn describe(operation: &mut Operation) {
///         operation.header("Cache-Control", "The reply may be kept for a minute.");
///     }
/// }
/// ```
pub trait IntoReply {
    /// What is inside the layer.
    type Value;

    /// Takes the layer off.
    ///
    /// # Errors
    /// A failure, which is sent as the method's own would be.
    fn into_reply(self, request: &HttpRequest) -> Result<Reply<Self::Value>, ApiError>;

    /// Adds to the operation of each route that returns this type.
    fn describe(_operation: &mut Operation) {}
}

impl<T> IntoReply for Reply<T> {
    type Value = T;

    fn into_reply(self, _: &HttpRequest) -> Result<Self, ApiError> {
        Ok(self)
    }

    fn describe(operation: &mut Operation) {
        operation.chooses_head = true;
    }
}

/// An `IntoReply`, or an `Option` or a `Result` around one. Only such a side of an `Either` is unwrapped, because any
/// other `Option` or `Result` there is sent as what its traits make it.
pub trait Layered {
    /// What is inside the outermost layer.
    type Inner;
    /// The error of that layer, or `()`.
    type Error;

    /// Takes the outermost layer off, and adds what it says to `head`.
    ///
    /// # Errors
    /// The layer's own.
    fn open(
        self,
        head: &mut Option<Box<Head>>,
        request: &HttpRequest,
    ) -> Result<Self::Inner, Error>;

    /// Describes the outermost layer.
    fn describe_layer(_operation: &mut Operation) {}
}

impl<T: IntoReply> Layered for T {
    type Inner = T::Value;
    type Error = ();

    fn open(self, head: &mut Option<Box<Head>>, request: &HttpRequest) -> Result<T::Value, Error> {
        let reply = self.into_reply(request)?;
        head.get_or_insert_default().absorb(reply.head);
        Ok(reply.value)
    }

    fn describe_layer(operation: &mut Operation) {
        T::describe(operation);
    }
}

impl<T: Layered> Layered for Option<T> {
    type Inner = T;
    type Error = ();

    fn open(self, _: &mut Option<Box<Head>>, _: &HttpRequest) -> Result<T, Error> {
        Ok(self.ok_or_else(ApiError::nothing_found)?)
    }

    fn describe_layer(operation: &mut Operation) {
        operation.failure(404, "Not found");
    }
}

impl<T: Layered, E: Into<Error>> Layered for Result<T, E> {
    type Inner = T;
    type Error = E;

    fn open(self, _: &mut Option<Box<Head>>, _: &HttpRequest) -> Result<T, Error> {
        self.map_err(Into::into)
    }
}
