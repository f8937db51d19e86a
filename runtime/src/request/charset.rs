//! Bytes to text. Nothing here ever puts U+FFFD in a value.

use std::borrow::Cow;

use actix_web::http::StatusCode;
use actix_web::web::Bytes;
use bumpalo::Bump;
use bytestring::ByteString;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::error::{ApiError, Message};

pub(crate) fn named(label: &str) -> Result<&'static Encoding, ApiError> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        ApiError::refusal(
            StatusCode::UNSUPPORTED_MEDIA_TYPE,
            Message::new("unsupported.charset"),
        )
    })
}

pub(crate) fn decode<'b>(bytes: &'b [u8], encoding: &'static Encoding) -> Option<Cow<'b, str>> {
    if encoding == UTF_8 {
        return str::from_utf8(bytes).ok().map(Cow::Borrowed);
    }
    encoding.decode_without_bom_handling_and_without_replacement(bytes)
}

pub(crate) fn in_arena<'r>(
    bytes: &'r [u8],
    encoding: &'static Encoding,
    arena: &'r Bump,
) -> Option<&'r str> {
    decode(bytes, encoding).map(|text| keep(text, arena))
}

/// For keys that no value will be read from.
pub(crate) fn lossy<'r>(bytes: &'r [u8], arena: &'r Bump) -> &'r str {
    keep(String::from_utf8_lossy(bytes), arena)
}

pub(crate) fn keep<'r>(text: Cow<'r, str>, arena: &'r Bump) -> &'r str {
    match text {
        Cow::Borrowed(text) => text,
        Cow::Owned(text) => arena.alloc_str(&text),
    }
}

/// Header text is UTF-8 from most clients, and Latin-1 from browsers and Python.
pub(crate) fn header_text(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| encoding_rs::mem::decode_latin1(bytes), Cow::Borrowed)
}

/// The encoding that a document's first bytes show, and the length of its byte-order mark.
/// JSON and XML start with an ASCII character, so a zero beside it means UTF-16.
fn shown(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    Encoding::for_bom(bytes).or(match bytes {
        [0, 1..=127, ..] => Some((UTF_16BE, 0)),
        [1..=127, 0, ..] => Some((UTF_16LE, 0)),
        _ => None,
    })
}

/// A whole JSON or XML body as text. Its own first bytes outrank the declared charset.
pub(crate) fn document(
    bytes: &Bytes,
    declared: Option<&'static Encoding>,
) -> Result<ByteString, ApiError> {
    let (encoding, mark) =
        shown(bytes).unwrap_or((declared.map_or(UTF_8, Encoding::output_encoding), 0));
    let text = if encoding == UTF_8 {
        ByteString::try_from(bytes.slice(mark..)).ok()
    } else {
        decode(&bytes[mark..], encoding).map(|text| text.into_owned().into())
    };
    text.ok_or_else(|| {
        ApiError::malformed(Message::new("malformed.text").with("charset", encoding.name()))
    })
}
