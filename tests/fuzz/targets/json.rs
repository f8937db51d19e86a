//! The JSON member scanner, against the general path and against serde_json.

#![no_main]

use serde_json::value::RawValue;
use tests::{JSON, Request};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (path, body) = fuzz::route(data);
    let answer = fuzz::check(&Request::post(path, JSON, body));
    // A blank body, a byte-order mark and UTF-16 are accepted on purpose.
    let is_plain = body.is_ascii() && !body.iter().take(2).any(|&byte| byte == 0);
    if answer.status == 200 && is_plain && !body.trim_ascii().is_empty() {
        serde_json::from_slice::<&RawValue>(body).expect("only well-formed JSON binds");
    }
});
