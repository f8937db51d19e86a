//! The error that methods, filters and the binder return.

use std::error::Error;
use std::fmt;
use std::sync::OnceLock;

use actix_web::http::StatusCode;
use actix_web::http::header::{HeaderName, HeaderValue, TryIntoHeaderPair};
use actix_web::{HttpResponse, ResponseError};

use serde::Serialize;
use serde_json::Value;

use super::challenge::add_challenges;
use super::fault::Rename;
use super::{Fault, Language, Localized, Message, PendingFault, Rendered};
use crate::describe::Source;

/// A failure with a status and a message, which is sent in the route's envelope.
///
/// The text of a 5xx is logged, and is not sent unless you [`expose`](Self::expose) it. Outside an
/// [`Api`](crate::Api), the error answers as `application/problem+json`.
///
/// ```
/// use actix_controller::ApiError;
///
/// fn reserve(copies: u32) -> Result<(), ApiError> {
///     if copies > 2 {
///         return Err(ApiError::conflict("Only 2 copies are left").with_kind("sold_out"));
///     }
///     std::fs::write("reserved.txt", copies.to_string()).map_err(ApiError::internal)
/// }
///
/// assert_eq!(reserve(3).unwrap_err().status(), 409);
/// ```
///
/// To show your failures in the OpenAPI document, [derive `ApiError`](macro@crate::ApiError) on a type of your own.
pub struct ApiError(Box<Inner>);

struct Inner {
    status: StatusCode,
    code: Option<i64>,
    kind: Option<String>,
    data: Option<Value>,
    is_exposed: bool,
    detail: Detail,
    /// An explanation for the app's logs, which the client is not sent.
    note: Option<String>,
    /// The number of the body's line that it is about.
    line: Option<usize>,
    /// Those that the app has added.
    own_faults: Vec<OwnFault>,
    headers: Vec<(HeaderName, HeaderValue)>,
    /// The values of `WWW-Authenticate`, which are known only once actix holds the error.
    challenges: OnceLock<Vec<HeaderValue>>,
    rendered: OnceLock<Rendered>,
}

enum Detail {
    Message(Message),
    Faults(Vec<PendingFault>),
    Internal(Box<dyn Error + Send + Sync>),
}

struct OwnFault {
    name: String,
    code: String,
    /// `None` for the error's own.
    message: Option<String>,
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

    /// Sends the message and the data of a 5xx, which the client is otherwise not told. The error is
    /// still logged. The source of an [`internal`](Self::internal) error is never sent.
    #[must_use]
    pub fn expose(mut self) -> Self {
        self.0.is_exposed = !matches!(self.0.detail, Detail::Internal(_));
        self
    }

    /// Sets a business code, which takes the status's place inside an envelope.
    #[must_use]
    pub fn code(mut self, code: i64) -> Self {
        self.0.code = Some(code);
        self
    }

    /// Sets a stable name for clients to match on. [`Api::messages`](crate::Api::messages) can then
    /// replace the message under the key `kind.{name}`.
    #[must_use]
    pub fn with_kind(mut self, name: impl Into<String>) -> Self {
        self.0.kind = Some(name.into());
        self
    }

    /// Adds a fault of the body's value `name` to `errors`.
    #[must_use]
    pub fn with_fault(
        self,
        name: impl Into<String>,
        code: impl Into<String>,
        message: impl Into<String>,
    ) -> Self {
        self.with_own_fault(name.into(), code.into(), Some(message.into()))
    }

    /// Sends `value` as the failure's `data`. One that does not serialise makes the error a 500.
    #[must_use]
    pub fn with_data(mut self, value: impl Serialize) -> Self {
        match serde_json::to_value(value) {
            Ok(data) => self.0.data = Some(data),
            Err(error) => return Self::internal(format!("an error's data is not JSON: {error}")),
        }
        self
    }

    /// Adds a header. A name or value that HTTP does not allow makes the error a 500.
    #[must_use]
    pub fn with_header<K, V>(mut self, name: K, value: V) -> Self
    where
        (K, V): TryIntoHeaderPair,
    {
        match (name, value).try_into_pair() {
            Ok(header) => self.0.headers.push(header),
            Err(error) => {
                return Self::internal(format!("an error's header is not valid: {}", error.into()));
            }
        }
        self
    }

    /// The name that clients match on, if it has one.
    #[must_use]
    pub fn kind(&self) -> Option<&str> {
        self.0.kind.as_deref()
    }

