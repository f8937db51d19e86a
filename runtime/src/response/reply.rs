//! A return value with a status, a message, headers or cookies.

use std::borrow::Cow;
use std::fmt::Display;

use actix_web::HttpResponse;
use actix_web::http::StatusCode;
use actix_web::http::header::{
    CONTENT_LOCATION, HeaderName, HeaderValue, LOCATION, SET_COOKIE, TryIntoHeaderPair,
};
use percent_encoding::{CONTROLS, percent_encode};

use crate::error::ApiError;

const URI_HEADERS: [HeaderName; 2] = [LOCATION, CONTENT_LOCATION];

/// For a response whose headers did not come through a [`Head`].
pub(super) fn encode_uris(response: &mut HttpResponse) {
    for name in URI_HEADERS {
        if let Some(value) = response.headers_mut().get_mut(name) {
            encode_uri(value);
        }
    }
}

/// A URI holds only ASCII, and clients disagree on what other bytes in one mean.
fn encode_uri(value: &mut HeaderValue) {
    if !value.as_bytes().is_ascii()
        && let Ok(encoded) = percent_encode(value.as_bytes(), CONTROLS)
            .to_string()
            .try_into()
    {
        *value = encoded;
    }
}

/// A return value with a status, headers, cookies or a message for the envelope.
///
/// ```
/// use actix_controller::prelude::*;
/// use actix_web::http::StatusCode;
///
/// struct Books;
///
/// #[controller]
/// impl Books {
///     #[post("/books")]
///     fn create() -> Reply<u64> {
///         Reply::new(7).status(StatusCode::CREATED).header("location", "/books/7")
///     }
/// }
///
/// # actix_web::rt::System::new().block_on(async {
/// # use actix_controller::testing::Client;
/// let client = Client::new(Api::new().controller(Books)).await;
/// let reply = client.post("/books").await;
/// assert_eq!(reply.status(), 201);
/// assert_eq!(reply.header("location"), Some("/books/7"));
/// # });
/// ```
#[derive(Debug)]
#[must_use]
pub struct Reply<T> {
    pub(super) value: T,
    pub(super) head: Head,
}

/// All of a success but its data.
#[derive(Debug, Default)]
pub struct Head {
    pub(super) status: Option<StatusCode>,
    pub(super) message: Option<Cow<'static, str>>,
    pub(super) headers: Vec<(HeaderName, HeaderValue)>,
    /// A header that could not be made fails the request, as it must not be dropped silently.
    pub(super) flaw: Option<ApiError>,
}

impl Head {
    pub(super) fn add(&mut self, header: impl TryIntoHeaderPair) {
        match header.try_into_pair() {
            Ok((name, mut value)) => {
                if URI_HEADERS.contains(&name) {
                    encode_uri(&mut value);
                }
                self.headers.push((name, value));
            }
            Err(error) => {
                self.flaw = Some(ApiError::internal(format!(
                    "a header of the reply is not valid: {}",
                    error.into()
                )))
            }
        }
    }

    /// Takes in what a layer further inside says.
    pub(super) fn absorb(&mut self, inner: Self) {
        self.status = self.status.or(inner.status);
        self.message = self.message.take().or(inner.message);
        self.flaw = self.flaw.take().or(inner.flaw);
        self.headers.extend(inner.headers);
    }
}

impl<T> Reply<T> {
    /// A reply that says no more than `value` alone would.
    pub fn new(value: T) -> Self {
        Self {
            value,
            head: Head::default(),
        }
    }

    /// Sets the envelope's message. A bare value has no place for one.
    pub fn message(mut self, message: impl Into<Cow<'static, str>>) -> Self {
        self.head.message = Some(message.into());
        self
    }

    /// Sets the status.
    pub fn status(mut self, status: StatusCode) -> Self {
        self.head.status = Some(status);
        self
    }

    /// Adds a header. A name or value that HTTP does not allow makes the reply a 500.
    pub fn header<K, V>(mut self, name: K, value: V) -> Self
    where
        (K, V): TryIntoHeaderPair,
    {
        self.head.add((name, value));
        self
    }

    /// Adds a `Set-Cookie` header with the text of `cookie`, attributes included.
    ///
    /// A `;` in that text starts an attribute. So if the value comes from a client, pass
    /// `cookie.encoded()` of actix's `Cookie`, or use a cookie [output](crate::manual::outputs#output-arguments).
    pub fn cookie(self, cookie: impl Display) -> Self {
        self.header(SET_COOKIE, cookie.to_string())
    }

    /// The value, for code that calls a controller's method directly.
    pub fn value(&self) -> &T {
        &self.value
    }

    /// The value alone.
    pub fn into_value(self) -> T {
        self.value
    }
}

impl<T> From<T> for Reply<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}
