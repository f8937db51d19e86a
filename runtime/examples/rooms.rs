//! Chat rooms over WebSockets, with sign-in, and with messages that the docs page shows.
//!
//! Start it with `cargo run --example rooms --features ws,docs-ui`. Open `/docs`, and in the browser's console write
//! `socket = new WebSocket("/rooms/1?token=ada")`. A request that cannot become a socket gets an ordinary reply:
//!
//! ```console
//! $ curl localhost:8080/rooms/1
//! {…"status":401,"kind":"missing_credential",…}
//! $ curl 'localhost:8080/rooms/1?token=ada'
//! {…"status":426,"kind":"upgrade_required",…}
//! ```

use std::pin::pin;
use std::sync::Arc;

use actix_controller::prelude::*;
use actix_controller::ws::{Receiver, Sender, WebSocket};
use actix_web::{App, HttpResponse, HttpServer};
use futures_util::{StreamExt, future::select};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use tokio::sync::broadcast;

const ROOMS: usize = 10;

struct Me(String);

#[extractor]
impl Me {
    /// A browser cannot set a header on a WebSocket. Here the token is just a user's name.
    fn signed_in(#[credential(query = "token")] token: &str) -> Option<Self> {
        ["ada", "bob"].contains(&token).then(|| Self(token.into()))
    }
}

/// What a member does.
#[derive(Deserialize, Validate, JsonSchema)]
#[serde(tag = "type", rename_all = "snake_case")]
enum Command {
    Say {
        #[rule(trim, length = 1..=500)]
        text: String,
    },
    Leave,
}

/// What happens in a room.
#[derive(Clone, Serialize, JsonSchema)]
#[serde(tag = "type", rename_all = "snake_case")]
enum Event {
    Joined { name: String },
    Said { name: String, text: String },
    Left { name: String },
}

/// Each room is a channel, so that a member who is slow to read holds nobody else up.
struct Rooms([broadcast::Sender<Event>; ROOMS]);

#[controller("/rooms")]
impl Rooms {
    /// Join a room.
    #[get("/{room}", body_limit = 4096)]
    fn join(
        self: Arc<Self>,
        me: Me,
        /// The room's number.
        #[rule(lt = ROOMS)]
        room: usize,
        socket: WebSocket<Command, Event>,
    ) -> HttpResponse {
        socket.accept(async move |commands, events| {
            let (room, name) = (&self.0[room], me.0);
            let news = room.subscribe();
            let _ = room.send(Event::Joined { name: name.clone() });
            let (speaking, listening) = (
                pin!(speak(&name, commands, &events, room)),
                pin!(listen(news, &events)),
            );
            let (outcome, _) = select(speaking, listening).await.factor_first();
            // This runs however the socket has ended.
            let _ = room.send(Event::Left { name: name.clone() });
            outcome
        })
    }
}

async fn speak(
    name: &str,
    mut commands: Receiver<Command>,
    events: &Sender<Event>,
    room: &broadcast::Sender<Event>,
) -> Result<(), ApiError> {
    while let Some(command) = commands.next().await {
        match command {
            Ok(Command::Say { text }) => {
                _ = room.send(Event::Said {
                    name: name.into(),
                    text,
                })
            }
            Ok(Command::Leave) => break,
            Err(error) => events.send_error(error).await?,
        }
        // The room's members get a turn, so that a burst from one of them does not leave the others behind.
        actix_web::rt::task::yield_now().await;
    }
    Ok(())
}

async fn listen(
    mut news: broadcast::Receiver<Event>,
    events: &Sender<Event>,
) -> Result<(), ApiError> {
    while let Ok(event) = news.recv().await {
        events.send(&event).await?;
    }
    Err(ApiError::conflict(
        "You have fallen too far behind the room",
    ))
}

fn api() -> Api {
    let rooms = Rooms(std::array::from_fn(|_| broadcast::Sender::new(256)));
    Api::new().title("Rooms").docs("/docs").controller(rooms)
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
async fn members_of_a_room_hear_each_other() {
    use serde_json::json;

    let client = actix_controller::testing::Client::new(api()).await;
    let join = |name: &str| client.get("/rooms/1").given(Me(name.into())).websocket();
    let mut ada = join("ada").await.unwrap();
    assert_eq!(
        ada.recv().await.unwrap(),
        json!({ "type": "joined", "name": "ada" })
    );
    let mut bob = join("bob").await.unwrap();
    assert_eq!(ada.recv().await, bob.recv().await);

    bob.send(&json!({ "type": "say", "text": " " })).await;
    assert_eq!(bob.recv().await.unwrap()["errors"][0]["name"], "text");
    bob.send(&json!({ "type": "say", "text": " Hello " })).await;
    assert_eq!(
        ada.recv().await.unwrap(),
        json!({ "type": "said", "name": "bob", "text": "Hello" })
    );
    drop(bob);
    assert_eq!(
        ada.recv().await.unwrap(),
        json!({ "type": "left", "name": "bob" })
    );

    ada.send(&json!({ "type": "leave" })).await;
    assert_eq!((ada.recv().await, ada.close_code()), (None, Some(1000)));
    assert_eq!(
        client
            .get("/rooms/1?token=eve")
            .websocket()
            .await
            .unwrap_err()
            .status(),
        401
    );
}
