//! Compressed bodies.

use std::io::Read;

use actix_controller::prelude::*;
use flate2::Compression;
use flate2::read::{GzEncoder, ZlibEncoder};
use tests::{FORM, InProcess, JSON, MULTIPART, Multipart, Request, Server, XML};

use crate::support::client;

pub const CODINGS: [&str; 4] = ["gzip", "deflate", "br", "zstd"];

pub fn compress(coding: &str, plain: &[u8]) -> Vec<u8> {
    let mut encoder: Box<dyn Read + '_> = match coding {
        "gzip" => Box::new(GzEncoder::new(plain, Compression::default())),
        "deflate" => Box::new(ZlibEncoder::new(plain, Compression::default())),
        "br" => Box::new(brotli::CompressorReader::new(plain, 4096, 4, 22)),
        "zstd" => Box::new(zstd::stream::read::Encoder::new(plain, 3).unwrap()),
        _ => panic!("no encoder for {coding}"),
    };
    let mut packed = Vec::new();
    encoder.read_to_end(&mut packed).unwrap();
    packed
}

struct Numbers;

#[controller]
impl Numbers {
    #[post("/n")]
    fn n(n: i32) -> i32 {
        n
    }
}

fn api() -> Api {
    Api::new().controller(Numbers)
}

fn bodies() -> [(&'static str, Vec<u8>); 4] {
    [
        (JSON, r#"{"n":5}"#.into()),
        (FORM, "n=5".into()),
        (XML, "<r n='5'/>".into()),
        (MULTIPART, Multipart::default().text("n", "5").finish()),
    ]
}

fn coded(content_type: &str, coding: &str, body: impl Into<Vec<u8>>) -> Request {
    Request::post("/n", content_type, body).header("content-encoding", coding)
}

#[test]
fn every_format_binds_in_every_coding_whole_or_chunked() {
    let server = Server::start(api());
    let mut connection = server.connect();
    for (content_type, body) in bodies() {
        let packed = CODINGS.map(|coding| (coding, compress(coding, &body)));
        let spellings = [
            ("identity", body.clone()),
            ("GZIP", compress("gzip", &body)),
        ];
        for (coding, bytes) in packed.into_iter().chain(spellings) {
            let request = coded(content_type, coding, bytes);
            assert_eq!(
                connection.send(&request).body,
                "5",
                "{content_type} {coding}"
            );
            assert_eq!(
                connection.send_chunked(&request, 3).body,
                "5",
                "{content_type} {coding}"
            );
        }
    }
}

#[test]
fn an_unknown_coding_is_refused() {
    let app = InProcess::new(api());
    for (content_type, body) in bodies() {
        for coding in ["compress", "gzip, rot13"] {
            app.send(&coded(content_type, coding, body.clone()))
                .assert_refused(415, "gzip");
        }
    }
}

#[test]
fn a_second_gzip_member_or_zstd_frame_is_not_dropped() {
    let app = InProcess::new(api());
    for coding in ["gzip", "zstd"] {
        let body = [compress(coding, b"n=1"), compress(coding, b"2")].concat();
        assert_eq!(app.send(&coded(FORM, coding, body)).body, "12", "{coding}");
    }
}

/// A form has no closing bracket, so only the coding can tell that digits are missing.
#[test]
fn a_compressed_body_cut_at_any_byte_is_refused() {
    let app = InProcess::new(api());
    for coding in CODINGS {
        let packed = compress(coding, b"n=123456789");
        for length in 1..packed.len() {
            let answer = app.send(&coded(FORM, coding, &packed[..length]));
            assert_eq!(answer.status, 400, "{length} bytes of {coding}: {answer:?}");
        }
    }
}

#[test]
fn a_body_that_is_not_in_its_coding_is_refused() {
    let app = InProcess::new(api());
    for coding in CODINGS {
        for (content_type, body) in bodies() {
            let answer = app.send(&coded(content_type, coding, body));
            assert_eq!(answer.status, 400, "{content_type} {coding}: {answer:?}");
        }
    }
}

#[test]
fn a_wrong_gzip_checksum_is_refused() {
    let app = InProcess::new(api());
    for (content_type, body) in bodies() {
        let mut packed = compress("gzip", &body);
        let checksum = packed.len() - 8;
        packed[checksum] ^= 1;
        let answer = app.send(&coded(content_type, "gzip", packed));
        assert_eq!(answer.status, 400, "{content_type}: {answer:?}");
    }
}

#[actix_web::test]
async fn an_unknown_coding_gets_the_known_ones() {
    let client = client(Numbers).await;
    let request = client.post("/n").header("content-encoding", "lzma");
    let reply = request.json(&1).await;
    assert_eq!(reply.status(), 415);
    assert_eq!(
        reply.header("accept-encoding"),
        Some("gzip, deflate, br, zstd, identity")
    );
}
