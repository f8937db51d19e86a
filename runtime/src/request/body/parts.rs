//! The parts of a multipart body: text into memory, files to the spool.

use actix_web::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE, HeaderMap};

use super::media::Media;
use super::part_reader::{PartReader, UNNAMED_PART, malformed};
use crate::describe::{Format, Limits};
use crate::error::ApiError;
use crate::request::charset::{self, CHARSET_FIELD, Label};
use crate::request::disposition::{Disposition, safe_file_name};
use crate::request::format::json;
use crate::request::upload::spool::{Spool, starts_as_json};
use crate::request::{Node, ReadSettings, Upload};

#[derive(Default)]
pub(crate) struct Parts {
    pub(crate) parts: Vec<(String, Part)>,
    size: usize,
    text_size: usize,
    files: usize,
    /// Files that may be bound as JSON or text, which have a body limit's worth of room together.
    bindable_size: usize,
}

pub(crate) enum Part {
    /// Text whose charset a later part may still name.
    Pending {
        bytes: Vec<u8>,
        label: Option<Label>,
        is_json: bool,
    },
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
            Self::Pending { .. } | Self::Undecodable => Node::Undecodable,
            Self::File(upload) => Node::File(upload),
        }
    }

    fn decode(bytes: &[u8], label: Option<Label>, is_json: bool) -> Result<Self, ApiError> {
        let Some(decoded) = charset::decode(bytes, charset::choose(label, bytes)?) else {
            return Ok(Self::Undecodable);
        };
        // The spare byte gives even empty text an address of its own.
        let mut text = String::with_capacity(decoded.len() + 1);
        if is_json {
            text.push_str(decoded.trim_start_matches('\u{feff}'));
            return Ok(Self::Json(text));
        }
        text.push_str(&decoded);
        Ok(Self::Text(text))
    }
}

impl Parts {
    pub(super) fn check(&self, limits: &Limits) -> Result<(), ApiError> {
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

    /// Reads the part that has these headers.
    pub(super) async fn add(
        &mut self,
        headers: &HeaderMap,
        content: &mut PartReader,
        read_settings: &ReadSettings,
    ) -> Result<(), ApiError> {
        let limits = &read_settings.limits;
        let disposition = headers.get(CONTENT_DISPOSITION);
        let Disposition { name, file_name } = disposition
            .and_then(|value| Disposition::parse(value.as_bytes()))
            .ok_or_else(|| malformed(UNNAMED_PART))?;
        if is_transfer_encoded(headers) {
            return Err(malformed(
                "a part has a Content-Transfer-Encoding; send its bytes as they are",
            ));
        }
        let media = Media::of(headers);
        // Android apps label each text part with the type of the whole body, but with no boundary.
        let is_labelled_multipart = media.is_of_kind("multipart");
        if file_name.is_none() && is_labelled_multipart && media.parameter("boundary").is_some() {
            return Err(malformed(
                "a part is itself multipart; send each file as a part of its own",
            ));
        }
        // Names are held in memory as text is.
        self.text_size += name.len();
        self.text_size += file_name
            .as_ref()
            .map_or(0, |file_name| file_name.len() + media.length());
        if self.parts.len() == limits.fields {
            return Err(ApiError::past_limit("field_limit", limits.fields));
        }
        let is_json = media.format == Some(Format::Json);
        let is_text = is_json
            || is_labelled_multipart
            || media.essence.is_empty()
            || media.is_of_kind("text");
        let part = if file_name.is_none() && is_text {
            Part::Pending {
                bytes: self.read_text(content, limits).await?,
                label: media.charset()?,
                is_json,
            }
        } else {
            self.read_file(file_name.as_deref(), headers, content, read_settings)
                .await?
        };
        self.parts.push((name, part));
        self.check(limits)
    }

    async fn read_text(
        &mut self,
        content: &mut PartReader,
        limits: &Limits,
    ) -> Result<Vec<u8>, ApiError> {
        let mut bytes = Vec::new();
        while let Some(chunk) = content.next_chunk().await? {
            self.text_size += chunk.len();
            self.check(limits)?;
            bytes.extend_from_slice(&chunk);
        }
        Ok(bytes)
    }

    async fn read_file(
        &mut self,
        file_name: Option<&str>,
        headers: &HeaderMap,
        content: &mut PartReader,
        read_settings: &ReadSettings,
    ) -> Result<Part, ApiError> {
        let mut chunk = content.next_chunk().await?;
        if chunk.is_none() && file_name.is_none_or(str::is_empty) {
            return Ok(Part::Untouched);
        }
        self.files += 1;
        self.check(&read_settings.limits)?;
        let room = read_settings.limits.body.saturating_sub(self.bindable_size);
        let mut spool = Spool::new(room, read_settings.customizations.upload_dir.as_deref());
        while let Some(bytes) = chunk {
            spool.write(bytes).await.map_err(ApiError::internal)?;
            chunk = content.next_chunk().await?;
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
        let file_name = file_name.and_then(safe_file_name);
        Ok(Part::File(Upload::new(
            file_name,
            content_type,
            stored,
            is_past_limit,
        )))
    }

    /// Decodes the text. Its charset is the part's own, else the whole body's, else that of a
    /// `_charset_` field. `size` is that of the whole body.
    pub(super) fn finish(&mut self, size: usize, whole: &Media<'_>) -> Result<(), ApiError> {
        self.size = size;
        let announced = self.parts.iter().find_map(|(name, part)| match part {
            Part::Pending { bytes, .. } if name == CHARSET_FIELD => Label::new(bytes).ok(),
            _ => None,
        });
        for (_, part) in &mut self.parts {
            if let Part::Pending {
                bytes,
                label,
                is_json,
            } = part
            {
                *part = Part::decode(bytes, label.or(whole.charset()?).or(announced), *is_json)?;
            }
        }
        Ok(())
    }
}

/// RFC 7578 has done away with base64 and quoted-printable. Ignoring one would bind the encoded text.
fn is_transfer_encoded(headers: &HeaderMap) -> bool {
    headers.get_all("content-transfer-encoding").any(|value| {
        let name = value.as_bytes().trim_ascii().to_ascii_lowercase();
        !matches!(&name[..], b"" | b"7bit" | b"8bit" | b"binary")
    })
}
