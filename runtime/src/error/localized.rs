//! What a client is told of a failure, and its reply.

use actix_web::HttpResponse;
use actix_web::body::BoxBody;
use actix_web::http::StatusCode;
use actix_web::http::header::{CONTENT_LENGTH, CONTENT_TYPE, HeaderValue, VARY};
use actix_web::web::Bytes;
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::Value;

use super::fault::Rename;
use super::{Fault, Language, Message, PendingFault};

/// A failure in one language, without what must stay on the server. It serialises as RFC 9457 has it.
#[derive(Debug)]
pub(crate) struct Localized {
    pub status: StatusCode,
    pub code: Option<i64>,
    pub kind: Option<String>,
    pub message: String,
    pub faults: Vec<Fault>,
    pub data: Option<Value>,
    /// Binding or rules have found its faults.
    pub is_from_faults: bool,
    /// Its text depends on `Accept-Language`.
    pub is_translated: bool,
}

impl Localized {
    /// A failure without faults. The text of a server error stays on the server.
    pub fn new(status: StatusCode, message: String) -> Self {
        let mut told = Self {
            status,
            code: None,
            kind: None,
            message,
            faults: Vec::new(),
            data: None,
            is_from_faults: false,
            is_translated: false,
        };
        if status.is_server_error() || told.message.is_empty() {
            told.message = told.reason().to_owned();
        }
        told
    }

    pub fn reason(&self) -> &'static str {
        self.status.canonical_reason().unwrap_or("Error")
    }

    /// Sets the message. A text for the kind replaces the app's own, and may name members of `data`.
    pub(super) fn say(&mut self, message: &Message, language: &Language<'_>) {
        let kind = self.kind.as_ref().filter(|_| message.custom.is_some());
        let key = kind.map(|kind| format!("kind.{kind}"));
        let text = match key.as_ref().and_then(|key| language.own_text(key)) {
            Some(template) => Message::fill_from(template, self.data.as_ref()),
            None => language.say(message, None),
        };
        if !text.is_empty() {
            self.message = text;
        }
        self.is_translated =
            language.translates(message) || key.is_some_and(|key| language.has_texts_for(&key));
    }

    pub(super) fn list(
        &mut self,
        faults: &[PendingFault],
        language: &Language<'_>,
        rename: &Rename<'_>,
    ) {
        self.faults = faults
            .iter()
            .map(|fault| fault.localize(language, rename))
            .collect();
        let messages: Vec<_> = self.faults.iter().map(Fault::message).collect();
        self.message = messages.join("; ");
        self.is_from_faults = true;
        self.is_translated = faults
            .iter()
            .any(|fault| language.translates(&fault.message));
    }

    pub(super) fn say_line(&mut self, number: usize, language: &Language<'_>) {
        let line = Message::new("line")
            .with("number", number)
            .with("text", &self.message);
        self.message = language.say(&line, None);
        self.is_translated |= language.translates(&line);
    }

    /// Without a message of its own, the fault has the failure's.
    pub(super) fn add_fault(
        &mut self,
        name: &str,
        code: &str,
        message: Option<&str>,
        language: &Language<'_>,
    ) {
        self.is_translated |= message.is_some_and(|key| language.has_texts_for(key));
        let message = message.map_or(&*self.message, |key| language.own_text(key).unwrap_or(key));
        self.faults.push(Fault::in_body(name, code, message));
    }
}

impl Serialize for Localized {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut problem = serializer.serialize_map(None)?;
        problem.serialize_entry("type", "about:blank")?;
        problem.serialize_entry("title", self.reason())?;
        problem.serialize_entry("status", &self.status.as_u16())?;
        if let Some(code) = self.code {
            problem.serialize_entry("code", &code)?;
        }
        if let Some(kind) = &self.kind {
            problem.serialize_entry("kind", kind)?;
        }
        problem.serialize_entry("detail", &self.message)?;
        problem.serialize_entry("errors", &self.faults)?;
        if let Some(data) = &self.data {
            problem.serialize_entry("data", data)?;
        }
        problem.end()
    }
}

/// The reply that an envelope made of a failure.
#[derive(Debug, Clone)]
pub(crate) struct Rendered {
    pub status: StatusCode,
    pub content_type: HeaderValue,
    pub body: Bytes,
    /// Its text depends on `Accept-Language`.
    pub is_translated: bool,
}

impl Rendered {
    pub fn problem(told: &Localized) -> Self {
        let mut body = Vec::with_capacity(512);
        // Text, numbers and JSON values always serialise.
        let _ = serde_json::to_writer(&mut body, told);
        Self {
            status: told.status,
            content_type: HeaderValue::from_static("application/problem+json"),
            body: body.into(),
            is_translated: told.is_translated,
        }
    }

    /// The response, with the other headers of `head`.
    pub fn with_head(self, mut head: HttpResponse<()>) -> HttpResponse {
        *head.status_mut() = self.status;
        let headers = head.headers_mut();
        headers.remove(CONTENT_LENGTH);
        headers.insert(CONTENT_TYPE, self.content_type);
        if self.is_translated {
            headers.append(VARY, HeaderValue::from_static("accept-language"));
        }
        head.set_body(BoxBody::new(self.body))
    }
}
