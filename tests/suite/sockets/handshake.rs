//! All that is settled before the upgrade.

use actix_controller::testing::Client;
use actix_controller::ws::WebSocket;
use actix_controller::{Call, prelude::*};
use actix_web::middleware::Compress;
use actix_web::{HttpResponse, web};

use crate::support::faults;

struct Me;

#[extractor]
impl Me {
    fn signed_in(#[credential(cookie = "session")] token: &str) -> Option<Self> {
        (token == "t0ken").then_some(Self)
    }
}

fn greet(socket: WebSocket<u8, &'static str>) -> HttpResponse {
    socket.accept(async |_, events| events.send(&"hello").await)
}

struct Rooms;

#[controller(wrap = Compress::default(), intercept = async |call: Call<'_>| {
    call.body().await?;
    Ok(call.run().await)
})]
impl Rooms {
    #[get("/rooms/{room}", require(Me))]
    fn join(#[rule(max = 9)] _room: u8, socket: WebSocket<u8, &'static str>) -> HttpResponse {
        greet(socket)
    }

    #[get("/anywhere", any_origin)]
    fn anywhere(socket: WebSocket<u8, &'static str>) -> HttpResponse {
        greet(socket)
    }

    #[get("/wrapped")]
    fn wrapped(
        socket: Result<WebSocket<u8, &'static str>, ApiError>,
    ) -> Result<HttpResponse, ApiError> {
        socket.map(greet)
    }
}

#[actix_web::test]
async fn a_refusal_is_an_ordinary_reply() {
    let client = Client::new(Api::new().controller(Rooms)).await;
    let get = |uri| {
        client
            .get(uri)
            .cookie("session", "t0ken")
            .header("accept-encoding", "gzip")
    };
    assert_eq!(
        get("/rooms/1")
            .websocket()
            .await
            .unwrap()
            .recv()
            .await
            .unwrap(),
        "hello"
    );
    assert_eq!(
        client
            .get("/rooms/1")
            .websocket()
            .await
            .unwrap_err()
            .status(),
        401
    );
    assert_eq!(
        faults(
            &client
                .get("/rooms/10")
                .given(Me)
                .websocket()
                .await
                .unwrap_err()
        ),
        ["path room max"]
    );

    for plain in [get("/rooms/1").await, client.head("/anywhere").await] {
        assert_eq!(
            (plain.status().as_u16(), plain.header("upgrade")),
            (426, Some("websocket"))
        );
    }
    let upgrade = |version| {
        let request = client
            .get("/anywhere")
            .header("connection", "upgrade")
            .header("upgrade", "websocket");
        request.header("sec-websocket-version", version)
    };
    assert_eq!(
        upgrade("8").await.header("sec-websocket-version"),
        Some("13")
    );
    assert_eq!(
        upgrade("13").await.json()["detail"],
        "The header Sec-WebSocket-Key is missing or not valid"
    );
}

#[actix_web::test]
async fn the_origin_is_checked_although_the_api_has_not_asked_for_that() {
    let api = Api::new().service_endpoint("/rpc").controller(Rooms);
    let (plain, trusting) = (
        Client::new(api.clone()).await,
        Client::new(api.trust_origin("https://app.example")).await,
    );
    for uri in [
        "/rooms/1",
        "/wrapped",
        "/rpc?s=Rooms.join&room=1",
        "/anywhere",
    ] {
        let is_open = async |client: &Client, origin| {
            let request = client
                .get(uri)
                .cookie("session", "t0ken")
                .header("host", "shop.example");
            let opened = request.header("origin", origin).websocket().await;
            opened
                .inspect_err(|refusal| assert_eq!(refusal.json()["kind"], "cross_origin"))
                .is_ok()
        };
        assert!(is_open(&plain, "https://shop.example").await, "{uri}");
        assert!(is_open(&trusting, "https://app.example").await, "{uri}");
        assert_eq!(
            is_open(&plain, "https://app.example").await,
            uri == "/anywhere",
            "{uri}"
        );
    }
    let anonymous = plain
        .get("/rooms/1")
        .header("origin", "null")
        .websocket()
        .await;
    assert_eq!(anonymous.unwrap_err().status(), 403);
}

struct Wrong;

#[controller]
impl Wrong {
    #[post("/a")]
    fn posted(_socket: WebSocket<u8, u8>) {}

    #[get("/b")]
    fn shared(_socket: WebSocket<u8, u8>, _payload: web::Payload) {}
}

#[test]
fn a_socket_that_cannot_open_is_a_mount_error() {
    let problems = Api::new()
        .controller(Wrong)
        .check()
        .unwrap_err()
        .to_string();
    assert!(
        problems.contains("Wrong::posted: `socket` is a WebSocket, which only GET can open"),
        "{problems}"
    );
    assert!(
        problems.contains("Wrong::shared: `payload` reads the body"),
        "{problems}"
    );
}
