//! Streamed bodies over a real connection, which may stall or be cut.

use std::time::Duration;

use actix_controller::{JsonLines, prelude::*};
use futures_util::TryStreamExt;
use serde_json::json;
use tests::{Request, Server};

use super::{JSONL, Streams};

#[test]
fn a_reply_can_stream_while_its_request_does() {
    let server = Server::start(Api::new().controller(Streams));
    let mut connection = server.connect();
    connection
        .announce_chunked(&Request::post("/doubled", JSONL, ""))
        .write_chunk(b"21\n4");
    assert_eq!(connection.answer().status, 200);
    assert_eq!(connection.chunk().unwrap(), "42\n");
    assert_eq!(connection.write_chunk(b"0\n").chunk().unwrap(), "80\n");
    assert_eq!(connection.write_chunk(b"").chunk().unwrap(), "");
}

#[test]
fn a_cut_or_silent_body_ends_in_a_failure_without_its_last_line() {
    let server = Server::start(
        Api::new()
            .body_timeout(Duration::from_millis(200))
            .controller(Streams),
    );
    let request = Request::post("/numbers", JSONL, "");
    let cut = json!(["1", "400 The body ended early or is damaged"]);
    assert_eq!(
        server
            .connect()
            .announce(&request, 6)
            .write(b"1\n12")
            .stop_sending()
            .answer()
            .json(),
        cut
    );
    assert_eq!(
        server
            .connect()
            .announce_chunked(&request)
            .write_chunk(b"1\n12")
            .stop_sending()
            .answer()
            .json(),
        cut
    );
    assert_eq!(
        server
            .connect()
            .announce(&request, 6)
            .write(b"1\n12")
            .answer()
            .json(),
        json!([
            "1",
            "408 The body was silent for longer than the body_timeout of 200ms"
        ])
    );
}

#[test]
fn a_body_without_a_length_is_stopped_at_its_limit() {
    let server = Server::start(Api::new().upload_limit(10).controller(Streams));
    let answer = server
        .connect()
        .send_chunked(&Request::post("/length", "a/b", [0; 11]), 4);
    answer.assert_refused(413, "upload_limit of 10 bytes");
}

struct Slow;

#[controller]
impl Slow {
    #[post("/sum")]
    async fn sum(mut numbers: JsonLines<u8>) -> Result<u8, ApiError> {
        let mut sum = 0;
        while let Some(number) = numbers.try_next().await? {
            actix_web::rt::time::sleep(Duration::from_millis(600)).await;
            sum += number;
        }
        Ok(sum)
    }

    #[post("/unread")]
    fn unread(_numbers: JsonLines<u8>) {}
}

#[test]
fn the_time_of_a_slow_method_is_not_silence() {
    let server = Server::start(
        Api::new()
            .body_timeout(Duration::from_millis(500))
            .controller(Slow),
    );
    let mut connection = server.connect();
    connection
        .announce(&Request::post("/sum", JSONL, ""), 4)
        .write(b"1\n");
    std::thread::sleep(Duration::from_millis(650));
    assert_eq!(connection.write(b"2\n").answer().body, "3");

    // A small body that the method leaves unread does not cost the connection.
    for _ in 0..2 {
        assert_eq!(
            connection
                .send(&Request::post("/unread", JSONL, "1\n"))
                .status,
            204
        );
    }
}
