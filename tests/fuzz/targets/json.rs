//! The JSON member scanner, against the general path and against serde_json.

#![no_main]

use serde_json::value::RawValue;
use tests::{JSON, Request};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (path, body) = fuzz::route(data);
    let answer = fuzz::check(&Request::post(path, JSON, body));
    // A blank body and a byte-order mark are accepted on purpose.
    if answer.status == 200 && body.is_ascii() && !body.trim_ascii().is_empty() {
        serde_json::from_slice::<&RawValue>(body).expect("only well-formed JSON binds");
    }
});
