//! Text that a method echoes never becomes syntax on the wire.

use actix_controller::prelude::*;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use tests::{Answer, MULTIPART, Multipart, Request, Server};

const HOSTILE: [&str; 7] = [
    "a\r\nX-Forged: 1",
    "a\nX-Forged: 1",
    "a\r\n\r\nHTTP/1.1 200 OK",
    "a; Domain=example.org; Max-Age=9",
    "\"a\", b=c",
    "a\0\u{7f}\u{1b}",
    " 100%41 é ",
];

struct Echo;

#[controller]
impl Echo {
    #[get("/header")]
    fn header(text: String, #[out(header = "X-Echo")] echo: &mut String) {
        *echo = text;
    }

    #[get("/reply")]
    fn reply(text: String) -> Reply<()> {
        Reply::new(()).header("X-Echo", text)
    }

    #[get("/cookie")]
    fn cookie(text: String, #[out(cookie = "echo")] echo: &mut String) {
        *echo = text;
    }

    #[get("/read")]
    fn read(#[cookie] echo: String) -> String {
        echo
    }

    #[get("/error")]
    fn error(text: String) -> Result<(), ApiError> {
        Err(ApiError::conflict(text))
    }

    #[post("/file")]
    fn file(doc: Upload) -> Value {
        json!(doc.file_name())
    }
}

fn serve() -> Server {
    Server::start(Api::new().controller(Echo))
}

fn echo(server: &Server, path: &str, text: &str) -> Answer {
    let uri = format!(
        "{path}?text={}",
        utf8_percent_encode(text, NON_ALPHANUMERIC)
    );
    server.connect().send(&Request::new("GET", &uri))
}

#[test]
fn a_header_output_adds_no_other_header() {
    let server = serve();
    assert_eq!(
        echo(&server, "/header", "a; b=c").header("x-echo"),
        ["a; b=c"]
    );
    for text in HOSTILE {
        let answer = echo(&server, "/header", text);
        assert_eq!(answer.status, 204, "{text:?}");
        assert_eq!(answer.header("x-forged"), [""; 0], "{text:?}");
        let [value] = answer.header("x-echo")[..] else {
            panic!("{text:?}: {answer:?}")
        };
        assert!(!value.contains(char::is_control), "{text:?}: {value:?}");
    }
}

#[test]
fn a_reply_with_a_line_break_in_a_header_is_not_sent() {
    let server = serve();
    assert_eq!(
        echo(&server, "/reply", "a; b=c").header("x-echo"),
        ["a; b=c"]
    );
    for text in HOSTILE
        .iter()
        .filter(|text| text.contains(char::is_control))
    {
        let answer = echo(&server, "/reply", text);
        assert_eq!(answer.status, 500, "{text:?}");
        assert!(
            answer
                .headers
                .iter()
                .all(|(name, _)| !name.starts_with("x-")),
            "{answer:?}"
        );
    }
}

#[test]
fn a_cookie_value_adds_no_attribute_and_reads_back_whole() {
    let server = serve();
    for text in HOSTILE {
        let answer = echo(&server, "/cookie", text);
        let [cookie] = answer.header("set-cookie")[..] else {
            panic!("{text:?}: {answer:?}")
        };
        let mut pieces: Vec<_> = cookie.split(';').map(str::trim).collect();
        let pair = pieces.remove(0);
        pieces.sort_unstable();
        assert_eq!(pieces, ["HttpOnly", "Path=/", "SameSite=Lax"]);

        let request = Request::new("GET", "/read").header("cookie", pair);
        assert_eq!(server.connect().send(&request).json(), text);
    }
}

#[test]
fn an_error_message_stays_one_json_string() {
    let server = serve();
    for text in HOSTILE {
        assert_eq!(echo(&server, "/error", text).json()["detail"], text);
    }
}

#[test]
fn a_file_name_holds_no_control_character() {
    let server = serve();
    let names = [
        "filename*=utf-8''a%0D%0Ab%00%1B%C2%85.txt",
        "filename=\"a%0D%0Ab\t.txt\"",
    ];
    for name in names {
        let body = Multipart::default()
            .part(format!("name=doc; {name}"), "x")
            .finish();
        let answer = server
            .connect()
            .send(&Request::post("/file", MULTIPART, body))
            .json();
        let clean = answer
            .as_str()
            .is_some_and(|name| name.ends_with(".txt") && !name.contains(char::is_control));
        assert!(clean, "{name}: {answer}");
    }
}
