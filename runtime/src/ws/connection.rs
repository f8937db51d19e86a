//! Reads from the client for as long as the socket is open, whatever the app's function is doing.

use std::pin::pin;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use actix_http::ws::CloseCode;
use actix_web::dev::Payload;
use actix_web::rt::time::timeout;
use futures_util::StreamExt;
use futures_util::future::{Either, select};

use super::frames::{FrameReader, Received};
use super::inbox::Inbox;
use super::outgoing::Outgoing;

/// How long the function may answer the messages that came before the client's close frame, or before a bad frame.
const TIME_TO_ANSWER: Duration = Duration::from_secs(1);
/// How long the client may be silent after our close frame. It may still be reading its backlog.
const SILENCE_AFTER_CLOSE: Duration = Duration::from_secs(30);
/// After a bad frame, the client's close frame cannot be found. This much silence stands for it.
const PAUSE_AFTER_BAD_FRAME: Duration = Duration::from_millis(200);
/// How long a client may go on sending after a bad frame.
const TIME_AFTER_BAD_FRAME: Duration = Duration::from_secs(5);

pub(super) struct Connection {
    pub payload: Payload,
    pub frames: FrameReader,
    pub inbox: Rc<Inbox>,
    pub outgoing: Arc<Outgoing>,
    pub keep_alive: Duration,
}

/// Why nothing more is read.
enum End {
    /// The client has sent a close frame.
    Closed(CloseCode),
    BadFrame(CloseCode),
    /// The connection has broken, or the client has not answered a ping.
    Gone,
}

impl Connection {
    pub async fn run(mut self) {
        let outgoing = Arc::clone(&self.outgoing);
        let end = match select(pin!(self.read_messages()), pin!(outgoing.closed())).await {
            Either::Left((end, _)) => Some(end),
            Either::Right(_) => None,
        };
        if let Some(End::Closed(code) | End::BadFrame(code)) = end {
            outgoing.decide(code);
            let _ = timeout(TIME_TO_ANSWER, self.inbox.idle()).await;
        }
        outgoing.close(CloseCode::Away, None);
        self.inbox.end();
        // Closing a connection with unread bytes resets it, and the client might then lose our close frame.
        if !outgoing.is_finished() {
            Box::pin(self.await_close(end)).await;
        }
        outgoing.finish();
    }

    async fn read_messages(&mut self) -> End {
        loop {
            // While the queue is full the client is not heard, so that time is not silence. But only a write shows
            // whether the client has left.
            while self.inbox.is_full() && timeout(self.keep_alive, self.inbox.room()).await.is_err()
            {
                self.outgoing.ping();
            }
            match self.frames.next() {
                Ok(Some(Received::Message(message))) => self.inbox.push(message),
                Ok(Some(Received::Ping(data))) => self.outgoing.pong(data),
                Ok(Some(Received::Close(code))) => return End::Closed(code),
                Ok(None) if self.read_more().await => {}
                Ok(None) => return End::Gone,
                Err(code) => return End::BadFrame(code),
            }
        }
    }

    /// Tells whether more bytes have come.
    async fn read_more(&mut self) -> bool {
        let mut next = timeout(self.keep_alive, self.payload.next()).await;
        if next.is_err() {
            self.outgoing.ping();
            next = timeout(self.keep_alive, self.payload.next()).await;
        }
        let Ok(Some(Ok(bytes))) = next else {
            return false;
        };
        self.frames.push(&bytes);
        true
    }

    /// Reads on, and drops what it reads, until the client has nothing more to send. `end` is `None` if our side has closed first.
    async fn await_close(&mut self, mut end: Option<End>) {
        while end.is_none() {
            match self.frames.next() {
                Ok(Some(Received::Close(code))) => end = Some(End::Closed(code)),
                Ok(Some(_)) => {}
                Ok(None) => match timeout(SILENCE_AFTER_CLOSE, self.payload.next()).await {
                    Ok(Some(Ok(bytes))) => self.frames.push(&bytes),
                    _ => end = Some(End::Gone),
                },
                Err(code) => end = Some(End::BadFrame(code)),
            }
        }
        if let Some(End::BadFrame(_)) = end {
            let drain = async {
                while let Ok(Some(Ok(_))) =
                    timeout(PAUSE_AFTER_BAD_FRAME, self.payload.next()).await
                {}
            };
            let _ = timeout(TIME_AFTER_BAD_FRAME, drain).await;
        }
    }
}
