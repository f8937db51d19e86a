//! The shape of successes and failures.

use std::borrow::Cow;

use actix_web::http::StatusCode;
use serde::Serialize;
use serde_json::{Value, json};

use super::failure::{Failure, FailureFunction};
#[cfg(feature = "openapi")]
use crate::describe::TypeSchema;

/// The shape of an API's successes and failures.
///
/// ```
/// use actix_controller::prelude::*;
///
/// struct Stock;
///
/// #[controller]
/// impl Stock {
///     #[get("/stock")]
///     fn count() -> u32 {
///         20
///     }
/// }
///
/// # actix_web::rt::System::new().block_on(async {
/// # use actix_controller::testing::Client;
/// let client = Client::new(Api::new().envelope(Envelope::code()).controller(Stock)).await;
/// assert_eq!(client.get("/stock").await.text(), r#"{"code":200,"message":"OK","data":20}"#);
/// # });
/// ```
///
/// See [envelopes](crate::manual::outputs#envelopes) in the manual.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Envelope {
    /// Empty for the bare value.
    pub(crate) success: Vec<(String, Member)>,
    /// Empty for RFC 9457.
    pub(crate) failure: Vec<(String, Member)>,
    pub(crate) default_message: Cow<'static, str>,
    pub(crate) always_ok: bool,
    /// Its failures gain `kind` and `data` when they have them.
    pub(crate) is_built_in: bool,
    pub(crate) fault_status: Option<StatusCode>,
    pub(crate) failure_function: Option<FailureFunction>,
    #[cfg(feature = "openapi")]
    pub(crate) failure_schema: Option<TypeSchema>,
}

/// What one key of a [custom](Envelope::custom) envelope holds.
///
/// ```
/// use actix_controller::{Envelope, Member};
///
/// // A success is `{"ok":true,"result":…}`, and a failure is `{"ok":false,"why":"…"}`.
/// let envelope = Envelope::custom(
///     [("ok", Member::value(true)), ("result", Member::Data)],
///     [("ok", Member::value(false)), ("why", Member::Message)],
/// );
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Member {
    /// The return value. In a failure, the error's [data](crate::ApiError::with_data) or `null`.
    Data,
    /// The true HTTP status, as a number.
    Status,
    /// The [business code](crate::ApiError::code), or else the status.
    Code,
    /// The message of the [`Reply`](crate::Reply) or of the failure.
    Message,
    /// The name of the status, such as `Bad Request`.
    Reason,
    /// The list of faults.
    Errors,
    /// Always this value.
    Value(Value),
    /// The error's [kind](crate::ApiError::with_kind), or `null`.
    Kind,
}

impl Member {
    /// Always this value.
    pub fn value(value: impl Into<Value>) -> Self {
        Self::Value(value.into())
    }
}

/// Among a response's extensions, the status that `always_ok` has sent as a 200.
#[cfg_attr(not(feature = "mcp"), allow(dead_code))]
pub(crate) struct TrueStatus(pub StatusCode);

impl Envelope {
    /// The value alone, and failures as RFC 9457 `application/problem+json`. This is the default.
    #[must_use]
    pub fn bare() -> Self {
        Self::default()
    }

    /// `{"status":200,"success":true,"message":"OK","data":…}`.
    #[must_use]
    pub fn status() -> Self {
        let members = |success: bool, last| {
            [
                ("status", Member::Code),
                ("success", Member::value(success)),
                ("message", Member::Message),
                last,
            ]
        };
        Self::built_in(
            members(true, ("data", Member::Data)),
            members(false, ("errors", Member::Errors)),
        )
    }

    /// `{"ret":200,"data":…,"msg":""}`.
    #[must_use]
    pub fn ret() -> Self {
        Self::built_in(
            [
                ("ret", Member::Code),
                ("data", Member::Data),
                ("msg", Member::Message),
            ],
            [
                ("ret", Member::Code),
                ("data", Member::value(json!({}))),
                ("msg", Member::Message),
                ("errors", Member::Errors),
            ],
        )
        .default_message("")
    }

    /// `{"code":200,"message":"OK","data":…}`.
    #[must_use]
    pub fn code() -> Self {
        Self::built_in(
            [
                ("code", Member::Code),
                ("message", Member::Message),
                ("data", Member::Data),
            ],
            [
                ("code", Member::Code),
                ("message", Member::Message),
                ("error", Member::Reason),
                ("errors", Member::Errors),
            ],
        )
    }

    /// An envelope of your own: the keys of a success and of a failure, in order. A success needs
    /// one [`Member::Data`]. An empty list means the
    /// [bare](Self::bare) form of that side.
    pub fn custom<'k>(
        success: impl IntoIterator<Item = (&'k str, Member)>,
        failure: impl IntoIterator<Item = (&'k str, Member)>,
    ) -> Self {
        let to_owned = |(key, member): (&str, Member)| (key.to_owned(), member);
        Self {
            success: success.into_iter().map(to_owned).collect(),
            failure: failure.into_iter().map(to_owned).collect(),
            default_message: "OK".into(),
            ..Self::default()
        }
    }

    fn built_in<'k>(
        success: impl IntoIterator<Item = (&'k str, Member)>,
        failure: impl IntoIterator<Item = (&'k str, Member)>,
    ) -> Self {
        Self {
            is_built_in: true,
            ..Self::custom(success, failure)
        }
    }

    /// Makes the body of every failure with `body`, and sends it as `application/json`. If the
    /// function panics, or its value does not serialise, the reply is a plain 500.
    #[must_use]
    pub fn failure<B: Serialize>(
        mut self,
        body: impl Fn(&Failure) -> B + Send + Sync + 'static,
    ) -> Self {
        self.failure_function = Some(FailureFunction::new(body));
        self
    }

    /// Describes every failure's body as a `T` in the OpenAPI document.
    ///
    /// This needs the feature `openapi`.
    #[cfg(feature = "openapi")]
    #[must_use]
    pub fn failure_schema<T: schemars::JsonSchema + 'static>(mut self) -> Self {
        self.failure_schema = Some(TypeSchema::of::<T>());
        self
    }

    /// The status of binding and rule faults, in place of 400. Any but a 4xx is a mount error.
    #[must_use]
    pub fn fault_status(mut self, status: StatusCode) -> Self {
        self.fault_status = Some(status);
        self
    }

    /// The message of a success whose [`Reply`](crate::Reply) sets none.
    #[must_use]
    pub fn default_message(mut self, message: impl Into<Cow<'static, str>>) -> Self {
        self.default_message = message.into();
        self
    }

    /// Sends every success and failure with the HTTP status 200. The body keeps the true one.
    #[must_use]
    pub fn always_ok(mut self) -> Self {
        self.always_ok = true;
        self
    }

    /// A 304 stays, because as a 200 it would replace the client's copy with nothing.
    pub(crate) fn http_status(&self, status: StatusCode) -> StatusCode {
        if self.always_ok && status != StatusCode::NOT_MODIFIED {
            StatusCode::OK
        } else {
            status
        }
    }
}
