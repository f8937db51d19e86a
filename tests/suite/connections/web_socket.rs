//! A WebSocket through actix-ws, behind `require`.

use actix_controller::prelude::*;
use actix_web::{HttpRequest, HttpResponse, rt, web};
use actix_ws::Message;
use tests::{Request, Server};

struct Me;

#[extractor]
impl Me {
    fn signed_in(#[credential(query = "token")] token: &str) -> Option<Self> {
        (token == "t0ken").then_some(Self)
    }
}

struct Chat;

#[controller]
impl Chat {
    #[get("/chat", require(Me))]
    fn echo(request: HttpRequest, payload: web::Payload) -> actix_web::Result<HttpResponse> {
        let (response, mut session, mut messages) = actix_ws::handle(&request, payload)?;
        rt::spawn(async move {
            while let Some(Ok(Message::Text(text))) = messages.recv().await {
                session.text(text).await.unwrap();
            }
        });
        Ok(response)
    }
}

#[test]
fn only_a_caller_with_access_gets_a_socket() {
    let server = Server::start(Api::new().controller(Chat));
    let upgrade = |uri| {
        Request::new("GET", uri)
            .header("connection", "upgrade")
            .header("upgrade", "websocket")
            .header("sec-websocket-version", "13")
            .header("sec-websocket-key", "MDEyMzQ1Njc4OWFiY2RlZg==")
    };
    assert_eq!(
        server.connect().send(&upgrade("/chat?token=no")).status,
        401
    );

    let mut connection = server.connect();
    assert_eq!(connection.send(&upgrade("/chat?token=t0ken")).status, 101);
    // A text frame, with a mask of zeros.
    connection.write(b"\x81\x82\0\0\0\0hi");
    assert_eq!(connection.bytes(4), b"\x81\x02hi");
}
