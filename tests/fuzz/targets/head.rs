//! Paths, tails, timestamps, headers and cookies. The first byte picks where the rest goes.

#![no_main]

use actix_web::http::header::HeaderValue;
use tests::{JSON, Request};

const TARGETS: [&str; 5] = [
    "/",
    "/head/keys/",
    "/head/pairs/",
    "/head/positional/",
    "/head/time?at=",
];
const HEADERS: [&str; 7] = [
    "cookie",
    "x-text",
    "x-list",
    "host",
    "accept-language",
    "content-encoding",
    "content-type",
];

fn request(choice: usize, text: &[u8]) -> Option<Request> {
    let Some(header) = choice.checked_sub(TARGETS.len()) else {
        return fuzz::get(TARGETS[choice], text);
    };
    HeaderValue::from_bytes(text).ok()?;
    // The POSTs have a fault, so that a message is translated.
    let request = match HEADERS[header] {
        "content-type" => Request::new("POST", "/plain").with_body(text, "id=%E9"),
        name @ ("accept-language" | "content-encoding") => {
            Request::post("/plain", JSON, "{}").header(name, text)
        }
        name => Request::new("GET", "/head/headers").header(name, text),
    };
    Some(request)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((choice, text)) = data.split_first() else {
        return;
    };
    if let Some(request) = request(usize::from(*choice) % (TARGETS.len() + HEADERS.len()), text) {
        for cookie in fuzz::check(&request).header("set-cookie") {
            assert_eq!(
                cookie.matches(';').count(),
                3,
                "an attribute was added: {cookie}"
            );
        }
    }
});
