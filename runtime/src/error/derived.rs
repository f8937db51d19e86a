//! What `derive(ApiError)` calls.

use std::error::Error;
use std::fmt::{self, Debug, Display};

use actix_web::http::StatusCode;
use serde::Serialize;
use serde_json::{Map, Value};

use super::{ApiError, without_controls};

/// The message of a derived error.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no message, because it does not implement `Display`",
    label = "needs `Display`",
    note = "derive `thiserror::Error` as well, or write `impl std::fmt::Display for {Self}`"
)]
pub trait HasMessage {
    /// Its `Display` text.
    fn message(&self) -> String;
}

#[diagnostic::do_not_recommend]
impl<E: Display> HasMessage for E {
    fn message(&self) -> String {
        self.to_string()
    }
}

/// The field of a `transparent` variant.
#[diagnostic::on_unimplemented(
    message = "`transparent` cannot pass on `{Self}`",
    label = "neither `ApiError` nor a type that derives it",
    note = "remove `#[api_error(transparent)]` to make this a logged 500, or give it a `status`"
)]
pub trait Transparent {
    /// The error that it stands for.
    fn pass_on(self) -> ApiError;
}

#[diagnostic::do_not_recommend]
impl<E: Into<ApiError>> Transparent for E {
    fn pass_on(self) -> ApiError {
        self.into()
    }
}

/// A variant with a `status`.
#[must_use]
pub fn marked(status: u16, kind: &str, field: Option<&str>, message: String) -> ApiError {
    let status = StatusCode::from_u16(status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
    let error = ApiError::new(status, message).with_kind(kind);
    match field {
        Some(field) => error.with_own_fault(field.into(), kind.into(), None),
        None => error,
    }
}

/// A field that is sent as a header.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be written to a header",
    label = "not `Display`",
    note = "name a field that is a number or text"
)]
pub trait HeaderField: Display {}

#[diagnostic::do_not_recommend]
impl<T: Display + ?Sized> HeaderField for T {}

/// The value of `header(…)`.
pub fn header(value: &(impl HeaderField + ?Sized)) -> String {
    without_controls(value)
}

/// One member of `data`.
///
/// # Errors
/// Those of the value's `Serialize`.
pub fn member(value: &impl Serialize) -> serde_json::Result<Value> {
    serde_json::to_value(value)
}

/// Adds a variant's fields as `data`.
#[must_use]
pub fn with_members<const N: usize>(
    error: ApiError,
    members: [(&str, serde_json::Result<Value>); N],
) -> ApiError {
    let members =
        members.map(|(name, value)| Ok::<_, serde_json::Error>((name.to_owned(), value?)));
    match members.into_iter().collect::<Result<Map<_, _>, _>>() {
        Ok(data) => error.with_data(data),
        Err(cause) => ApiError::internal(cause),
    }
}

/// A variant without an attribute.
#[must_use]
pub fn unmarked(message: String, error: &dyn Debug) -> ApiError {
    let details = format!("{error:?}");
    ApiError::internal(Unmarked { message, details })
}

/// The texts of an error that need not be `Send`, nor even `Error`.
struct Unmarked {
    message: String,
    details: String,
}

impl Display for Unmarked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl Debug for Unmarked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.details)
    }
}

impl Error for Unmarked {}
