//! Bodies that are longer, shorter or slower than their head says.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use actix_controller::prelude::*;
use tests::{FORM, InProcess, JSON, MULTIPART, Multipart, Request, Server, XML};

use crate::bodies::codings::compress;

#[derive(Clone, Default)]
struct Payments {
    calls: Arc<AtomicUsize>,
}

#[controller]
impl Payments {
    #[post("/pay")]
    fn pay(&self, amount: Option<u64>) -> u64 {
        self.calls.fetch_add(1, Ordering::SeqCst);
        amount.unwrap_or(0)
    }
}

fn serve(api: Api) -> Server {
    Server::start(api.controller(Payments::default()))
}

fn payments() -> [Request; 5] {
    [
        Request::post("/pay", FORM, "amount=1000"),
        Request::post("/pay", JSON, r#"{"amount":1000} "#),
        Request::post("/pay", XML, "<r amount='1000'/> "),
        Request::post("/pay", FORM, compress("gzip", b"amount=1000"))
            .header("content-encoding", "gzip"),
        Request::post(
            "/pay",
            MULTIPART,
            Multipart::default().text("amount", "1000").finish(),
        ),
    ]
}

#[test]
fn an_announced_excess_is_refused_before_any_of_it_is_sent() {
    let server = serve(Api::new());
    for (content_type, limit) in [
        (JSON, "body_limit"),
        (FORM, "body_limit"),
        (MULTIPART, "upload_limit"),
    ] {
        let request = Request::post("/pay", content_type, "");
        server
            .connect()
            .announce(&request, 1 << 30)
            .answer()
            .assert_refused(413, limit);
    }
}

#[test]
fn a_body_of_unknown_length_is_refused_before_it_ends() {
    let server = serve(Api::new().body_limit(1000).upload_limit(2000));
    let part = |parameters| {
        Multipart::default()
            .part(parameters, [b'x'; 200_000])
            .finish()
    };
    let rows = [
        (JSON, vec![b' '; 200_000], "body_limit"),
        (MULTIPART, part("name=doc; filename=a"), "upload_limit"),
        (MULTIPART, vec![b'\n'; 200_000], "upload_limit"),
    ];
    for (content_type, body, limit) in rows {
        let mut connection = server.connect();
        connection.announce_chunked(&Request::post("/pay", content_type, ""));
        connection
            .write_chunk(&body[..150_000])
            .answer()
            .assert_refused(413, limit);
    }
}

/// HTTP/1.1 cuts a body at its length, but a middleware or another protocol may not.
#[test]
fn a_small_content_length_does_not_lift_the_limit() {
    let app = InProcess::new(Api::new().body_limit(100).controller(Payments::default()));
    let request = Request::post("/pay", JSON, [b' '; 101]).header("content-length", "2");
    app.send_in_chunks(&request, &[10])
        .assert_refused(413, "body_limit");
}

#[test]
fn a_stalled_body_times_out() {
    let server = serve(Api::new().body_timeout(Duration::from_millis(50)));
    for request in payments() {
        let body = request.body();
        for sent in [0, body.len() / 2] {
            let mut connection = server.connect();
            connection
                .announce(&request, body.len())
                .write(&body[..sent]);
            connection.answer().assert_refused(408, "body_timeout");
        }
        let mut connection = server.connect();
        connection
            .announce_chunked(&request)
            .write_chunk(&body[..3]);
        connection.answer().assert_refused(408, "body_timeout");
    }
}

#[test]
fn a_stalled_body_that_nothing_needs_does_not_hold_the_answer_back() {
    let server = serve(Api::new().body_timeout(Duration::from_millis(50)));
    let request = Request::new("PUT", "/pay").with_body(FORM, "");
    assert_eq!(server.connect().announce(&request, 10).answer().status, 405);
}

#[test]
fn a_truncated_body_never_reaches_the_method() {
    let controller = Payments::default();
    let server = Server::start(Api::new().controller(controller.clone()));
    for request in payments() {
        let body = request.body();
        let cut = &body[..body.len() - 1];
        let answers = [
            server
                .connect()
                .announce(&request, body.len())
                .write(cut)
                .stop_sending()
                .answer_unless_closed(),
            server
                .connect()
                .announce_chunked(&request)
                .write_chunk(cut)
                .stop_sending()
                .answer_unless_closed(),
        ];
        for answer in answers.into_iter().flatten() {
            assert_eq!(answer.status, 400, "{request:?}: {answer:?}");
        }
    }
    assert_eq!(server.connect().send(&payments()[0]).body, "1000");
    assert_eq!(controller.calls.load(Ordering::SeqCst), 1);
}

#[test]
fn a_document_cut_at_any_byte_is_refused() {
    let app = InProcess::new(Api::new().controller(Payments::default()));
    let parts = Multipart::default()
        .text("amount", "1000")
        .file("doc", "a", "x")
        .finish();
    let documents = [
        (JSON, &br#"{"amount":1000,"note":["a"]}"#[..]),
        (XML, b"<r><amount>1000</amount><note/></r>"),
        (MULTIPART, parts.trim_ascii_end()),
    ];
    for (content_type, body) in documents {
        for length in 1..body.len() {
            let answer = app.send(&Request::post("/pay", content_type, &body[..length]));
            assert_eq!(
                answer.status,
                400,
                "{}: {answer:?}",
                body[..length].escape_ascii()
            );
        }
    }
}
