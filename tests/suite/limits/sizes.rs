//! `body_limit` and `upload_limit`.

use std::io::Write;

use actix_controller::prelude::*;
use actix_web::web::Bytes;
use flate2::Compression;
use flate2::write::GzEncoder;
use tests::{FORM, InProcess, JSON, MULTIPART, Multipart, Request, XML};

use super::{app, assert_accepted};
use crate::bodies::codings::{CODINGS, compress};

const MIB: usize = 1 << 20;

/// `n = 5` in each format that `body_limit` counts whole, padded to `size` bytes.
fn padded(size: usize) -> [(&'static str, Vec<u8>); 3] {
    [
        (JSON, r#"{"n":5}"#),
        (FORM, "n=5&pad="),
        (XML, "<r n='5'/>"),
    ]
    .map(|(content_type, start)| {
        let mut body = Vec::from(start);
        body.resize(size, b' ');
        (content_type, body)
    })
}

/// A multipart body of `size` bytes in all, most of them one file.
fn upload(size: usize) -> Vec<u8> {
    let body = |length| {
        Multipart::default()
            .text("n", "5")
            .file("docs", "a", vec![b'x'; length])
            .finish()
    };
    body(size - body(0).len())
}

fn assert_body_limit(app: &InProcess, path: &str, limit: usize) {
    for ((content_type, fits), (_, over)) in padded(limit).into_iter().zip(padded(limit + 1)) {
        let [fits, over] = [fits, over].map(|body| Request::post(path, content_type, body));
        assert_accepted(&app.send(&fits));
        assert_accepted(&app.send_in_chunks(&fits, &[limit / 3]));
        app.send(&over).assert_refused(413, "body_limit");
        app.send_in_chunks(&over, &[limit / 3])
            .assert_refused(413, "body_limit");
    }
}

fn assert_upload_limit(app: &InProcess, path: &str, limit: usize) {
    let [fits, over] = [limit, limit + 1].map(|size| Request::post(path, MULTIPART, upload(size)));
    assert_accepted(&app.send(&fits));
    assert_accepted(&app.send_in_chunks(&fits, &[limit / 3]));
    app.send(&over).assert_refused(413, "upload_limit");
    app.send_in_chunks(&over, &[limit / 3])
        .assert_refused(413, "upload_limit");
}

#[test]
fn body_limit_is_2_mib_unless_set() {
    assert_body_limit(&app(Api::new()), "/n", 2 * MIB);
    assert_body_limit(&app(Api::new().body_limit(100)), "/n", 100);
}

#[test]
fn upload_limit_is_50_mib_unless_set() {
    assert_upload_limit(&app(Api::new()), "/n", 50 * MIB);
    assert_upload_limit(&app(Api::new().upload_limit(1000)), "/n", 1000);
}

struct Scoped;

#[controller(body_limit = 200, upload_limit = 2000)]
impl Scoped {
    #[post("/controller")]
    fn inherited(n: u32) -> u32 {
        n
    }

    #[post("/lower", body_limit = 50, upload_limit = 500)]
    fn lower(n: u32) -> u32 {
        n
    }

    #[post("/higher", body_limit = 300, upload_limit = 3000)]
    fn higher(n: u32) -> u32 {
        n
    }

    #[post("/replayed")]
    fn replayed(n: u32, raw: Bytes) -> (u32, usize) {
        (n, raw.len())
    }
}

#[test]
fn the_nearest_setting_wins() {
    let app = InProcess::new(
        Api::new()
            .body_limit(100)
            .upload_limit(1000)
            .controller(Scoped),
    );
    for (path, limit) in [("/controller", 200), ("/lower", 50), ("/higher", 300)] {
        assert_body_limit(&app, path, limit);
        assert_upload_limit(&app, path, limit * 10);
    }
}

#[test]
fn a_body_shared_with_an_extractor_is_limited_too() {
    assert_body_limit(
        &InProcess::new(Api::new().controller(Scoped)),
        "/replayed",
        200,
    );
}

#[test]
fn body_limit_counts_the_text_parts_together_and_no_file() {
    let app = app(Api::new().body_limit(1000));
    let send = |second: usize| {
        let parts = Multipart::default()
            .text("n", "5")
            .file("docs", "a", [0; 5000]);
        let parts = parts.text("a", [b'x'; 500]).text("b", vec![b'x'; second]);
        app.send(&Request::post("/n", MULTIPART, parts.finish()))
    };
    assert_accepted(&send(490));
    send(500).assert_refused(413, "body_limit");
}

#[test]
fn a_file_part_read_as_json_obeys_body_limit() {
    let blob = format!("[{}1]", " ".repeat(1000));
    let request = Request::post(
        "/ids",
        MULTIPART,
        Multipart::default().file("ids", "blob", blob).finish(),
    );
    let answer = app(Api::new().body_limit(1000)).send(&request);
    answer.assert_refused(413, "body_limit");
}

#[test]
fn limits_count_bytes_after_decompression() {
    let app = app(Api::new().body_limit(5000).upload_limit(9000));
    for coding in CODINGS {
        let send = |content_type, body: &[u8]| {
            let request = Request::post("/n", content_type, compress(coding, body));
            app.send(&request.header("content-encoding", coding))
        };
        for ((content_type, fits), (_, over)) in padded(5000).into_iter().zip(padded(5001)) {
            assert_accepted(&send(content_type, &fits));
            send(content_type, &over).assert_refused(413, "body_limit");
        }
        assert_accepted(&send(MULTIPART, &upload(9000)));
        send(MULTIPART, &upload(9001)).assert_refused(413, "upload_limit");
    }
}

#[test]
fn a_compressed_upload_may_be_larger_than_body_limit() {
    let squares: String = (0..5000_u32).map(|n| (n * n).to_string()).collect();
    let body = compress(
        "gzip",
        &Multipart::default().file("docs", "a", squares).finish(),
    );
    assert!(body.len() > 10_000);
    let request = Request::post("/files", MULTIPART, body).header("content-encoding", "gzip");
    assert_accepted(&app(Api::new().body_limit(1000)).send(&request));
}

/// A gzip stream of `start` and 400 MiB of spaces, made by repeating one compressed mebibyte.
fn bomb(start: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    let mut block = |plain: &[u8]| {
        encoder
            .write_all(plain)
            .and_then(|()| encoder.flush())
            .unwrap();
        std::mem::take(encoder.get_mut())
    };
    let spaces = vec![b' '; MIB];
    let first = block(&[start, &spaces].concat());
    [first, block(&spaces).repeat(399)].concat()
}

#[test]
fn a_gzip_bomb_stops_at_the_limit() {
    let app = app(Api::new().upload_limit(4 * MIB));
    let file = "--frontier\r\nContent-Disposition: form-data; name=docs; filename=a\r\n\r\n";
    let rows = [
        (JSON, "{", "body_limit"),
        (FORM, "n=", "body_limit"),
        (MULTIPART, file, "upload_limit"),
    ];
    for (content_type, start, limit) in rows {
        let request = Request::post("/n", content_type, bomb(start.as_bytes()));
        assert!(request.body().len() < MIB);
        app.send(&request.header("content-encoding", "gzip"))
            .assert_refused(413, limit);
    }
}

#[test]
fn compressed_bytes_that_inflate_to_nothing_are_limited_too() {
    let endless = compress("gzip", b"").repeat(10_000);
    let request = Request::post("/n", FORM, endless).header("content-encoding", "gzip");
    let answer = app(Api::new().body_limit(1000)).send_in_chunks(&request, &[500]);
    answer.assert_refused(413, "body_limit");
}
