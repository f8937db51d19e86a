//! Multipart bodies: text parts into memory, files to the spool.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use actix_multipart::{Field, Multipart, MultipartError};
use actix_web::HttpRequest;
use actix_web::error::PayloadError;
use actix_web::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE, HeaderMap, HeaderValue};
use encoding_rs::UTF_8;
use futures_util::{StreamExt, TryStreamExt};

use super::disposition::{Disposition, safe_file_name};
use super::incoming::{broken, declared_length};
use super::inflate::Coding;
use super::spool::{IN_MEMORY, Spool};
use super::{Incoming, Intake, Media, Node, Upload, charset, json};
use crate::describe::{Format, Limits};
use crate::error::{ApiError, Message};

#[derive(Default)]
pub(crate) struct Parts {
    pub(super) parts: Vec<(String, Part)>,
    size: usize,
    text_size: usize,
    files: usize,
    /// Files labelled as JSON stay in memory, where they can be bound, up to the body limit.
    json_size: usize,
}

pub(super) enum Part {
    Text(String),
    /// Text labelled as JSON.
    Json(String),
    Undecodable,
    File(Upload),
}

impl Part {
    pub fn node(&self, depth_limit: usize) -> Node<'_> {
        match self {
            Self::Text(text) => Node::Text(text),
            Self::Json(text) => json::value(text, depth_limit).unwrap_or(Node::Text(text)),
            Self::Undecodable => Node::Undecodable,
            Self::File(upload) => Node::File(upload),
        }
    }
}

pub(super) async fn receive(
    request: &HttpRequest,
    media: &Media<'_>,
    coding: Option<Coding>,
    incoming: &Incoming,
    intake: &Intake,
) -> Result<Parts, ApiError> {
    let (limits, mut parts) = (&intake.limits, Parts::default());
    if declared_length(request.headers()) == Some(0) {
        return Ok(parts);
    }
    let (chunks, rest) = match coding {
        None => (incoming.reader().boxed_local(), None),
        Some(coding) => {
            incoming.limit(("body_limit", limits.body), request.headers())?;
            let pieces = Rc::new(RefCell::new(
                coding.pieces(incoming.collect(request.headers()).await?)?,
            ));
            let rest = Some(Rc::clone(&pieces));
            (
                futures_util::stream::iter(std::iter::from_fn(move || pieces.borrow_mut().next()))
                    .boxed_local(),
                rest,
            )
        }
    };
    let (size, upload_limit) = (Rc::new(Cell::new(0_usize)), limits.upload);
    let counted = chunks.map({
        let size = Rc::clone(&size);
        move |chunk| {
            let chunk = chunk?;
            size.set(size.get().saturating_add(chunk.len()));
            if size.get() > upload_limit {
                Err(PayloadError::Overflow)
            } else {
                Ok(chunk)
            }
        }
    });
    let refusal = |error: MultipartError| match (incoming.refusal(), error) {
        (Some(refusal), _) => refusal,
        _ if size.get() > upload_limit => ApiError::past_limit("upload_limit", upload_limit),
        (None, MultipartError::Payload(PayloadError::Overflow)) => {
            malformed("a part's headers are too long")
        }
        (None, MultipartError::Payload(_) | MultipartError::Incomplete) => broken(),
        (None, error) => malformed(error),
    };
    // Some clients leave out the last line break, which the parser needs after a lone delimiter.
    let ended = counted.chain(futures_util::stream::iter([Ok("\r\n".into())]));
    let mut fields = Multipart::new(&parser_headers(media)?, ended);
    loop {
        match fields.try_next().await {
            Ok(Some(field)) => parts.add(field, media, intake, &refusal).await?,
            Err(MultipartError::Incomplete) if size.get() == 0 => break,
            Err(error) => return Err(refusal(error)),
            Ok(None) => break,
        }
    }
    // A compressed body proves whole only at its end, which the parser has no need to reach.
    if let Some(rest) = rest {
        for chunk in rest.borrow_mut().by_ref() {
            size.set(
                size.get()
                    .saturating_add(chunk.map_err(|_| broken())?.len()),
            );
            if size.get() > upload_limit {
                return Err(ApiError::past_limit("upload_limit", upload_limit));
            }
        }
    }
    parts.size = size.get();
    Ok(parts)
}

fn malformed(reason: impl std::fmt::Display) -> ApiError {
    ApiError::malformed(Message::new("malformed.multipart").with("reason", reason))
}

/// Under `multipart/mixed` the parser leaves each `Content-Disposition` to us.
fn parser_headers(media: &Media<'_>) -> Result<HeaderMap, ApiError> {
    let boundary = media
        .parameter("boundary")
        .filter(|boundary| !boundary.is_empty());
    let value = boundary.and_then(|boundary| {
        HeaderValue::try_from(format!("multipart/mixed; boundary=\"{boundary}\"")).ok()
    });
    let mut headers = HeaderMap::new();
    headers.insert(
        CONTENT_TYPE,
        value.ok_or_else(|| malformed("the Content-Type names no boundary"))?,
    );
    Ok(headers)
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

    async fn add(
        &mut self,
        mut field: Field,
        whole: &Media<'_>,
        intake: &Intake,
        refusal: &impl Fn(MultipartError) -> ApiError,
    ) -> Result<(), ApiError> {
        let limits = &intake.limits;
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
            let room = if is_json {
                limits.body.saturating_sub(self.json_size)
            } else {
                0
            };
            let mut spool =
                Spool::new(room.max(IN_MEMORY), intake.extensions.upload_dir.as_deref());
            let mut chunk = field.try_next().await.map_err(refusal)?;
            if chunk.is_none() && file_name.as_deref().is_none_or(str::is_empty) {
                // A file input that was left empty.
                Part::Text(String::with_capacity(1))
            } else {
                self.files += 1;
                self.check(limits)?;
                while let Some(bytes) = chunk {
                    spool.write(bytes).await.map_err(ApiError::internal)?;
                    chunk = field.try_next().await.map_err(refusal)?;
                }
                let stored = spool.finish().await.map_err(ApiError::internal)?;
                self.json_size += if is_json { stored.in_memory() } else { 0 };
                let content_type = headers
                    .get(CONTENT_TYPE)
                    .and_then(|value| value.to_str().ok());
                Part::File(Upload::new(
                    file_name.as_deref().and_then(safe_file_name),
                    content_type,
                    stored,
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
