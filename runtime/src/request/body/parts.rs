//! The parts of a multipart body: text into memory, files to the spool.

use actix_multipart::{Field, MultipartError};
use actix_web::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use encoding_rs::UTF_8;
use futures_util::TryStreamExt;

use super::media::Media;
use crate::describe::{Format, Limits};
use crate::error::{ApiError, Message};
use crate::request::disposition::{Disposition, safe_file_name};
use crate::request::format::json;
use crate::request::upload::spool::{Spool, starts_as_json};
use crate::request::{Node, ReadSettings, Upload, charset};

#[derive(Default)]
pub(crate) struct Parts {
    pub(crate) parts: Vec<(String, Part)>,
    pub(crate) size: usize,
    text_size: usize,
    files: usize,
    /// Files that may be bound as JSON or text, which have a body limit's worth of room together.
    bindable_size: usize,
}

pub(crate) enum Part {
    Text(String),
    /// Text labelled as JSON.
    Json(String),
    Undecodable,
    /// A file input that was left empty, which counts as not sent.
    Untouched,
    File(Upload),
}

impl Part {
    pub fn node(&self, depth_limit: usize) -> Node<'_> {
        match self {
            Self::Text(text) => Node::Text(text),
            Self::Json(text) => json::value(text, depth_limit).unwrap_or(Node::Text(text)),
            Self::Untouched => Node::Absent,
            Self::Undecodable => Node::Undecodable,
            Self::File(upload) => Node::File(upload),
        }
    }
}

pub(crate) fn malformed(reason: impl std::fmt::Display) -> ApiError {
    ApiError::malformed(Message::new("malformed.multipart").with("reason", reason))
}

impl Parts {
    pub(crate) fn check(&self, limits: &Limits) -> Result<(), ApiError> {
        let measures = [
            ("upload_limit", self.size, limits.upload),
            ("body_limit", self.text_size, limits.body),
            ("field_limit", self.parts.len(), limits.fields),
            ("file_limit", self.files, limits.files),
        ];
        match measures
            .into_iter()
            .find(|(_, amount, limit)| amount > limit)
        {
            Some((name, _, limit)) => Err(ApiError::past_limit(name, limit)),
            None => Ok(()),
        }
    }

    pub(crate) async fn add(
        &mut self,
        mut field: Field,
        whole: &Media<'_>,
        read_settings: &ReadSettings,
        refusal: &impl Fn(MultipartError) -> ApiError,
    ) -> Result<(), ApiError> {
        let limits = &read_settings.limits;
        let headers = field.headers().clone();
        let disposition = headers
            .get(CONTENT_DISPOSITION)
            .and_then(|value| Disposition::parse(value.as_bytes()));
        let Disposition { name, file_name } =
            disposition.ok_or_else(|| malformed("a part has no name"))?;
        let media = Media::of(&headers);
        let is_json = media.format == Some(Format::Json);
        let is_text = is_json
            || media.essence.is_empty()
            || media
                .essence
                .get(..5)
                .is_some_and(|kind| kind.eq_ignore_ascii_case("text/"));
        // Names are held in memory as text is.
        self.text_size += name.len()
            + file_name
                .as_ref()
                .map_or(0, |file_name| file_name.len() + media.length());
        if self.parts.len() == limits.fields {
            return Err(ApiError::past_limit("field_limit", limits.fields));
        }
        let part = if file_name.is_none() && is_text {
            let mut bytes = Vec::new();
            while let Some(chunk) = field.try_next().await.map_err(refusal)? {
                self.text_size += chunk.len();
                self.check(limits)?;
                bytes.extend_from_slice(&chunk);
            }
            self.text(&bytes, &media, whole)?
        } else {
            let room = limits.body.saturating_sub(self.bindable_size);
            let mut spool = Spool::new(room, read_settings.customizations.upload_dir.as_deref());
            let mut chunk = field.try_next().await.map_err(refusal)?;
            if chunk.is_none() && file_name.as_deref().is_none_or(str::is_empty) {
                Part::Untouched
            } else {
                self.files += 1;
                self.check(limits)?;
                while let Some(bytes) = chunk {
                    spool.write(bytes).await.map_err(ApiError::internal)?;
                    chunk = field.try_next().await.map_err(refusal)?;
                }
                let stored = spool.finish().await.map_err(ApiError::internal)?;
                let may_be_bound = starts_as_json(&stored.start) || file_name.is_none();
                let is_past_limit = may_be_bound && stored.size > room as u64;
                if may_be_bound && !is_past_limit {
                    self.bindable_size += stored.start.len();
                }
                let content_type = headers
                    .get(CONTENT_TYPE)
                    .and_then(|value| value.to_str().ok());
                Part::File(Upload::new(
                    file_name.as_deref().and_then(safe_file_name),
                    content_type,
                    stored,
                    is_past_limit,
                ))
            }
        };
        self.parts.push((name, part));
        self.check(limits)
    }

    /// The charset is the part's own, else the whole body's, else that of a `_charset_` field.
    fn text(&self, bytes: &[u8], media: &Media<'_>, whole: &Media<'_>) -> Result<Part, ApiError> {
        let announced = match self.parts.first() {
            Some((name, Part::Text(label))) if name == "_charset_" => charset::named(label).ok(),
            _ => None,
        };
        let encoding = media
            .charset()?
            .or(whole.charset()?)
            .or(announced)
            .unwrap_or(UTF_8);
        let Some(decoded) = charset::decode(bytes, encoding) else {
            return Ok(Part::Undecodable);
        };
        // The spare byte gives even empty text an address of its own.
        let mut text = String::with_capacity(decoded.len() + 1);
        if media.format == Some(Format::Json) {
            text.push_str(decoded.trim_start_matches('\u{feff}'));
            return Ok(Part::Json(text));
        }
        text.push_str(&decoded);
        Ok(Part::Text(text))
    }
}
