//! The trait with which a `FromRequest` shows what it reads, and its impls for actix's extractors.

use actix_web::web;

use super::{Format, Operation, Schema, Source};

/// Shows in the OpenAPI document what a hand-written `FromRequest` reads, and how it fails.
///
/// The trait is optional, and exists without the feature `openapi`. It is found on an argument of a method or of
/// an extractor, also inside `Option`, `Result` and `Either`.
///
/// ```
/// use actix_controller::{DescribeInput, Operation, Schema, Source};
/// use serde_json::json;
///
/// struct Tenant(String);
///
/// impl DescribeInput for Tenant {
///     type Data = ();
///
///     fn describe(operation: &mut Operation, _: Schema) {
///         let text = Schema::from(json!({ "type": "string" }));
///         operation.required_parameter(Source::Header, "X-Tenant", text, "The shop's name.");
///     }
/// }
/// ```
pub trait DescribeInput {
    /// The type whose schema `describe` gets, or `()`. It needs no `JsonSchema`.
    type Data;

    /// Adds to the operation of each route that takes this type.
    fn describe(operation: &mut Operation, data: Schema);
}

impl<T: DescribeInput> DescribeInput for Option<T> {
    type Data = T::Data;

    fn describe(operation: &mut Operation, data: Schema) {
        operation.optional(|operation| T::describe(operation, data));
    }
}

impl<T: DescribeInput, E> DescribeInput for Result<T, E> {
    type Data = T::Data;

    fn describe(operation: &mut Operation, data: Schema) {
        Option::<T>::describe(operation, data);
    }
}

impl Operation {
    /// Adds the failures of a body that is read under a limit.
    pub(crate) fn body_failures(&mut self) -> &mut Self {
        self.failure(400, "The request is malformed")
            .failure(413, "The body is too large")
            .failure(415, "The body's format is not accepted")
    }
}

impl<T> DescribeInput for web::Json<T> {
    type Data = T;

    fn describe(operation: &mut Operation, data: Schema) {
        operation
            .body(Format::Json.media_type(), data)
            .body_failures();
    }
}

impl<T> DescribeInput for web::Form<T> {
    type Data = T;

    fn describe(operation: &mut Operation, data: Schema) {
        operation
            .body(Format::Form.media_type(), data)
            .body_failures();
    }
}

impl<T> DescribeInput for web::Query<T> {
    type Data = T;

    fn describe(operation: &mut Operation, data: Schema) {
        operation
            .members(Source::Query, data)
            .failure(400, "The request is malformed");
    }
}

impl<T> DescribeInput for web::Path<T> {
    type Data = T;

    fn describe(operation: &mut Operation, data: Schema) {
        operation
            .members(Source::Path, data)
            .failure(404, "Not found");
    }
}
