//! The client's end of a WebSocket.

use std::fmt;

use actix_http::BoxedPayloadStream;
use actix_http::ws::{CloseCode, OpCode, Parser};
use actix_web::body::BoxBody;
use actix_web::dev::Payload;
use actix_web::http::StatusCode;
use actix_web::web::{Bytes, BytesMut};
use futures_util::stream;
use serde::Serialize;
use serde_json::Value;
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};

use super::stream::next_chunk;
use super::{Request, Response};

/// An open [WebSocket](crate::ws::WebSocket), as its client sees it. Dropping it is a client that leaves.
///
/// This needs the feature `ws`.
pub struct Socket {
    to_server: UnboundedSender<Bytes>,
    from_server: BoxBody,
    unread: BytesMut,
    close_code: Option<u16>,
}

impl Request<'_> {
    /// Sends the request as the handshake of a WebSocket.
    ///
    /// This needs the feature `ws`.
    ///
    /// # Errors
    /// The reply, if it is not a 101.
    pub async fn websocket(self) -> Result<Socket, Response> {
        let (to_server, mut sent) = unbounded_channel();
        let payload: BoxedPayloadStream = Box::pin(stream::poll_fn(move |context| {
            sent.poll_recv(context).map(|bytes| bytes.map(Ok))
        }));
        let handshake = self
            .header("connection", "upgrade")
            .header("upgrade", "websocket")
            .header("sec-websocket-version", "13")
            .header("sec-websocket-key", "YWN0aXgtY29udHJvbGxlcg==");
        let response = handshake
            .start(|request| *request.payload() = Payload::from(payload))
            .await;
        if response.status() != StatusCode::SWITCHING_PROTOCOLS {
            return Err(Response::read(response).await);
        }
        Ok(Socket {
            to_server,
            from_server: response.into_body(),
            unread: BytesMut::new(),
            close_code: None,
        })
    }
}

impl Socket {
    /// Sends `value` as JSON text. After the socket has closed, the message is lost.
    ///
    /// # Panics
    /// If the value does not serialise.
    pub async fn send(&mut self, value: &(impl Serialize + ?Sized)) {
        self.write(
            OpCode::Text,
            &serde_json::to_vec(value).expect("a value that serialises"),
        );
        // The server gets a turn, as it would with a real connection.
        actix_web::rt::task::yield_now().await;
    }

    /// The next message, or `None` once the socket has closed. Pings are answered meanwhile.
    ///
    /// # Panics
    /// If the message is not JSON in one frame.
    pub async fn recv(&mut self) -> Option<Value> {
        while self.close_code.is_none() {
            let frame = Parser::parse(&mut self.unread, false, usize::MAX).expect("a valid frame");
            let Some((_, kind, data)) = frame else {
                match next_chunk(&mut self.from_server).await {
                    Some(chunk) => self.unread.extend_from_slice(&chunk),
                    None => self.close_code = Some(CloseCode::Abnormal.into()),
                }
                continue;
            };
            let data = data.unwrap_or_default();
            match kind {
                OpCode::Ping => self.write(OpCode::Pong, &data),
                OpCode::Pong => {}
                OpCode::Close => {
                    self.write(OpCode::Close, &data);
                    // 1005 stands for a close frame without a code.
                    self.close_code = Some(
                        data.first_chunk()
                            .map_or(1005, |code| u16::from_be_bytes(*code)),
                    );
                }
                _ => return Some(serde_json::from_slice(&data).expect("a message that is JSON")),
            }
        }
        None
    }

    /// The code with which the server has closed the socket, once [`recv`](Self::recv) has given `None`.
    #[must_use]
    pub fn close_code(&self) -> Option<u16> {
        self.close_code
    }

    fn write(&self, kind: OpCode, data: &[u8]) {
        let mut frame = BytesMut::new();
        Parser::write_message(&mut frame, data, kind, true, true);
        let _ = self.to_server.send(frame.freeze());
    }
}

impl fmt::Debug for Socket {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Socket")
            .field("close_code", &self.close_code)
            .finish_non_exhaustive()
    }
}
