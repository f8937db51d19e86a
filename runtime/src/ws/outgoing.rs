//! The frames that wait to be written to the client. Senders on any thread share them.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, Waker};

use actix_http::ws::{CloseCode, OpCode, Parser};
use actix_web::http::StatusCode;
use actix_web::web::BytesMut;
use tokio::sync::Notify;

use crate::error::{ApiError, Message};

/// With this many bytes in the queue, a sender waits.
const CAPACITY: usize = 64 << 10;
/// A ping follows this many bytes of messages. A slow reader then answers pings all along its backlog, and does not look silent.
const BYTES_BETWEEN_PINGS: usize = 64 << 10;

pub(super) enum Queued {
    Frames(BytesMut),
    /// Only the socket's worker can put a failure in its envelope, because that may need the request.
    Failure(ApiError),
}

#[derive(Default)]
pub(super) struct Outgoing {
    pings_between_messages: bool,
    state: Mutex<State>,
    has_room: Notify,
    has_closed: Notify,
}

#[derive(Default)]
struct State {
    queue: VecDeque<Queued>,
    weight: usize,
    bytes_since_ping: usize,
    /// The data of the latest ping that came while the queue was full. RFC 6455 lets earlier ones go unanswered.
    owed_pong: Option<BytesMut>,
    /// The code that the client has brought about, which outranks that of the function's end.
    decided: Option<CloseCode>,
    /// Nothing more is queued.
    is_closed: bool,
    /// The response ends after what is queued.
    is_finished: bool,
    writer: Option<Waker>,
}

impl State {
    fn add_frame(&mut self, kind: OpCode, data: &[u8]) {
        match self.queue.back_mut() {
            Some(Queued::Frames(frames)) => Parser::write_message(frames, data, kind, true, false),
            _ => self.queue.push_back(Queued::Frames(frame(kind, data))),
        }
        self.weight += data.len() + 2;
        self.wake_writer();
    }

    /// Its size is not known yet, so it fills the queue.
    fn add_failure(&mut self, error: ApiError) {
        self.queue.push_back(Queued::Failure(error));
        self.weight += CAPACITY;
        self.wake_writer();
    }

    fn wake_writer(&mut self) {
        if let Some(writer) = self.writer.take() {
            writer.wake();
        }
    }
}

pub(super) fn frame(kind: OpCode, data: &[u8]) -> BytesMut {
    let mut frame = BytesMut::new();
    Parser::write_message(&mut frame, data, kind, true, false);
    frame
}

impl Outgoing {
    pub fn new(pings_between_messages: bool) -> Self {
        Self {
            pings_between_messages,
            ..Self::default()
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub async fn send_text(&self, text: &[u8]) -> Result<(), ApiError> {
        let add = |state: &mut State| {
            state.add_frame(OpCode::Text, text);
            state.bytes_since_ping += text.len();
            if state.bytes_since_ping >= BYTES_BETWEEN_PINGS {
                state.bytes_since_ping = 0;
                if self.pings_between_messages {
                    state.add_frame(OpCode::Ping, b"");
                }
            }
        };
        self.when_there_is_room(add).await
    }

    pub async fn send_failure(&self, error: ApiError) -> Result<(), ApiError> {
        self.when_there_is_room(|state| state.add_failure(error))
            .await
    }

    async fn when_there_is_room(&self, add: impl FnOnce(&mut State)) -> Result<(), ApiError> {
        loop {
            let has_room = {
                let mut state = self.state();
                if state.is_closed {
                    // It is a 4xx, so a function that ends with it is not logged.
                    return Err(ApiError::of_kind(
                        StatusCode::GONE,
                        Message::new("kind.socket_closed"),
                    ));
                }
                if state.weight < CAPACITY {
                    add(&mut state);
                    return Ok(());
                }
                // This is made under the lock, so it misses no later change.
                self.has_room.notified()
            };
            has_room.await;
        }
    }

    pub fn ping(&self) {
        let mut state = self.state();
        if !state.is_closed {
            state.add_frame(OpCode::Ping, b"");
        }
    }

    pub fn pong(&self, data: BytesMut) {
        let mut state = self.state();
        if state.weight >= CAPACITY {
            state.owed_pong = Some(data);
        } else if !state.is_closed {
            state.add_frame(OpCode::Pong, &data);
        }
    }

    /// Fixes the code with which the socket will close. Until it does, messages can still be sent.
    pub fn decide(&self, code: CloseCode) {
        self.state().decided.get_or_insert(code);
    }

    /// Queues a last `failure` and the close frame, unless the socket is closed already.
    pub fn close(&self, code: CloseCode, failure: Option<ApiError>) {
        let mut state = self.state();
        if !state.is_closed {
            failure
                .into_iter()
                .for_each(|error| state.add_failure(error));
            let code = u16::from(state.decided.unwrap_or(code));
            state.add_frame(OpCode::Close, &code.to_be_bytes());
            self.mark_closed(state);
        }
    }

    /// Notes that the connection is gone, and frees the queue.
    pub fn abandon(&self) {
        let mut state = self.state();
        (state.queue, state.is_finished) = (VecDeque::new(), true);
        self.mark_closed(state);
    }

    fn mark_closed(&self, mut state: MutexGuard<'_, State>) {
        state.is_closed = true;
        drop(state);
        self.has_room.notify_waiters();
        self.has_closed.notify_waiters();
    }

    pub async fn closed(&self) {
        let has_closed = self.has_closed.notified();
        if !self.state().is_closed {
            has_closed.await;
        }
    }

    /// Lets the response end, which closes the connection.
    pub fn finish(&self) {
        let mut state = self.state();
        state.is_finished = true;
        state.wake_writer();
    }

    pub fn is_finished(&self) -> bool {
        self.state().is_finished
    }

    pub fn poll_next(&self, context: &Context<'_>) -> Poll<Option<Queued>> {
        let mut state = self.state();
        let Some(next) = state.queue.pop_front() else {
            if state.is_finished {
                return Poll::Ready(None);
            }
            state.writer = Some(context.waker().clone());
            return Poll::Pending;
        };
        if state.queue.is_empty() && std::mem::take(&mut state.weight) >= CAPACITY {
            if let Some(data) = state.owed_pong.take().filter(|_| !state.is_closed) {
                state.add_frame(OpCode::Pong, &data);
            }
            drop(state);
            self.has_room.notify_waiters();
        }
        Poll::Ready(Some(next))
    }
}
