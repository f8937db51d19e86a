//! A chat server that speaks OpenAI's protocol. Its one model, `echo`, repeats the last message.
//!
//! Start it with `cargo run --example chat`, and try:
//!
//! ```console
//! $ chat() { curl localhost:8080/v1/chat/completions -H 'Authorization: Bearer sk-example' --json "$1"; }
//! $ chat '{"model": "echo", "stream": true, "messages": [{"role": "user", "content": "Hello there"}]}'
//! data: {"id":"chatcmpl-0","object":"chat.completion.chunk",…"content":"Hello "…}
//!
//! data: {"id":"chatcmpl-0","object":"chat.completion.chunk",…"content":"there"…}
//!
//! data: [DONE]
//! ```
//!
//! The word `crash` makes the model fail, and the model `busy` is always rate limited.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use actix_controller::prelude::*;
use actix_controller::{Events, Failure};
use actix_web::{App, Either, HttpServer};
use futures_util::stream;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

#[derive(Debug, thiserror::Error, ApiError)]
enum Error {
    #[error("There is no such model")]
    #[api_error(status = 404)]
    ModelNotFound,

    #[error("Too many requests")]
    #[api_error(status = 429, header("Retry-After" = seconds))]
    RateLimited { seconds: u32 },

    #[error("The model has crashed")]
    #[api_error(status = 503, expose)]
    Crashed,
}

/// OpenAI's clients read a failure from the member `error`.
fn failure(failure: &Failure) -> Value {
    let fault = failure.faults().first();
    json!({ "error": {
        "message": failure.message(),
        "type": if failure.status().is_server_error() { "server_error" } else { "invalid_request_error" },
        "param": fault.map(|fault| fault.name()),
        "code": failure.kind().or(fault.map(|fault| fault.code())),
    }})
}

struct ApiKey;

#[extractor]
impl ApiKey {
    fn check(#[credential(bearer)] key: &str) -> Option<Self> {
        (key == "sk-example").then_some(Self)
    }
}

#[derive(Deserialize, Validate)]
struct Request {
    model: String,
    #[rule(length = 1..)]
    messages: Vec<Message>,
    #[serde(default)]
    stream: bool,
}

#[derive(Deserialize, Validate)]
struct Message {
    content: Content,
}

/// A string, or a list of parts.
#[derive(Deserialize, Validate)]
#[serde(untagged)]
enum Content {
    Text(String),
    Parts(Vec<Part>),
}

#[derive(Deserialize, Validate)]
#[serde(tag = "type", rename_all = "lowercase")]
enum Part {
    Text { text: String },
}

impl Content {
    fn text(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Parts(parts) => parts.iter().map(|Part::Text { text }| &**text).collect(),
        }
    }
}

/// A whole reply, or one chunk of a stream.
#[derive(Serialize)]
struct Completion {
    id: String,
    object: &'static str,
    model: &'static str,
    choices: [Value; 1],
}

#[derive(Default)]
struct Chat {
    count: AtomicU64,
}

#[controller("/v1/chat", require(ApiKey))]
impl Chat {
    #[post("/completions", consumes = "json")]
    async fn complete(
        self: Arc<Self>,
        #[body] request: Request,
    ) -> Result<Either<Completion, Events<Completion>>, Error> {
        match &*request.model {
            "echo" => {}
            "busy" => return Err(Error::RateLimited { seconds: 20 }),
            _ => return Err(Error::ModelNotFound),
        }
        let number = self.count.fetch_add(1, Ordering::Relaxed);
        let last = request.messages.last();
        let prompt = last.map(|last| last.content.text()).unwrap_or_default();
        let mut words: Vec<String> = prompt.split_inclusive(' ').map(String::from).collect();
        // Even an empty answer needs a chunk, to carry the role and the reason for the end.
        words.resize(words.len().max(1), String::new());
        let count = words.len();
        let answer = words.into_iter().map(move |word| self.generate(word));
        if !request.stream {
            let content = answer.collect::<Result<String, _>>()?;
            let message = json!({ "role": "assistant", "content": content });
            let choice = json!({ "index": 0, "message": message, "finish_reason": "stop" });
            return Ok(Either::Left(completion(number, "chat.completion", choice)));
        }
        // The stream helpers of OpenAI's SDKs need a role in the first chunk, and a reason in the last.
        let chunks = answer.enumerate().map(move |(place, word)| {
            let mut delta = json!({ "content": word? });
            if place == 0 {
                delta["role"] = "assistant".into();
            }
            let reason = (place + 1 == count).then_some("stop");
            let choice = json!({ "index": 0, "delta": delta, "finish_reason": reason });
            Ok::<_, Error>(completion(number, "chat.completion.chunk", choice))
        });
        let events = Events::try_new(stream::iter(chunks));
        Ok(Either::Right(events.end_with("[DONE]")))
    }

    /// A real server would ask its model here.
    fn generate(&self, word: String) -> Result<String, Error> {
        match word.trim() {
            "crash" => Err(Error::Crashed),
            _ => Ok(word),
        }
    }
}

fn completion(number: u64, object: &'static str, choice: Value) -> Completion {
    Completion {
        id: format!("chatcmpl-{number}"),
        object,
        model: "echo",
        choices: [choice],
    }
}

fn api() -> Api {
    Api::new()
        .envelope(Envelope::bare().failure(failure))
        .controller(Chat::default())
}

#[actix_web::main]
async fn main() -> std::io::Result<()> {
    let port = std::env::var("PORT").unwrap_or("8080".into());
    let api = api();
    let server = HttpServer::new(move || App::new().service(api.clone()));
    let server = server.bind(format!("127.0.0.1:{port}"))?;
    println!("Listening on http://{}", server.addrs()[0]);
    server.run().await
}

#[actix_web::test]
async fn one_route_answers_whole_or_as_a_stream() {
    let client = actix_controller::testing::Client::new(api()).await;
    let ask = |stream| {
        let body = json!({ "model": "echo", "stream": stream, "messages": [{ "content": "Hi" }] });
        client
            .post("/v1/chat/completions")
            .given(ApiKey)
            .json(&body)
    };
    assert_eq!(
        ask(false).await.json()["choices"][0]["message"]["content"],
        "Hi"
    );
    assert!(ask(true).await.text().ends_with("}\n\ndata: [DONE]\n\n"));
}
