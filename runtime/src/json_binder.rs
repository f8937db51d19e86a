//! Binding for JSON that is not a request's body.

use std::convert::Infallible;
use std::fmt;
use std::future::{Ready, ready};

use actix_web::dev::Payload;
use actix_web::{FromRequest, HttpRequest};
use serde::de::DeserializeOwned;

use crate::bind::{JsonReader, JsonSettings};
use crate::error::ApiError;
use crate::route::current_route;
use crate::validate::Validate;

/// Reads JSON from anywhere, such as a file or a queue, exactly as a route reads a `#[body(whole)]` argument.
///
/// As an argument it has the limits and the strictness of its route. `JsonBinder::default()` has the default settings.
///
/// ```
/// use actix_controller::{JsonBinder, Validate};
///
/// #[derive(Debug, serde::Deserialize, Validate)]
/// struct Order {
///     #[rule(min = 1)]
///     copies: u32,
/// }
///
/// let binder = JsonBinder::default();
/// assert_eq!(binder.bind::<Order>(r#"{"copies": "2"}"#).unwrap().copies, 2);
/// assert_eq!(binder.bind::<Order>(r#"{"copies": 0}"#).unwrap_err().faults()[0].code(), "min");
/// ```
#[derive(Clone, Default)]
pub struct JsonBinder(JsonSettings);

impl JsonBinder {
    /// Reads a `T`, and runs its rules.
    ///
    /// # Errors
    /// A 400 with every fault, or for text that is not JSON. A 413 for text past the `body_limit`.
    pub fn bind<T: DeserializeOwned + Validate>(
        &self,
        json: impl AsRef<[u8]>,
    ) -> Result<T, ApiError> {
        self.reader()?.read(json.as_ref(), None)
    }

    pub(crate) fn of(request: &HttpRequest) -> Self {
        current_route(request).map_or_else(Self::default, |route| Self(route.json_settings()))
    }

    /// A reader for many values of one type.
    pub(crate) fn reader<T: DeserializeOwned + Validate>(&self) -> Result<JsonReader<T>, ApiError> {
        JsonReader::new(&self.0)
    }
}

impl FromRequest for JsonBinder {
    type Error = Infallible;
    type Future = Ready<Result<Self, Infallible>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(Ok(Self::of(request)))
    }
}

impl fmt::Debug for JsonBinder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("JsonBinder").finish_non_exhaustive()
    }
}
