//! What the app's function sees and sends, through the test client.

use actix_controller::prelude::*;
use actix_controller::testing::{Client, Socket};
use actix_web::rt::task::yield_now;
use serde_json::{Value, json};

use super::{Event, chat};
use crate::logs::logged;

async fn open(api: Api) -> Socket {
    Client::new(api)
        .await
        .get("/chat")
        .websocket()
        .await
        .unwrap()
}

async fn answer(socket: &mut Socket, message: Value) -> Value {
    socket.send(&message).await;
    socket.recv().await.unwrap()
}

#[actix_web::test]
async fn a_message_is_bound_and_a_bad_one_does_not_end_the_socket() {
    let mut socket = open(Api::new().controller(chat().0)).await;
    let fault = json!({ "in": "body", "name": "say", "code": "length", "message": "say must have a length of 1 to 200" });
    assert_eq!(
        answer(&mut socket, json!({ "say": " " })).await["errors"],
        json!([fault])
    );
    assert_eq!(
        answer(&mut socket, json!({ "say": 7 })).await,
        json!({ "said": "7" })
    );
    assert_eq!(socket.close_code(), None);

    let mut strict = open(
        Api::new()
            .strict()
            .envelope(Envelope::status())
            .controller(chat().0),
    )
    .await;
    let failure = answer(&mut strict, json!({ "say": 7 })).await;
    assert_eq!(
        (&failure["status"], &failure["errors"][0]["code"]),
        (&json!(400), &json!("invalid"))
    );
    assert_eq!(
        answer(&mut strict, json!({ "say": " hi " })).await,
        json!({ "said": "hi" })
    );
}

#[actix_web::test]
async fn the_end_of_the_function_gives_the_close_code() {
    let rows = [
        ("quit", None, 1000, false),
        ("refuse", Some("Be polite"), 1008, false),
        ("fail", None, 1011, true),
        ("panic", None, 1011, true),
        ("report", Some("Internal Server Error"), 1000, true),
    ];
    for (command, detail, code, is_logged) in rows {
        let ((details, socket), lines) = logged(async {
            let (mut socket, mut details) =
                (open(Api::new().controller(chat().0)).await, Vec::new());
            socket.send(command).await;
            socket.send("quit").await;
            while let Some(message) = socket.recv().await {
                assert!(!message.to_string().contains("secret"));
                details.push(message["detail"].clone());
            }
            (details, socket)
        })
        .await;
        assert_eq!(
            (json!(details), socket.close_code()),
            (json!(detail.as_slice()), Some(code)),
            "{command}"
        );
        assert_eq!(
            lines.concat().contains("the secret cause"),
            is_logged,
            "{command}"
        );
    }
}

#[actix_web::test]
async fn when_the_client_leaves_the_function_runs_to_its_end_and_nothing_is_logged() {
    let (chat, ended) = chat();
    let (end, lines) = logged(async {
        drop(open(Api::new().controller(chat)).await);
        for _ in 0..10 {
            yield_now().await;
        }
        ended.try_recv()
    })
    .await;
    assert_eq!((end.as_deref(), lines), (Ok("socket_closed"), vec![]));
}

#[actix_web::test]
async fn a_sender_works_from_another_thread() {
    let (chat, _) = chat();
    let kept = chat.kept.clone();
    let mut socket = open(Api::new().controller(chat)).await;
    answer(&mut socket, json!({ "say": "ready" })).await;
    let sender = kept.lock().unwrap()[0].clone();
    let sending = async move {
        for number in 0..20_000 {
            sender
                .send(&Event {
                    said: number.to_string(),
                })
                .await
                .unwrap();
        }
    };
    let thread = std::thread::spawn(|| actix_web::rt::System::new().block_on(sending));
    for number in 0..20_000 {
        assert_eq!(socket.recv().await.unwrap()["said"], number.to_string());
    }
    thread.join().unwrap();
}

#[actix_web::test]
async fn a_client_that_does_not_read_holds_the_sender_up() {
    let (chat, ended) = chat();
    let socket = Client::new(Api::new().controller(chat))
        .await
        .get("/flood")
        .websocket()
        .await;
    for _ in 0..100 {
        yield_now().await;
    }
    drop(socket);
    for _ in 0..10 {
        yield_now().await;
    }
    assert_eq!(ended.try_recv().unwrap(), "7");
}
