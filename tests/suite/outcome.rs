//! Sends one request in each format, and asserts that it binds or has one fault.

use actix_controller::testing::{Client, Response};
use percent_encoding::percent_decode_str;
use serde_json::Value;
use tests::{FORM, MULTIPART, Multipart};

use crate::support::faults;

/// What a request must come to.
#[derive(Debug)]
pub enum Outcome {
    /// A 200 with this body.
    Binds(Value),
    /// A 400 with this one fault, as `"name code"`.
    Fault(&'static str),
}

impl Outcome {
    fn is_met_by(&self, reply: &Response, source: &str) -> bool {
        match self {
            Self::Binds(value) => reply.status() == 200 && reply.json() == *value,
            Self::Fault(fault) => {
                reply.status() == 400 && faults(reply) == [format!("{source} {fault}")]
            }
        }
    }
}

/// Sends urlencoded `pairs` as a query, as a form, and decoded as the parts of a multipart body.
/// Each reply comes with the source that its faults must name.
pub async fn send_as_text(
    client: &Client,
    path: &str,
    pairs: &str,
) -> [(&'static str, Response); 3] {
    let decode = |text: &str| percent_decode_str(&text.replace('+', " ")).collect::<Vec<u8>>();
    let mut parts = Multipart::default();
    for pair in pairs.split('&').filter(|pair| !pair.is_empty()) {
        let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
        parts = parts.part(
            [b"name=\"", &decode(name)[..], b"\""].concat(),
            decode(value),
        );
    }
    [
        ("query", client.get(format!("{path}?{pairs}")).await),
        ("body", client.post(path).body(FORM, pairs).await),
        (
            "body",
            client.post(path).body(MULTIPART, parts.finish()).await,
        ),
    ]
}

/// Asserts that each row has its outcome in a query, a form and a multipart body.
pub async fn assert_text(client: &Client, path: &str, rows: &[(&str, Outcome)]) {
    let mut wrong = Vec::new();
    for (pairs, outcome) in rows {
        let replies = send_as_text(client, path, pairs).await;
        for (format, (source, reply)) in ["query", "form", "multipart"].iter().zip(replies) {
            if !outcome.is_met_by(&reply, source) {
                wrong.push(format!(
                    "{format} {pairs}: wanted {outcome:?}, got {}",
                    reply.text()
                ));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// Asserts that each row has its outcome as a body of this content type.
pub async fn assert_bodies<B: AsRef<[u8]>>(
    client: &Client,
    path: &str,
    content_type: &str,
    rows: &[(B, Outcome)],
) {
    let mut wrong = Vec::new();
    for (body, outcome) in rows {
        let reply = client.post(path).body(content_type, body).await;
        if !outcome.is_met_by(&reply, "body") {
            let body = body.as_ref().escape_ascii();
            wrong.push(format!(
                "{content_type} {body}: wanted {outcome:?}, got {}",
                reply.text()
            ));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// Asserts a failure with this status whose message holds each of `words`.
#[track_caller]
pub fn assert_refused(reply: &Response, status: u16, words: &[&str]) {
    assert_eq!(reply.status(), status, "{}", reply.text());
    let body = reply.json();
    let message = body["detail"].as_str().expect("a failure has a message");
    for word in words {
        assert!(message.contains(word), "no {word:?} in {message:?}");
    }
}
