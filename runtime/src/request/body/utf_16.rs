//! Turns a stream of UTF-16 into UTF-8, because only then is each line feed one byte.

use std::cell::Cell;
use std::rc::Rc;

use actix_web::web::Bytes;
use encoding_rs::{Decoder, DecoderResult, UTF_8};
use futures_util::{StreamExt, TryStreamExt, stream};

use super::chunks::{Chunks, after_start, until_failure};
use crate::error::ApiError;
use crate::request::charset::{self, Label};

/// The same text in a charset that extends ASCII, and the label that holds for it once its first chunk has come.
pub(crate) fn without_utf_16(
    chunks: Chunks,
    label: Option<Label>,
) -> (Chunks, Rc<Cell<Option<Label>>>) {
    let label = Rc::new(Cell::new(label));
    let overruled = Rc::clone(&label);
    let text = after_start(chunks, move |start, chunks| {
        let Some((encoding, _)) = charset::shown(start) else {
            return chunks;
        };
        // A body's own first bytes outrank its label.
        overruled.set(None);
        if encoding == UTF_8 {
            return chunks;
        }
        let mut decoder = encoding.new_decoder_with_bom_removal();
        let with_end = chunks.map_ok(Some).chain(stream::iter([Ok(None)]));
        with_end
            .map_ok(move |chunk| stream::iter(decode(&mut decoder, chunk)))
            .try_flatten()
            .boxed_local()
    });
    (until_failure(text), label)
}

/// The text up to any damage, and then the failure. `chunk` is `None` at the end of the body.
fn decode(decoder: &mut Decoder, chunk: Option<Bytes>) -> Vec<Result<Bytes, ApiError>> {
    let bytes = chunk.as_deref().unwrap_or_default();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(room.unwrap_or_default());
    match decoder.decode_to_string_without_replacement(bytes, &mut text, chunk.is_none()) {
        (DecoderResult::InputEmpty, _) => vec![Ok(text.into())],
        _ => vec![
            Ok(text.into()),
            Err(charset::undecodable(decoder.encoding())),
        ],
    }
}
