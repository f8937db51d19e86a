//! What every target asserts of a request: no panic, no 5xx, and one answer however it is read.

use actix_web::http::Uri;
use tests::specimens::{self, SHAPES};
use tests::{Answer, InProcess, Request};

thread_local! {
    // Leaked, as a runtime cannot be dropped while its thread's locals are being destroyed.
    static APPS: &'static [InProcess; 2] =
        Box::leak(Box::new([specimens::api(), specimens::api().general_path_only()].map(InProcess::new)));
}

/// Sends a request whole to the usual `Api`, and in chunks to one without its fast paths.
pub fn check(request: &Request) -> Answer {
    APPS.with(|[quick, general]| {
        let answer = quick.send(request);
        assert!(answer.status < 500, "{answer:?}");
        assert_eq!(answer, general.send_in_chunks(request, &[1, 7, 61, 509]));
        answer
    })
}

/// Reads the first byte as a choice of route, and returns its path and the other bytes.
pub fn route(data: &[u8]) -> (&'static str, &[u8]) {
    let (choice, rest) = data.split_first().unwrap_or((&0, &[]));
    (SHAPES[usize::from(*choice) % SHAPES.len()], rest)
}

/// A GET of `start` and `rest`, unless actix would refuse that target before routing it.
pub fn get(start: &str, rest: &[u8]) -> Option<Request> {
    let target = format!("{start}{}", str::from_utf8(rest).ok()?);
    target
        .parse::<Uri>()
        .is_ok()
        .then(|| Request::new("GET", &target))
}
