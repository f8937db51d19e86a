//! Content codings. actix's decoder takes an unknown coding for none and a cut stream for a whole
//! one, and either would be a silent misread.

use std::io::{self, BufRead, Read};

use actix_web::error::PayloadError;
use actix_web::http::StatusCode;
use actix_web::http::header::{ACCEPT_ENCODING, CONTENT_ENCODING, HeaderMap};
use actix_web::web::Bytes;
use futures_util::stream::LocalBoxStream;
use futures_util::{Stream, TryStreamExt};

use super::chunks::Chunks;
#[cfg(feature = "compression")]
use super::inflating;
use super::metered::Cap;
use crate::error::{ApiError, Message};
use crate::request::upload::spool::{self, Stored};

type Inflated = LocalBoxStream<'static, io::Result<Bytes>>;

type Open = fn(Box<dyn BufRead + Send>) -> io::Result<Box<dyn Read + Send>>;

/// The same for a body that is still arriving, which starts with these bytes. A blocking reader cannot wait for more.
type OpenStream = fn(&[u8], Chunks) -> Inflated;

#[derive(Clone, Copy)]
pub(crate) struct Coding(&'static str, Open, OpenStream);

#[cfg(not(feature = "compression"))]
const CODINGS: &[Coding] = &[];

#[cfg(feature = "compression")]
const CODINGS: &[Coding] = &[
    Coding(
        "gzip",
        |input| Ok(Box::new(flate2::bufread::MultiGzDecoder::new(input))),
        |_, chunks| inflating::gzip(chunks),
    ),
    Coding(
        "deflate",
        |mut input| {
            Ok(if is_zlib(input.fill_buf()?) {
                Box::new(flate2::bufread::ZlibDecoder::new(input))
            } else {
                Box::new(flate2::bufread::DeflateDecoder::new(input))
            })
        },
        |start, chunks| {
            if is_zlib(start) {
                inflating::zlib(chunks)
            } else {
                inflating::deflate(chunks)
            }
        },
    ),
    Coding(
        "br",
        |mut input| {
            // This start asks for a window of up to 1 GiB, which HTTP's brotli does not have.
            if input
                .fill_buf()?
                .first()
                .is_some_and(|first| first & 0x7f == 0x11)
            {
                return Err(io::ErrorKind::InvalidData.into());
            }
            Ok(Box::new(brotli_decompressor::Decompressor::new(
                input,
                8 << 10,
            )))
        },
        |_, chunks| inflating::brotli(chunks),
    ),
    Coding(
        "zstd",
        |input| {
            let mut decoder = zstd::Decoder::with_buffer(input)?;
            // RFC 9659 holds HTTP's windows to 8 MiB.
            decoder.window_log_max(23)?;
            Ok(Box::new(decoder))
        },
        |_, chunks| inflating::zstd(chunks),
    ),
];

/// The name `deflate` means zlib, but .NET and others send the raw stream under it.
#[cfg(feature = "compression")]
fn is_zlib(start: &[u8]) -> bool {
    matches!(*start, [method, flags, ..] if method & 0x0f == 8 && u16::from_be_bytes([method, flags]).is_multiple_of(31))
}

impl Coding {
    pub fn of(headers: &HeaderMap) -> Result<Option<Self>, ApiError> {
        let values = headers.get_all(CONTENT_ENCODING);
        let mut names = values
            .flat_map(|value| value.to_str().unwrap_or("?").split(','))
            .map(str::trim)
            .filter(|name| !name.is_empty() && !name.eq_ignore_ascii_case("identity"));
        let Some(name) = names.next() else {
            return Ok(None);
        };
        let name = if name.eq_ignore_ascii_case("x-gzip") {
            "gzip"
        } else {
            name
        };
        let known = CODINGS
            .iter()
            .find(|coding| coding.0.eq_ignore_ascii_case(name));
        known
            .filter(|_| names.next().is_none())
            .map(|coding| Some(*coding))
            .ok_or_else(|| {
                let choices: Vec<_> = CODINGS
                    .iter()
                    .map(|coding| coding.0)
                    .chain(["identity"])
                    .collect();
                let choices = choices.join(", ");
                let message = Message::new("unsupported.coding").with("choices", &choices);
                let refusal = ApiError::refusal(StatusCode::UNSUPPORTED_MEDIA_TYPE, message);
                refusal.with_header(ACCEPT_ENCODING, choices)
            })
    }

    fn damaged(self) -> ApiError {
        ApiError::malformed(Message::new("malformed.coding").with("coding", self.0))
    }

    /// Stops one byte past the limit, so a bomb never gets further.
    pub fn inflate(self, bytes: Bytes, cap: Cap) -> Result<Bytes, ApiError> {
        let mut plain = Vec::new();
        let most = (cap.bytes as u64).saturating_add(1);
        (self.1)(Box::new(io::Cursor::new(bytes)))
            .and_then(|reader| reader.take(most).read_to_end(&mut plain))
            .map_err(|_| self.damaged())?;
        cap.check(plain.len())?;
        Ok(plain.into())
    }

    /// Inflates a body while it arrives. `start` is a copy of its first bytes.
    pub fn inflate_stream(self, start: &[u8], chunks: Chunks) -> Chunks {
        // A failure of the body itself comes back through the decoder.
        let explain = move |error: io::Error| error.downcast().unwrap_or_else(|_| self.damaged());
        Box::pin((self.2)(start, chunks).map_err(explain))
    }

    /// Inflates piece by piece, for a body that may be too large to hold.
    pub fn pieces(self, stored: Stored) -> impl Stream<Item = Result<Bytes, PayloadError>> {
        spool::pieces(move || (self.1)(stored.open()?)).map_err(|_| PayloadError::EncodingCorrupted)
    }
}
