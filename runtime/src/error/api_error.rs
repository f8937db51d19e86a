//! The error that methods, filters and the binder return.

use std::error::Error;
use std::fmt;
use std::sync::OnceLock;

use actix_web::http::StatusCode;
use actix_web::http::header::{CONTENT_TYPE, HeaderName, HeaderValue, VARY};
use actix_web::web::Bytes;
use actix_web::{HttpResponse, ResponseError};

use super::{Fault, Language, Message, PendingFault};

/// A failure with a status and a message, sent in the route's envelope.
///
/// The text of a 5xx is logged and not sent. Outside an [`Api`](crate::Api) it answers as
/// `application/problem+json`.
pub struct ApiError(Box<Inner>);

struct Inner {
    status: StatusCode,
    code: Option<i64>,
    detail: Detail,
    headers: Vec<(HeaderName, HeaderValue)>,
    rendered: OnceLock<Rendered>,
}

enum Detail {
    Message(Message),
    Faults(Vec<PendingFault>),
    Internal(Box<dyn Error + Send + Sync>),
}

/// The reply that an envelope made of an error.
#[derive(Debug, Clone)]
pub(crate) struct Rendered {
    pub status: StatusCode,
    pub content_type: HeaderValue,
    pub body: Bytes,
    /// Its text depends on `Accept-Language`.
    pub is_translated: bool,
}

/// What a client is told of a failure.
#[derive(Debug)]
pub(crate) struct Failure {
    pub status: StatusCode,
    pub code: Option<i64>,
    pub message: String,
    pub faults: Vec<Fault>,
    /// Its text depends on `Accept-Language`.
    pub is_translated: bool,
}

impl Failure {
    /// A failure without faults. The text of a server error stays on the server.
    pub fn new(status: StatusCode, message: String) -> Self {
        let secret = status.is_server_error() || message.is_empty();
        let reason = status.canonical_reason().unwrap_or("Error");
        Self {
            status,
            code: None,
            message: if secret { reason.to_owned() } else { message },
            faults: Vec::new(),
            is_translated: false,
        }
    }

    pub fn reason(&self) -> &'static str {
        self.status.canonical_reason().unwrap_or("Error")
    }
}

macro_rules! constructors {
    ($($name:ident $status:ident $doc:literal)*) => {$(
        #[doc = $doc]
        pub fn $name(message: impl Into<String>) -> Self {
            Self::new(StatusCode::$status, message)
        }
    )*};
}

impl ApiError {
    /// A failure with any status. [`Api::messages`](crate::Api::messages) can translate the message.
    pub fn new(status: StatusCode, message: impl Into<String>) -> Self {
        Self::refusal(status, Message::custom("", message.into()))
    }

    constructors! {
        bad_request BAD_REQUEST "A 400."
        unauthorized UNAUTHORIZED "A 401."
        forbidden FORBIDDEN "A 403."
        not_found NOT_FOUND "A 404."
        conflict CONFLICT "A 409."
    }

    /// A 500. `source` is logged, and the client is told nothing of it.
    pub fn internal(source: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        Self::with(
            StatusCode::INTERNAL_SERVER_ERROR,
            Detail::Internal(source.into()),
        )
    }

    /// Sets a business code, which takes the status's place inside an envelope.
    #[must_use]
    pub fn code(mut self, code: i64) -> Self {
        self.0.code = Some(code);
        self
    }

    /// The true HTTP status, whatever the envelope sends.
    #[must_use]
    pub fn status(&self) -> StatusCode {
        self.0.status
    }

    /// The whole message in English, that of a 5xx included.
    #[must_use]
    pub fn message(&self) -> String {
        match &self.0.detail {
            Detail::Message(message) => Language::default().say(message, None),
            Detail::Faults(_) => self.localize(&Language::default()).message,
            Detail::Internal(source) => source.to_string(),
        }
    }

    /// The faults that binding or [`validate`](crate::Validate::validate) found, in English.
    #[must_use]
    pub fn faults(&self) -> Vec<Fault> {
        self.localize(&Language::default()).faults
    }

    fn with(status: StatusCode, detail: Detail) -> Self {
        Self(Box::new(Inner {
            status,
            code: None,
            detail,
            headers: Vec::new(),
            rendered: OnceLock::new(),
        }))
    }

    pub(crate) fn refusal(status: StatusCode, message: Message) -> Self {
        Self::with(status, Detail::Message(message))
    }

    pub(crate) fn header(mut self, name: HeaderName, value: HeaderValue) -> Self {
        self.0.headers.push((name, value));
        self
    }

