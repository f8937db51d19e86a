//! The body of a failure, in an envelope. Every failure takes this way, whatever made it.

use actix_web::HttpRequest;
use actix_web::http::StatusCode;
use actix_web::http::header::HeaderValue;
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::{Envelope, Failure, Member};
use crate::error::{Localized, Rendered};

impl Envelope {
    /// `request` is needed only by the app's own function.
    pub(super) fn render(&self, mut told: Localized, request: Option<&HttpRequest>) -> Rendered {
        if let (Some(status), true) = (self.fault_status, told.is_from_faults) {
            told.status = status;
        }
        let (status, is_translated) = (self.http_status(told.status), told.is_translated);
        let body = match self.failure_function.as_ref().zip(request.cloned()) {
            Some((function, request)) => match function.write(&Failure { told, request }) {
                Ok(body) => body,
                Err(error) => {
                    tracing::error!(error = ?error.to_string(), "the envelope's failure function failed");
                    let plain = Localized::new(StatusCode::INTERNAL_SERVER_ERROR, String::new());
                    return Rendered::problem(&plain);
                }
            },
            None if self.failure.is_empty() => {
                return Rendered {
                    status,
                    ..Rendered::problem(&told)
                };
            }
            // Text, numbers and JSON values always serialise.
            None => serde_json::to_vec(&Members(self, &told)).unwrap_or_default(),
        };
        Rendered {
            status,
            content_type: HeaderValue::from_static("application/json"),
            body: body.into(),
            is_translated,
        }
    }
}

struct Members<'f>(&'f Envelope, &'f Localized);

impl Serialize for Members<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(envelope, told) = *self;
        let kind = told.kind.as_ref().filter(|_| envelope.is_built_in);
        let mut data = told.data.as_ref().filter(|_| envelope.is_built_in);
        let mut body = serializer.serialize_map(None)?;
        for (key, member) in &envelope.failure {
            body.serialize_key(key)?;
            match member {
                Member::Data => body.serialize_value(&told.data),
                Member::Status => body.serialize_value(&told.status.as_u16()),
                Member::Code => {
                    body.serialize_value(&told.code.unwrap_or(told.status.as_u16().into()))
                }
                Member::Kind => body.serialize_value(&told.kind),
                Member::Message => body.serialize_value(&told.message),
                Member::Reason => body.serialize_value(told.reason()),
                Member::Errors => body.serialize_value(&told.faults),
                Member::Value(value) => {
                    body.serialize_value(data.take_if(|_| key == "data").unwrap_or(value))
                }
            }?;
        }
        if let Some(kind) = kind {
            body.serialize_entry("kind", kind)?;
        }
        if let Some(data) = data {
            body.serialize_entry("data", data)?;
        }
        body.end()
    }
}
