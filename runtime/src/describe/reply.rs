//! The trait with which a `Responder` shows what it sends, and its impls for actix's responders.

use actix_web::web;
use serde_json::json;

use super::{Format, Operation, Schema};

/// The media type of bytes about which nothing more is known.
pub(crate) const BINARY: &str = "application/octet-stream";

/// Shows in the OpenAPI document what a `Responder` sends. Without it, a responder is shown as any content.
///
/// The trait is optional, and exists without the feature `openapi`. It is found on a method's return type, also
/// inside `Option`, `Result`, `Reply` and `Either`.
///
/// ```
/// use actix_controller::{DescribeReply, Operation, Schema};
///
/// struct Yaml<T>(T);
///
/// impl<T> DescribeReply for Yaml<T> {
///     type Data = T;
///
///     fn describe(operation: &mut Operation, data: Schema) {
///         operation.content("application/yaml", data);
///     }
/// }
/// ```
pub trait DescribeReply {
    /// The type whose schema `describe` gets, or `()`. It needs no `JsonSchema`.
    type Data;

    /// Adds to the operation of each route that returns this type.
    fn describe(operation: &mut Operation, data: Schema);
}

/// As a side of an `Either`, an `Option` is actix's own responder, whose 404 has no body.
impl<T: DescribeReply> DescribeReply for Option<T> {
    type Data = T::Data;

    fn describe(operation: &mut Operation, data: Schema) {
        T::describe(operation.status(404, "Not found"), data);
    }
}

impl<T: DescribeReply, E> DescribeReply for Result<T, E> {
    type Data = T::Data;

    fn describe(operation: &mut Operation, data: Schema) {
        T::describe(operation, data);
    }
}

impl<T> DescribeReply for web::Json<T> {
    type Data = T;

    fn describe(operation: &mut Operation, data: Schema) {
        operation.content(Format::Json.media_type(), data);
    }
}

impl DescribeReply for web::Redirect {
    type Data = ();

    fn describe(operation: &mut Operation, _: Schema) {
        let location = json!({ "required": true, "schema": { "type": "string" } });
        let response = json!({ "description": "A redirect", "headers": { "Location": location } });
        operation.success = Some(("3XX", response));
    }
}

macro_rules! bytes {
    ($($type:ty),*) => {$(
        impl DescribeReply for $type {
            type Data = ();

            fn describe(operation: &mut Operation, _: Schema) {
                operation.content(BINARY, Schema::binary());
            }
        }
    )*};
}

bytes!(Vec<u8>, &[u8], web::Bytes);
