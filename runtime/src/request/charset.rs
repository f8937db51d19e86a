//! Bytes to text. Nothing here ever puts U+FFFD in a value.

use std::borrow::Cow;

use actix_web::http::StatusCode;
use actix_web::web::Bytes;
use bumpalo::Bump;
use bytestring::ByteString;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::error::{ApiError, Message};

/// The form field in which a browser names the charset of the others.
pub(crate) const CHARSET_FIELD: &str = "_charset_";

/// A charset as a client names it.
#[derive(Clone, Copy)]
pub(crate) struct Label {
    encoding: &'static Encoding,
    /// Browsers read ASCII as windows-1252, but a client that names it says nothing of other bytes.
    is_ascii: bool,
}

impl Label {
    pub fn new(name: &[u8]) -> Result<Self, ApiError> {
        let encoding = Encoding::for_label_no_replacement(name).ok_or_else(|| {
            let message = Message::new("unsupported.charset");
            ApiError::refusal(StatusCode::UNSUPPORTED_MEDIA_TYPE, message)
        })?;
        let is_it = |ascii: &str| name.trim_ascii().eq_ignore_ascii_case(ascii.as_bytes());
        let is_ascii = ["us-ascii", "ascii", "ansi_x3.4-1968"]
            .into_iter()
            .any(is_it);
        Ok(Self { encoding, is_ascii })
    }

    pub fn is_utf_8(self) -> bool {
        self.encoding == UTF_8
    }

    /// The encoding of `bytes`, if the client is taken at its word.
    pub fn encoding_of(self, bytes: &[u8]) -> &'static Encoding {
        if self.is_ascii && str::from_utf8(bytes).is_ok() {
            UTF_8
        } else {
            self.encoding
        }
    }
}

/// The encoding to read `bytes` in. It is UTF-8 unless they have a label.
///
/// Most legacy charsets can read any bytes, so UTF-8 under a wrong label would come out as `Ã©`.
/// Text that really is in one is hardly ever valid UTF-8 too, but as it can be, that is refused.
pub(crate) fn choose(label: Option<Label>, bytes: &[u8]) -> Result<&'static Encoding, ApiError> {
    let encoding = label.map_or(UTF_8, |label| label.encoding_of(bytes));
    if encoding == UTF_8 {
        return Ok(UTF_8);
    }
    let Ok(text) = str::from_utf8(bytes) else {
        return Ok(encoding);
    };
    // One character of a two-byte charset is often two valid bytes of UTF-8, and proves nothing.
    let fewest_bytes = if encoding.is_single_byte() { 2 } else { 3 };
    if encoding.is_ascii_compatible()
        && text.chars().any(|letter| letter.len_utf8() >= fewest_bytes)
    {
        let message = Message::new("malformed.label").with("charset", encoding.name());
        return Err(ApiError::malformed(message));
    }
    Ok(encoding)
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
pub(crate) fn shown(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    Encoding::for_bom(bytes).or(match bytes {
        [0, 1..=127, ..] => Some((UTF_16BE, 0)),
        [1..=127, 0, ..] => Some((UTF_16LE, 0)),
        _ => None,
    })
}

/// A whole JSON or XML body as text. Its own first bytes outrank the declared charset.
pub(crate) fn document(bytes: &Bytes, label: Option<Label>) -> Result<ByteString, ApiError> {
    let (encoding, mark) = match shown(bytes) {
        Some(shown) => shown,
        // Without a zero at its start it is not UTF-16, whatever the label says.
        None => (choose(label, bytes)?.output_encoding(), 0),
    };
    let text = if encoding == UTF_8 {
        ByteString::try_from(bytes.slice(mark..)).ok()
    } else {
        decode(&bytes[mark..], encoding).map(|text| text.into_owned().into())
    };
    text.ok_or_else(|| undecodable(encoding))
}

pub(crate) fn undecodable(encoding: &'static Encoding) -> ApiError {
    ApiError::malformed(Message::new("malformed.text").with("charset", encoding.name()))
}
