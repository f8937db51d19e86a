//! WebSockets with typed messages.

mod documents;
mod handshake;
mod messages;
mod protocol;

use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use actix_controller::prelude::*;
use actix_controller::ws::{Sender, WebSocket};
use actix_web::HttpResponse;
use futures_util::StreamExt;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Deserialize, Validate, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Command {
    Say(#[rule(trim, length = 1..=200)] String),
    Wait(u64),
    Refuse,
    Fail,
    Report,
    Panic,
    Quit,
}

#[derive(Serialize, JsonSchema)]
struct Event {
    said: String,
}

struct Chat {
    /// A clone of each socket's sender, which must keep none of them open.
    kept: Arc<Mutex<Vec<Sender<Event>>>>,
    /// What each function has found at its end.
    ends: mpsc::Sender<String>,
}

fn chat() -> (Chat, mpsc::Receiver<String>) {
    let (ends, ended) = mpsc::channel();
    (
        Chat {
            kept: Arc::default(),
            ends,
        },
        ended,
    )
}

#[controller(body_limit = 300)]
impl Chat {
    #[get("/chat")]
    fn talk(
        self: Arc<Self>,
        silence: Option<u64>,
        socket: WebSocket<Command, Event>,
    ) -> HttpResponse {
        let socket = socket.keep_alive(Duration::from_millis(silence.unwrap_or(0)));
        socket.accept(async move |mut commands, events| {
            self.kept.lock().unwrap().push(events.clone());
            while let Some(command) = commands.next().await {
                match command {
                    Ok(Command::Say(said)) => events.send(&Event { said }).await?,
                    Ok(Command::Wait(millis)) => {
                        actix_web::rt::time::sleep(Duration::from_millis(millis)).await
                    }
                    Ok(Command::Refuse) => return Err(ApiError::forbidden("Be polite")),
                    Ok(Command::Fail) => return Err(ApiError::internal("the secret cause")),
                    Ok(Command::Report) => {
                        events
                            .send_error(ApiError::internal("the secret cause"))
                            .await?
                    }
                    Ok(Command::Panic) => panic!("the secret cause"),
                    Ok(Command::Quit) => return Ok(()),
                    Err(error) => events.send_error(error).await?,
                }
            }
            events.closed().await;
            let late = events
                .send(&Event {
                    said: "late".into(),
                })
                .await;
            let _ = self.ends.send(
                late.as_ref()
                    .err()
                    .and_then(ApiError::kind)
                    .unwrap_or_default()
                    .into(),
            );
            late
        })
    }

    /// Never reads, and sends until that fails.
    #[get("/flood")]
    fn flood(self: Arc<Self>, socket: WebSocket<u8, String>) -> HttpResponse {
        socket.accept(async move |_commands, events| {
            let (text, mut count) = ("x".repeat(10_000), 0);
            while events.send(&text).await.is_ok() {
                count += 1;
            }
            let _ = self.ends.send(count.to_string());
            Ok(())
        })
    }
}
