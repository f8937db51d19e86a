//! Multipart framing, part headers and file names.

#![no_main]

use std::path::Path;

use tests::{MULTIPART, Request};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (path, body) = fuzz::route(data);
    fuzz::check(&Request::post(path, MULTIPART, body));
    let answer = fuzz::check(&Request::post("/files", MULTIPART, body));
    if answer.status == 200 {
        let (names, _): (Vec<String>, String) = serde_json::from_str(&answer.body).unwrap();
        for name in names {
            assert_eq!(
                Path::new(&name).file_name(),
                Some(name.as_ref()),
                "not one component"
            );
            assert!(
                !name.contains(|c: char| c == '\\' || c.is_control()),
                "{name:?}"
            );
        }
    }
});
