//! Where the network cuts a body changes nothing.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use tests::{FORM, InProcess, JSON, MULTIPART, Multipart, Request, XML, specimens};

use super::check;
use crate::bodies::codings::{CODINGS, compress};

/// Requests with the status that each must get.
fn samples() -> Vec<(Request, u16)> {
    let json = r#"{"id":12,"name":"é北\ud83d\ude00","on":true}"#;
    let utf16: Vec<u8> = format!("\u{feff}{json}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let parts = Multipart::default()
        .text("name", "é\r\n--front")
        .text("blank", "");
    let parts = parts
        .file("doc", "menü.txt", "\r\r\n-\r\n--\r")
        .file("doc", "empty", "")
        .finish();
    let mut samples = vec![
        (Request::post("/plain", JSON, json), 200),
        (Request::post("/plain", JSON, utf16), 200),
        (Request::post("/plain", JSON, &json.as_bytes()[..20]), 400),
        (
            Request::post("/plain", FORM, "id=12&name=%E5%8C%97+é&on&tags%5B%5D=a"),
            200,
        ),
        (Request::post("/plain", FORM, "id=x&name=%E5%8C"), 400),
        (
            Request::post(
                "/plain",
                XML,
                "<r id='12'><name>北&amp;</name><on>1</on></r>",
            ),
            200,
        ),
        (Request::post("/files", MULTIPART, parts.clone()), 200),
        (
            Request::post(
                "/files",
                MULTIPART,
                [b"preamble\r\n", &parts[..], b"epilogue"].concat(),
            ),
            200,
        ),
        (
            Request::post("/files", MULTIPART, parts.trim_ascii_end()),
            200,
        ),
        (
            Request::post("/files", MULTIPART, &parts[..parts.len() - 20]),
            400,
        ),
    ];
    for coding in CODINGS {
        for (path, content_type, body) in [
            ("/plain", JSON, json.as_bytes()),
            ("/files", MULTIPART, &parts[..]),
        ] {
            let request = Request::post(path, content_type, compress(coding, body));
            samples.push((request.header("content-encoding", coding), 200));
        }
    }
    samples
}

#[test]
fn one_cut_anywhere_or_a_cut_everywhere() {
    let app = InProcess::new(specimens::api());
    for (request, status) in samples() {
        let whole = app.send(&request);
        let body = request.body().escape_ascii();
        assert_eq!(whole.status, status, "{body}: {whole:?}");
        assert_eq!(
            app.send_in_chunks(&request, &[1]),
            whole,
            "{body} byte by byte"
        );
        for cut in 0..request.body().len() {
            assert_eq!(
                app.send_in_chunks(&request, &[cut, usize::MAX]),
                whole,
                "{body} cut at {cut}"
            );
        }
    }
}

#[test]
fn any_cuts_in_files_made_of_near_boundaries() {
    let app = InProcess::new(specimens::api());
    let piece = select(
        &[
            "\r",
            "\n",
            "\r\n",
            "-",
            "--",
            "\r\n--",
            "\r\n--frontie",
            "x",
        ][..],
    );
    let contents = vec(vec(piece, 0..8).prop_map(|pieces| pieces.concat()), 1..4);
    check((contents, vec(1..40_usize, 1..6)), |(contents, sizes)| {
        let parts = contents.iter().fold(Multipart::default(), |parts, text| {
            parts.file("doc", "a", text)
        });
        let request = Request::post("/files", MULTIPART, parts.finish());
        let whole = app.send(&request);
        prop_assert_eq!(whole.status, 200);
        prop_assert_eq!(app.send_in_chunks(&request, &sizes), whole);
        Ok(())
    });
}

#[test]
fn cuts_around_the_size_at_which_a_file_goes_to_disk() {
    let app = InProcess::new(specimens::api());
    for size in [65_535, 65_536, 65_537, 200_000] {
        let content: String = ('a'..='w').cycle().take(size).collect();
        let request = Request::post(
            "/files",
            MULTIPART,
            Multipart::default().file("doc", "a", &content).finish(),
        );
        for chunk in [1000, 65_536, usize::MAX] {
            let answer = app.send_in_chunks(&request, &[chunk]);
            assert!(
                answer.body.contains(&format!("\\\"{content}\\\"")),
                "{size} bytes in chunks of {chunk}"
            );
        }
    }
}
