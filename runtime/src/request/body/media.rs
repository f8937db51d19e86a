//! What the `Content-Type` of a body says.

use actix_web::http::StatusCode;
use actix_web::http::header::{CONTENT_TYPE, HeaderMap};

use crate::describe::Format;
use crate::error::{ApiError, Message};
use crate::request::charset::Label;
use crate::request::{ReadSettings, charset, disposition};

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Media<'h> {
    /// The type without its parameters. Empty if none was sent.
    pub essence: &'h str,
    parameters: &'h [u8],
    pub format: Option<Format>,
}

impl<'h> Media<'h> {
    pub fn of(headers: &'h HeaderMap) -> Self {
        let Some(value) = headers.get(CONTENT_TYPE) else {
            return Self::default();
        };
        let value = value.as_bytes();
        let end = value.iter().position(|byte| *byte == b';');
        let (essence, parameters) = value.split_at(end.unwrap_or(value.len()));
        let essence = str::from_utf8(essence.trim_ascii()).unwrap_or("?");
        Self {
            essence,
            parameters,
            format: format(essence),
        }
    }

    pub fn length(&self) -> usize {
        self.essence.len() + self.parameters.len()
    }

    pub fn parameter(&self, name: &str) -> Option<String> {
        if self.parameters.is_empty() {
            return None;
        }
        let text = charset::header_text(self.parameters);
        let found = disposition::parameters(&text)
            .find(|(parameter, _)| parameter.eq_ignore_ascii_case(name));
        found.map(|(_, value)| value.into_owned())
    }

    pub fn charset(&self) -> Result<Option<Label>, ApiError> {
        let name = self.parameter("charset");
        name.map(|name| Label::new(name.as_bytes())).transpose()
    }

    /// Whether it is `text/plain` or the like, for the kind `text`.
    pub fn is_of_kind(&self, kind: &str) -> bool {
        let halves = self.essence.split_once('/');
        halves.is_some_and(|(top_level, _)| top_level.eq_ignore_ascii_case(kind))
    }

    /// Whether the route parses it, as a built-in format or with a decoder.
    pub fn can_be_bound(&self, read_settings: &ReadSettings) -> bool {
        let is_known =
            self.format.is_some() || read_settings.customizations.decoder(self.essence).is_some();
        is_known && !self.is_consumed_raw(read_settings)
    }

    /// Whether `consumes` lets it in only as a file, as `image/*` does an SVG. Such a body is never parsed.
    pub fn is_consumed_raw(&self, read_settings: &ReadSettings) -> bool {
        let is_always_parsed = matches!(
            self.format,
            Some(Format::Json | Format::Form | Format::Multipart)
        );
        let mut fitting = read_settings
            .consumes
            .iter()
            .filter(|format| self.fits(**format))
            .peekable();
        !is_always_parsed && fitting.peek().is_some() && fitting.all(|format| format.is_raw())
    }

    /// Whether the route lets the type in.
    pub fn is_allowed(&self, read_settings: &ReadSettings) -> bool {
        let consumes = &read_settings.consumes;
        let is_json = || {
            self.format == Some(Format::Json)
                || read_settings.customizations.decoder(self.essence).is_some()
        };
        (consumes.is_empty() || consumes.iter().any(|format| self.fits(*format)))
            && (!read_settings.needs_json || is_json())
    }

    fn fits(&self, format: Format) -> bool {
        match format {
            Format::Raw("*/*") => true,
            Format::Raw(pattern) => match pattern.strip_suffix("/*") {
                Some(kind) => self.is_of_kind(kind),
                None => self.essence.eq_ignore_ascii_case(pattern),
            },
            Format::Decoded(name) => self.essence.eq_ignore_ascii_case(name),
            format => self.format == Some(format),
        }
    }

    pub fn refusal(read_settings: &ReadSettings) -> ApiError {
        let message = Message::new("unsupported.type")
            .with("choices", read_settings.media_types().join(", "));
        ApiError::refusal(StatusCode::UNSUPPORTED_MEDIA_TYPE, message)
    }
}

fn format(essence: &str) -> Option<Format> {
    let is = |name: &str| essence.eq_ignore_ascii_case(name);
    let suffix = |name: &str| {
        essence
            .rsplit_once('+')
            .is_some_and(|(_, ending)| ending.eq_ignore_ascii_case(name))
    };
    let named = Format::BUILT_IN
        .iter()
        .copied()
        .find(|format| is(format.media_type()));
    named
        .or_else(|| (is("text/json") || suffix("json")).then_some(Format::Json))
        .or_else(|| {
            (cfg!(feature = "xml") && (is("text/xml") || suffix("xml"))).then_some(Format::Xml)
        })
}