    pub(crate) fn malformed(message: Message) -> Self {
        Self::refusal(StatusCode::BAD_REQUEST, message)
    }

    pub(crate) fn nothing_found() -> Self {
        Self::refusal(StatusCode::NOT_FOUND, Message::new("not_found"))
    }

    /// A refusal that names the limit, which is also the key of its text.
    pub(crate) fn past_limit(name: &'static str, limit: impl fmt::Debug) -> Self {
        let status = match name {
            "body_limit" | "upload_limit" => StatusCode::PAYLOAD_TOO_LARGE,
            "body_timeout" => StatusCode::REQUEST_TIMEOUT,
            _ => StatusCode::BAD_REQUEST,
        };
        Self::refusal(
            status,
            Message::new(name).with("limit", format_args!("{limit:?}")),
        )
    }

    pub(crate) fn from_faults(faults: Vec<PendingFault>) -> Self {
        Self::with(StatusCode::BAD_REQUEST, Detail::Faults(faults))
    }

    pub(crate) fn localize(&self, language: &Language<'_>) -> Failure {
        let (message, faults) = match &self.0.detail {
            Detail::Message(message) => (language.say(message, None), Vec::new()),
            Detail::Internal(_) => (String::new(), Vec::new()),
            Detail::Faults(faults) => {
                let faults: Vec<_> = faults
                    .iter()
                    .map(|fault| fault.localize(language))
                    .collect();
                let messages: Vec<_> = faults.iter().map(Fault::message).collect();
                (messages.join("; "), faults)
            }
        };
        Failure {
            code: self.0.code,
            faults,
            is_translated: !self.0.status.is_server_error()
                && match &self.0.detail {
                    Detail::Message(message) => language.translates(message),
                    Detail::Faults(faults) => faults
                        .iter()
                        .any(|fault| language.translates(&fault.message)),
                    Detail::Internal(_) => false,
                },
            ..Failure::new(self.0.status, message)
        }
    }

    /// Fixes the reply, so that whoever asks the error for its response gets the envelope.
    pub(crate) fn render_as(&self, render: impl FnOnce() -> Rendered) {
        self.0.rendered.get_or_init(render);
    }
}

impl fmt::Debug for ApiError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ApiError")
            .field("status", &self.0.status)
            .field("code", &self.0.code)
            .field("message", &self.message())
            .finish()
    }
}

impl fmt::Display for ApiError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message())
    }
}

impl Error for ApiError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        match &self.0.detail {
            Detail::Internal(source) => Some(&**source),
            _ => None,
        }
    }
}

impl ResponseError for ApiError {
    fn status_code(&self) -> StatusCode {
        self.0.status
    }

    fn error_response(&self) -> HttpResponse {
        let rendered = self.0.rendered.get().cloned();
        let rendered =
            rendered.unwrap_or_else(|| Rendered::problem(&self.localize(&Language::default())));
        let mut response = HttpResponse::with_body(rendered.status, rendered.body);
        let headers = response.headers_mut();
        headers.insert(CONTENT_TYPE, rendered.content_type);
        if rendered.is_translated {
            headers.insert(VARY, HeaderValue::from_static("accept-language"));
        }
        for (name, value) in &self.0.headers {
            headers.append(name.clone(), value.clone());
        }
        response.map_into_boxed_body()
    }
}

impl Rendered {
    /// The failure as RFC 9457 has it.
    pub fn problem(failure: &Failure) -> Self {
        let mut body = Vec::with_capacity(512);
        let mut member = |prefix: &str, value: &dyn Fn(&mut Vec<u8>) -> serde_json::Result<()>| {
            body.extend_from_slice(prefix.as_bytes());
            // Text and numbers always serialise.
            let _ = value(&mut body);
        };
        member(r#"{"type":"about:blank","title":"#, &|to| {
            serde_json::to_writer(to, failure.reason())
        });
        member(r#","status":"#, &|to| {
            serde_json::to_writer(to, &failure.status.as_u16())
        });
        if let Some(code) = failure.code {
            member(r#","code":"#, &|to| serde_json::to_writer(to, &code));
        }
        member(r#","detail":"#, &|to| {
            serde_json::to_writer(to, &failure.message)
        });
        member(r#","errors":"#, &|to| {
            serde_json::to_writer(to, &failure.faults)
        });
        body.push(b'}');
        Self {
            status: failure.status,
            content_type: HeaderValue::from_static("application/problem+json"),
            body: body.into(),
            is_translated: failure.is_translated,
        }
    }
}
