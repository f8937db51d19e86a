//! Keys and values of queries and forms.

#![no_main]

use tests::{FORM, Request};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (path, pairs) = fuzz::route(data);
    fuzz::check(&Request::post(path, FORM, pairs));
    fuzz::check(&Request::post(path, &format!("{FORM}; charset=GBK"), pairs));
    if let Some(request) = fuzz::get(&format!("{path}?"), pairs) {
        fuzz::check(&request);
    }
});
