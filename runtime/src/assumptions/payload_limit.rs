//! The limit of a `PayloadConfig`, which actix has no getter for.
//!
//! actix refuses a `Content-Length` past the limit before it reads a byte. So the limit is the largest
//! length that it lets in, which a binary search finds.

use std::cell::Cell;

use actix_web::FromRequest;
use actix_web::dev::Payload;
use actix_web::http::header::{CONTENT_LENGTH, ContentType};
use actix_web::test::TestRequest;
use actix_web::web::{Bytes, PayloadConfig};
use futures_util::FutureExt;

thread_local! {
    /// Most apps have one config, so the last result is tried first.
    static LAST: Cell<usize> = const { Cell::new(0) };
}

pub(crate) fn payload_limit(config: &PayloadConfig) -> usize {
    let any_bytes = ContentType::octet_stream();
    let mut probe = TestRequest::post()
        .app_data(config.clone().mimetype(any_bytes.0.clone()))
        .insert_header(any_bytes)
        .to_srv_request();
    let mut admits = |length: usize| {
        probe.headers_mut().insert(CONTENT_LENGTH, length.into());
        let outcome = Bytes::from_request(probe.request(), &mut Payload::None).now_or_never();
        matches!(outcome, Some(Ok(_)))
    };
    let last = LAST.get();
    if admits(last) && !last.checked_add(1).is_some_and(&mut admits) {
        return last;
    }
    let bits = (0..usize::BITS).rev().map(|bit| 1 << bit);
    let limit = bits.fold(0, |limit, bit| {
        if admits(limit | bit) {
            limit | bit
        } else {
            limit
        }
    });
    LAST.set(limit);
    limit
}
