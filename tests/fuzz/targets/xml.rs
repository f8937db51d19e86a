//! XML bodies and their declared encodings.

#![no_main]

use tests::{Request, XML};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (path, body) = fuzz::route(data);
    fuzz::check(&Request::post(path, XML, body));
});