    /// What it sends as `data`, if anything.
    #[must_use]
    pub fn data(&self) -> Option<&Value> {
        self.0.data.as_ref()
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
            Detail::Message(message) if self.0.line.is_none() => {
                Language::default().say(message, None)
            }
            Detail::Message(_) | Detail::Faults(_) => self.localize(&Language::default()).message,
            Detail::Internal(source) => source.to_string(),
        }
    }

    /// The faults that were added, or that binding or [`validate`](crate::Validate::validate) found,
    /// in English.
    #[must_use]
    pub fn faults(&self) -> Vec<Fault> {
        self.localize(&Language::default()).faults
    }

    fn with(status: StatusCode, detail: Detail) -> Self {
        Self(Box::new(Inner {
            status,
            code: None,
            kind: None,
            data: None,
            is_exposed: false,
            detail,
            note: None,
            line: None,
            own_faults: Vec::new(),
            headers: Vec::new(),
            challenges: OnceLock::new(),
            rendered: OnceLock::new(),
        }))
    }

    pub(crate) fn refusal(status: StatusCode, message: Message) -> Self {
        Self::with(status, Detail::Message(message))
    }

    pub(super) fn with_own_fault(
        mut self,
        name: String,
        code: String,
        message: Option<String>,
    ) -> Self {
        self.0.own_faults.push(OwnFault {
            name,
            code,
            message,
        });
        self
    }

    /// The same refusal once more, for a second reader of a body that does not parse.
    pub(crate) fn repeat(&self) -> Self {
        let message = match &self.0.detail {
            Detail::Message(message) => message.clone(),
            _ => Message::new("malformed.body"),
        };
        Self::refusal(self.0.status, message)
    }

    /// Adds an explanation that only `Display` and `Debug` show.
    pub(crate) fn with_note(mut self, note: String) -> Self {
        self.0.note = Some(note);
        self
    }

    /// One of the library's own kinds, whose text is under the key `kind.…`.
    pub(crate) fn of_kind(status: StatusCode, message: Message) -> Self {
        let kind = message.key.trim_start_matches("kind.");
        Self::refusal(status, message).with_kind(kind)
    }

    /// Adds these to a refusal of sign-in as its `WWW-Authenticate`, unless it has been given some.
    pub(crate) fn challenge(&self, challenges: Vec<HeaderValue>) {
        let lacks_scope = self.kind() == Some("insufficient_scope");
        if (self.0.status == StatusCode::UNAUTHORIZED || lacks_scope) && !challenges.is_empty() {
            self.0.challenges.get_or_init(|| challenges);
        }
    }

    /// The faults of binding, or else the error itself.
    pub(crate) fn into_faults(self) -> Result<Vec<PendingFault>, Self> {
        match self.0.detail {
            Detail::Faults(faults) => Ok(faults),
            _ => Err(self),
        }
    }

    /// Starts the message with the number of a line of the body.
    pub(crate) fn in_line(mut self, number: usize) -> Self {
        self.0.line = Some(number);
        self
    }

    /// What the refusal of a line's JSON text says of that line as an item.
    pub(crate) fn into_fault_message(self) -> Message {
        let Detail::Message(message) = self.0.detail else {
            return Message::new("invalid");
        };
        let key = match message.key {
            "depth_limit" => "invalid.depth",
            "malformed.text" | "malformed.label" => "invalid.encoding",
            _ => "invalid.json_line",
        };
        Message { key, ..message }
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
            "body_limit" | "body_limit.config" | "upload_limit" => StatusCode::PAYLOAD_TOO_LARGE,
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

    /// What a client who reads `language` is told.
    pub(crate) fn localize(&self, language: &Language<'_>) -> Localized {
        self.localize_renamed(language, &|_, name| name.into())
    }

    /// The same for a client who knows the values by other names, which `rename` gives.
    pub(crate) fn localize_renamed(
        &self,
        language: &Language<'_>,
        rename: &Rename<'_>,
    ) -> Localized {
        let Inner { status, detail, .. } = &*self.0;
        let mut told = Localized::new(*status, String::new());
        (told.code, told.kind) = (self.0.code, self.0.kind.clone());
        if status.is_server_error() && !self.0.is_exposed {
            return told;
        }
        told.data.clone_from(&self.0.data);
        match detail {
            Detail::Message(message) => told.say(message, language),
            Detail::Faults(faults) => told.list(faults, language, rename),
            Detail::Internal(_) => {}
        }
        if let Some(number) = self.0.line {
            told.say_line(number, language);
        }
        for fault in &self.0.own_faults {
            told.add_fault(
                &rename(Source::Body, &fault.name),
                &fault.code,
                fault.message.as_deref(),
                language,
            );
        }
        told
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
            .field("kind", &self.0.kind)
            .field("message", &self.to_string())
            .finish()
    }
}

impl fmt::Display for ApiError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message())?;
        self.0
            .note
            .iter()
            .try_for_each(|note| write!(f, ": {note}"))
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
        let mut head = HttpResponse::with_body(rendered.status, ());
        for (name, value) in &self.0.headers {
            head.headers_mut().append(name.clone(), value.clone());
        }
        add_challenges(
            &mut head,
            self.0.challenges.get().map_or(&[], Vec::as_slice),
        );
        rendered.with_head(head)
    }
}
