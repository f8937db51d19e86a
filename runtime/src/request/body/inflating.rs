//! Inflates a body while it arrives.

use std::io;

use actix_web::rt::task::yield_now;
use actix_web::web::Bytes;
use async_compression::futures::bufread::{
    BrotliDecoder, DeflateDecoder, GzipDecoder, ZlibDecoder, ZstdDecoder,
};
use futures_util::stream::{self, LocalBoxStream};
use futures_util::{AsyncRead, AsyncReadExt, StreamExt, TryStreamExt};

use super::chunks::Chunks;

const PIECE_BYTES: usize = 64 << 10;

macro_rules! decoders {
    ($($name:ident: $new:path;)*) => {$(
        pub(super) fn $name(chunks: Chunks) -> LocalBoxStream<'static, io::Result<Bytes>> {
            let mut decoder = $new(chunks.map_err(io::Error::other).into_async_read());
            // Otherwise it would stop at the end of its format, and never learn whether the body was whole.
            decoder.multiple_members(true);
            pieces(decoder)
        }
    )*};
}

// Both brotli and zstd refuse a larger window than HTTP allows them.
decoders! {
    gzip: GzipDecoder::new;
    zlib: ZlibDecoder::new;
    deflate: DeflateDecoder::new;
    brotli: BrotliDecoder::new;
    zstd: ZstdDecoder::new_for_http;
}

fn pieces(decoder: impl AsyncRead + Unpin + 'static) -> LocalBoxStream<'static, io::Result<Bytes>> {
    let next = async |(mut decoder, mut buffer): (_, Vec<u8>)| {
        // A few bytes can inflate to gigabytes without a wait, and the worker has other requests to serve.
        yield_now().await;
        let length = AsyncReadExt::read(&mut decoder, &mut buffer).await?;
        Ok((length > 0).then(|| (Bytes::copy_from_slice(&buffer[..length]), (decoder, buffer))))
    };
    stream::try_unfold((decoder, vec![0; PIECE_BYTES]), move |state| async move {
        next(state).await
    })
    .boxed_local()
}
