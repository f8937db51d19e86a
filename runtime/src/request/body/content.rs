//! A body that has been read, in the format that its content type names.

use std::rc::Rc;

use actix_web::HttpRequest;
use actix_web::web::Bytes;
use bytestring::ByteString;
use encoding_rs::{Encoding, UTF_8};
use serde_json::Value;

use super::coding::Coding;
use super::incoming::Incoming;
use super::media::Media;
use super::metered::Cap;
use super::multipart;
use super::parts::Parts;
use crate::describe::{Format, Limits};
use crate::error::ApiError;
use crate::request::charset::Label;
use crate::request::format::{json, urlencoded};
use crate::request::{ReadSettings, charset};

/// Cheap to clone.
#[derive(Clone, Default)]
pub(crate) struct Body {
    /// As sent, after decompression. Empty for multipart.
    pub bytes: Bytes,
    pub content: Content,
}

#[derive(Clone, Default)]
pub(crate) enum Content {
    #[default]
    Empty,
    Json(ByteString),
    Form(Bytes, &'static Encoding),
    Multipart(Rc<Parts>),
    #[cfg(feature = "xml")]
    Xml(ByteString),
    /// Bytes that cannot be bound, which a rewrite may still replace.
    Unread,
}

impl Body {
    /// The limit of a body of this type.
    pub fn cap(media: &Media<'_>, limits: &Limits) -> Cap {
        match media.format {
            Some(Format::Multipart) => Cap::upload_limit(limits.upload),
            _ => Cap::body_limit(limits.body),
        }
    }

    /// Reads the bytes, and a multipart body's parts. Any other format is left [`Content::Unread`], or
    /// refused if the route does not take it.
    pub async fn receive(
        request: &HttpRequest,
        media: &Media<'_>,
        incoming: &Incoming,
        read_settings: &ReadSettings,
    ) -> Result<Self, ApiError> {
        let coding = match Coding::of(request.headers()) {
            Ok(coding) => coding,
            Err(_) if Box::pin(incoming.is_empty(request.headers())).await => {
                return Ok(Self::default());
            }
            Err(refusal) => return Err(refusal),
        };
        if media.format == Some(Format::Multipart) {
            let parts = Box::pin(multipart::receive(
                request,
                media,
                coding,
                incoming,
                read_settings,
            ))
            .await?;
            return Ok(Self {
                bytes: Bytes::new(),
                content: Content::Multipart(Rc::new(parts)),
            });
        }
        let cap = Self::cap(media, &read_settings.limits);
        let bytes = incoming.collect(request.headers(), coding, cap).await?;
        if !bytes.is_empty() && !media.is_allowed(read_settings) {
            return Err(Media::refusal(read_settings));
        }
        Ok(Self::unread(bytes))
    }

    /// The bytes of a body of any type. A coding that is not known stays as it came.
    pub fn receive_raw(
        request: &HttpRequest,
        incoming: &Incoming,
        cap: Cap,
    ) -> impl Future<Output = Result<Bytes, ApiError>> {
        let coding = Coding::of(request.headers()).ok().flatten();
        incoming.collect(request.headers(), coding, cap)
    }

    pub fn unread(bytes: Bytes) -> Self {
        let content = if bytes.is_empty() {
            Content::Empty
        } else {
            Content::Unread
        };
        Self { bytes, content }
    }

    /// Bytes that are meant to be JSON, in the charset of `label`.
    pub fn of_json(bytes: Bytes, label: Option<Label>) -> Result<Self, ApiError> {
        let content = match charset::document(&bytes, label)? {
            text if json::trim_start(&text).is_empty() => Content::Empty,
            text => Content::Json(text),
        };
        Ok(Self { bytes, content })
    }

    /// Turns unread bytes into text of their format. An unknown format stays unread.
    pub fn decode(
        &mut self,
        request: &HttpRequest,
        media: &Media<'_>,
        read_settings: &ReadSettings,
    ) -> Result<(), ApiError> {
        if !matches!(self.content, Content::Unread) || media.is_consumed_raw(read_settings) {
            return Ok(());
        }
        if let Some(decoder) = read_settings.customizations.decoder(media.essence) {
            self.content = Self::of_value(&decoder(&self.bytes, request)?).content;
            return Ok(());
        }
        self.content = match media.format {
            Some(Format::Json) => Self::of_json(self.bytes.clone(), media.charset()?)?.content,
            Some(Format::Form) => match Encoding::for_bom(&self.bytes) {
                Some(_) => Content::Form(charset::document(&self.bytes, None)?.into_bytes(), UTF_8),
                None => {
                    let encoding = urlencoded::encoding(&self.bytes, media.charset()?);
                    Content::Form(self.bytes.clone(), encoding)
                }
            },
            #[cfg(feature = "xml")]
            Some(Format::Xml) => {
                let label = match media.charset()? {
                    None => crate::request::format::xml::declared_label(&self.bytes)?,
                    labelled => labelled,
                };
                Content::Xml(charset::document(&self.bytes, label)?)
            }
            _ => Content::Unread,
        };
        Ok(())
    }

    /// Whether it is an object or a form, and not a list, a scalar or plain bytes.
    pub fn has_names(&self) -> bool {
        match &self.content {
            Content::Json(text) => json::trim_start(text).starts_with('{'),
            Content::Form(bytes, _) => !urlencoded::looks_like_json(bytes),
            content => !matches!(content, Content::Unread),
        }
    }

    /// A body that the app made. It is bound, and limited, as sent JSON is.
    pub fn of_value(value: &Value) -> Self {
        let text = ByteString::from(value.to_string());
        Self {
            bytes: text.as_bytes().clone(),
            content: Content::Json(text),
        }
    }

    /// Holds a body that was read under other limits, or made by the app, to these.
    pub fn check(&self, limits: &Limits) -> Result<(), ApiError> {
        match &self.content {
            Content::Multipart(parts) => parts.check(limits),
            _ => Cap::body_limit(limits.body).check(self.bytes.len()),
        }
    }
}
