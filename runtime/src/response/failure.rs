//! A failure as the app's own function sees it.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use actix_web::HttpRequest;
use actix_web::http::StatusCode;
use serde::Serialize;
use serde_json::Value;

use crate::error::{ApiError, Fault, Localized, catching};

/// What the client is to be told of a failure. The function of [`Envelope::failure`](crate::Envelope::failure) gets it.
///
/// Its texts are in the client's language. The message of a 5xx is only the name of its status, and it has no faults
/// or data, unless the error is [exposed](ApiError::expose).
///
/// ```
/// use actix_controller::{Envelope, Failure};
///
/// let envelope = Envelope::bare().failure(|failure: &Failure| {
///     serde_json::json!({ "error": { "code": failure.kind(), "message": failure.message() } })
/// });
/// ```
pub struct Failure {
    pub(super) told: Localized,
    pub(super) request: HttpRequest,
}

impl Failure {
    /// The true HTTP status, whatever the envelope sends.
    #[must_use]
    pub fn status(&self) -> StatusCode {
        self.told.status
    }

    /// The whole message. For faults it joins theirs.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.told.message
    }

    /// The name that clients match on, if it has one.
    #[must_use]
    pub fn kind(&self) -> Option<&str> {
        self.told.kind.as_deref()
    }

    /// The [business code](ApiError::code), if it has one.
    #[must_use]
    pub fn code(&self) -> Option<i64> {
        self.told.code
    }

    /// The error's [data](ApiError::with_data), if it has any.
    #[must_use]
    pub fn data(&self) -> Option<&Value> {
        self.told.data.as_ref()
    }

    /// What is wrong with single values.
    #[must_use]
    pub fn faults(&self) -> &[Fault] {
        &self.told.faults
    }

    /// The request. Middleware that returns `Err` has used it up, so then this is a copy of its
    /// head, without extensions or app data.
    #[must_use]
    pub fn request(&self) -> &HttpRequest {
        &self.request
    }
}

/// Leaves out the request, whose headers may hold credentials.
impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Failure").field(&self.told).finish()
    }
}

type Write = dyn Fn(&Failure) -> serde_json::Result<Vec<u8>> + Send + Sync;

/// The app's function for a failure's body. It is only called where its panic is caught.
#[derive(Clone)]
pub(crate) struct FailureFunction(Arc<AssertUnwindSafe<Box<Write>>>);

impl FailureFunction {
    pub(super) fn new<B: Serialize>(body: impl Fn(&Failure) -> B + Send + Sync + 'static) -> Self {
        let write = move |failure: &Failure| serde_json::to_vec(&body(failure));
        Self(Arc::new(AssertUnwindSafe(Box::new(write))))
    }

    pub(super) fn write(&self, failure: &Failure) -> Result<Vec<u8>, ApiError> {
        catching(|| (self.0.0)(failure))?.map_err(ApiError::internal)
    }
}

impl PartialEq for FailureFunction {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for FailureFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("FailureFunction")
    }
}
