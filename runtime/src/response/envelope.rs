//! The shape of successes and failures.

use std::borrow::Cow;

use actix_web::http::StatusCode;
use actix_web::http::header::HeaderValue;
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Value, json};

use crate::error::{Failure, Rendered};

/// The shape of an API's successes and failures. See the [manual](crate::manual::outputs).
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Envelope {
    /// Empty for the bare value.
    pub(crate) success: Vec<(String, Member)>,
    /// Empty for RFC 9457.
    pub(crate) failure: Vec<(String, Member)>,
    pub(crate) default_message: Cow<'static, str>,
    pub(crate) always_ok: bool,
}

/// What one key of a [custom](Envelope::custom) envelope holds.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Member {
    /// The return value; `null` in a failure.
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
}

impl Member {
    /// Always this value.
    pub fn value(value: impl Into<Value>) -> Self {
        Self::Value(value.into())
    }
}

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
        Self::custom(
            members(true, ("data", Member::Data)),
            members(false, ("errors", Member::Errors)),
        )
    }

    /// `{"ret":200,"data":…,"msg":""}`.
    #[must_use]
    pub fn ret() -> Self {
        Self::custom(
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
        Self::custom(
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
        let own = |(key, member): (&str, Member)| (key.to_owned(), member);
        Self {
            success: success.into_iter().map(own).collect(),
            failure: failure.into_iter().map(own).collect(),
            default_message: "OK".into(),
            always_ok: false,
        }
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

    pub(super) fn http_status(&self, status: StatusCode) -> StatusCode {
        if self.always_ok {
            StatusCode::OK
        } else {
            status
        }
    }

    pub(super) fn render(&self, failure: &Failure) -> Rendered {
        let status = self.http_status(failure.status);
        if self.failure.is_empty() {
            return Rendered {
                status,
                ..Rendered::problem(failure)
            };
        }
        // Text, numbers and JSON values always serialise.
        let body = serde_json::to_vec(&FailureBody(self, failure)).unwrap_or_default();
        Rendered {
            status,
            content_type: HeaderValue::from_static("application/json"),
            body: body.into(),
            is_translated: failure.is_translated,
        }
    }
}

struct FailureBody<'f>(&'f Envelope, &'f Failure);

impl Serialize for FailureBody<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(envelope, failure) = *self;
        let mut body = serializer.serialize_map(None)?;
        for (key, member) in &envelope.failure {
            body.serialize_key(key)?;
            match member {
                Member::Data => body.serialize_value(&()),
                Member::Status => body.serialize_value(&failure.status.as_u16()),
                Member::Code => {
                    body.serialize_value(&failure.code.unwrap_or(failure.status.as_u16().into()))
                }
                Member::Message => body.serialize_value(&failure.message),
                Member::Reason => body.serialize_value(failure.reason()),
                Member::Errors => body.serialize_value(&failure.faults),
                Member::Value(value) => body.serialize_value(value),
            }?;
        }
        body.end()
    }
}
