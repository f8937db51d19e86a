//! RFC 6455 over a real connection, frame by frame.

use std::sync::mpsc::Receiver;
use std::time::Duration;

use actix_controller::Api;
use tests::{Connection, Request, Server};

use super::chat;

const CONTINUE: u8 = 0;
const TEXT: u8 = 1;
const BINARY: u8 = 2;
const CLOSE: u8 = 8;
const PING: u8 = 9;
const PONG: u8 = 10;
const LAST: u8 = 0x80;

/// A client's frame, with a mask of zeros.
fn frame(start: u8, data: impl AsRef<[u8]>) -> Vec<u8> {
    let data = data.as_ref();
    let length = match data.len() {
        short @ ..126 => vec![0x80 | short as u8],
        long => [&[0xff][..], &(long as u64).to_be_bytes()].concat(),
    };
    [&[start][..], &length, &[0; 4], data].concat()
}

fn say(text: &str) -> Vec<u8> {
    frame(LAST | TEXT, format!(r#"{{"say":"{text}"}}"#))
}

fn handshake(uri: &str, upgrade: &str) -> Request {
    Request::new("GET", uri)
        .header("connection", "keep-alive, Upgrade")
        .header("upgrade", upgrade)
        .header("sec-websocket-version", "13")
        .header("sec-websocket-key", "dGhlIHNhbXBsZSBub25jZQ==")
}

struct Peer {
    connection: Connection,
    ended: Receiver<String>,
    _server: Server,
}

impl Peer {
    fn open(uri: &str) -> Self {
        let (chat, ended) = chat();
        let server = Server::start(Api::new().controller(chat));
        let handshake = handshake(uri, "websocket");
        let mut connection = server.connect();
        assert_eq!(
            connection.send(&handshake).header("sec-websocket-accept"),
            ["s3pPLMBiTxaQ9kYGzzhZRbK+xOo="]
        );
        Self {
            connection,
            ended,
            _server: server,
        }
    }

    fn send(&mut self, frames: &[Vec<u8>]) -> &mut Self {
        self.connection.write(&frames.concat());
        self
    }

    /// The next frame: the text of a message, or the kind of a control frame with its data.
    fn next(&mut self) -> String {
        let [start, short] = self.connection.bytes(2)[..] else {
            unreachable!()
        };
        let length = match short {
            126 => u16::from_be_bytes(self.connection.bytes(2).try_into().unwrap()),
            short => short.into(),
        };
        let data = self.connection.bytes(length.into());
        match start ^ LAST {
            TEXT => String::from_utf8(data).unwrap(),
            CLOSE => format!("close {}", u16::from_be_bytes([data[0], data[1]])),
            PING => "ping".into(),
            PONG => format!("pong {}", data.escape_ascii()),
            other => panic!("a frame of the kind {other}"),
        }
    }

    #[track_caller]
    fn assert_disconnected(&mut self) {
        assert_eq!(self.connection.answer_unless_closed(), None);
    }

    fn end_of_function(&self) -> String {
        self.ended.recv_timeout(Duration::from_secs(20)).unwrap()
    }
}

#[test]
fn fragments_are_joined_around_a_ping_and_inside_a_character() {
    let mut peer = Peer::open("/chat");
    let fragments = [
        frame(TEXT, b"{\"say\":\"\xc3"),
        frame(LAST | PING, "here"),
        frame(CONTINUE, ""),
        frame(LAST | PONG, ""),
        frame(LAST | CONTINUE, b"\xa9\"}"),
    ];
    for byte in fragments.concat() {
        peer.send(&[vec![byte]]);
    }
    assert_eq!([peer.next(), peer.next()], ["pong here", r#"{"said":"é"}"#]);
    assert_eq!(
        peer.send(&[frame(LAST | BINARY, r#"{"say":"a"}"#)]).next(),
        r#"{"said":"a"}"#
    );
    assert!(
        peer.send(&[frame(LAST | TEXT, "{")])
            .next()
            .contains("not valid JSON")
    );
    assert_eq!(
        peer.send(&[frame(LAST | TEXT, format!("{:300}", r#"{"say":"b"}"#))])
            .next(),
        r#"{"said":"b"}"#
    );
}

#[test]
fn a_good_message_is_answered_before_the_frame_that_closes() {
    let half = " ".repeat(151);
    let rows = [
        (frame(LAST | CLOSE, 4000_u16.to_be_bytes()), 4000),
        (frame(LAST | CLOSE, ""), 1000),
        (frame(LAST | TEXT, " ".repeat(301)), 1009),
        (frame(LAST | BINARY, " ".repeat(3 << 20)), 1009),
        ([frame(TEXT, &half), frame(CONTINUE, &half)].concat(), 1009),
        (frame(LAST | TEXT, b"\"\xff\""), 1007),
        (frame(LAST | CLOSE, b"\x03\xe8\xff"), 1007),
        (frame(LAST | CLOSE, 1005_u16.to_be_bytes()), 1002),
        (frame(LAST | CLOSE, [3]), 1002),
        (frame(LAST | 0x40 | TEXT, "1"), 1002),
        (frame(LAST | 3, ""), 1002),
        (frame(PING, ""), 1002),
        (frame(LAST | PING, [0; 126]), 1002),
        (frame(LAST | CONTINUE, "1"), 1002),
        ([frame(TEXT, "1"), frame(LAST | TEXT, "1")].concat(), 1002),
        (b"\x81\x011".to_vec(), 1002),
    ];
    for (last, code) in rows {
        let mut peer = Peer::open("/chat");
        let case = last[..last.len().min(12)].escape_ascii().to_string();
        peer.send(&[frame(LAST | TEXT, r#"{"wait":5}"#), say("first"), last]);
        assert_eq!(
            [peer.next(), peer.next()],
            [r#"{"said":"first"}"#.into(), format!("close {code}")],
            "{case}"
        );
        assert_eq!(peer.end_of_function(), "socket_closed");
        peer.assert_disconnected();
    }
}

#[test]
fn the_server_waits_for_the_answer_to_its_close_frame() {
    let mut peer = Peer::open("/chat");
    assert_eq!(
        peer.send(&[frame(LAST | TEXT, r#""quit""#), say("late")])
            .next(),
        "close 1000"
    );
    peer.send(&[say("later"), frame(LAST | CLOSE, 1000_u16.to_be_bytes())])
        .assert_disconnected();
}

#[test]
fn pings_and_the_close_are_answered_while_the_function_does_not_read() {
    let mut peer = Peer::open("/chat");
    peer.send(&[frame(LAST | TEXT, r#"{"wait":3600000}"#), say("unread")]);
    assert_eq!(peer.send(&[frame(LAST | PING, "a")]).next(), "pong a");
    assert_eq!(
        peer.send(&[frame(LAST | CLOSE, 1001_u16.to_be_bytes())])
            .next(),
        "close 1001"
    );
    peer.assert_disconnected();
}

#[test]
fn a_client_that_does_not_answer_a_ping_is_dropped() {
    let mut peer = Peer::open("/chat?silence=300");
    for _ in 0..2 {
        assert_eq!(peer.next(), "ping");
        peer.send(&[frame(LAST | PONG, "")]);
    }
    assert_eq!([peer.next(), peer.next()], ["ping", "close 1001"]);
    peer.assert_disconnected();
    assert_eq!(peer.end_of_function(), "socket_closed");
}

#[test]
fn the_time_in_which_the_queue_is_full_is_not_silence() {
    let mut peer = Peer::open("/chat?silence=300");
    let mut frames = vec![frame(LAST | TEXT, r#"{"wait":1000}"#)];
    frames.extend((0..2500).map(|number| say(&number.to_string())));
    peer.send(&frames);
    let answers = std::iter::repeat_with(|| peer.next()).filter(|frame| frame != "ping");
    assert!(
        answers
            .take(2500)
            .eq((0..2500).map(|number| format!(r#"{{"said":"{number}"}}"#)))
    );
}

#[test]
fn a_client_that_leaves_without_a_word_ends_the_function() {
    for uri in ["/chat", "/flood"] {
        let Peer {
            connection,
            ended,
            _server,
        } = Peer::open(uri);
        drop(connection);
        assert!(ended.recv_timeout(Duration::from_secs(20)).is_ok(), "{uri}");
    }
}

#[test]
fn a_handshake_whose_connection_actix_would_keep_is_refused() {
    let server = Server::start(Api::new().controller(chat().0));
    for upgrade in ["websocket, h2c", "h2c, websocket"] {
        assert_eq!(
            server.connect().send(&handshake("/chat", upgrade)).status,
            426
        );
    }
    let chunked = server
        .connect()
        .send_chunked(&handshake("/chat", "websocket"), 1);
    assert_eq!(chunked.status, 426);
}

#[test]
fn a_slow_reader_meets_pings_all_along_its_backlog() {
    let mut peer = Peer::open("/flood");
    // Seven messages of 10,000 bytes are just over 64 KiB.
    let pings = (1..=40).filter(|_| peer.next() == "ping");
    assert_eq!(Vec::from_iter(pings), [8, 16, 24, 32, 40]);
}
