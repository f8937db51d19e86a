//! Bodies that are read while they arrive: `StreamedBody`, and `JsonLines` as an argument.

mod bytes;
mod lines;
mod mount;
mod on_a_socket;

use std::io::Write;

use actix_controller::prelude::*;
use actix_controller::{JsonLines, StreamedBody};
use futures_util::{Stream, StreamExt, TryStreamExt};
use serde::{Deserialize, Serialize};

pub const JSONL: &str = "application/jsonl";
pub const CODINGS: [&str; 5] = ["gzip", "deflate", "raw deflate", "br", "zstd"];

/// The name in `Content-Encoding`, and the compressed bytes.
pub fn compressed(coding: &'static str, bytes: &[u8]) -> (&'static str, Vec<u8>) {
    let (mut packed, level) = (Vec::new(), flate2::Compression::fast());
    let mut encoder: Box<dyn Write> = match coding {
        "gzip" => Box::new(flate2::write::GzEncoder::new(&mut packed, level)),
        "deflate" => Box::new(flate2::write::ZlibEncoder::new(&mut packed, level)),
        "raw deflate" => Box::new(flate2::write::DeflateEncoder::new(&mut packed, level)),
        "br" => Box::new(brotli::CompressorWriter::new(&mut packed, 4096, 1, 18)),
        "zstd" => Box::new(zstd::Encoder::new(&mut packed, 1).unwrap().auto_finish()),
        _ => Box::new(&mut packed),
    };
    encoder.write_all(bytes).unwrap();
    drop(encoder);
    (coding.trim_start_matches("raw "), packed)
}

#[derive(Debug, Serialize, Deserialize, Validate)]
pub struct Contact {
    #[rule(trim, length = 1..=20)]
    name: String,
    age: Option<u8>,
}

/// Every item of a stream, with a failure as its status and its message.
async fn items<T: Serialize>(
    mut stream: impl Stream<Item = Result<T, ApiError>> + Unpin,
) -> Vec<String> {
    let mut items = Vec::new();
    while let Some(item) = stream.next().await {
        items.push(match item {
            Ok(value) => serde_json::to_string(&value).unwrap(),
            Err(error) => format!("{} {}", error.status().as_u16(), error.message()),
        });
    }
    assert!(
        stream.next().await.is_none(),
        "an ended stream has started again"
    );
    items
}

pub struct Streams;

#[controller]
impl Streams {
    #[post("/length")]
    async fn length(body: StreamedBody) -> Result<usize, ApiError> {
        body.try_fold(0, async |length, chunk| Ok(length + chunk.len()))
            .await
    }

    #[post("/chunks")]
    async fn chunks(body: StreamedBody) -> Vec<String> {
        items(body.map_ok(|chunk| chunk.len())).await
    }

    #[post("/contacts")]
    async fn contacts(contacts: JsonLines<Contact>) -> Vec<String> {
        items(contacts).await
    }

    #[post("/numbers")]
    async fn numbers(numbers: JsonLines<u64>) -> Vec<String> {
        items(numbers).await
    }

    #[post("/first")]
    async fn first(
        skip: Option<usize>,
        contacts: JsonLines<Contact>,
    ) -> Result<Option<Contact>, ApiError> {
        contacts.skip(skip.unwrap_or(0)).try_next().await
    }

    #[post("/doubled")]
    fn doubled(numbers: JsonLines<u64>) -> JsonLines<u64> {
        JsonLines::try_new(numbers.map_ok(|number| number * 2))
    }
}
