//! The body's bytes as they arrive from the client: counted, timed, and recorded for other readers.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use actix_web::dev::Payload;
use actix_web::error::PayloadError;
use actix_web::rt::time::{Sleep, sleep};
use actix_web::web::Bytes;
use futures_util::StreamExt;

use super::recording::Recording;
use crate::error::ApiError;

/// This much is recorded even for no known reader, as a method may still start an extractor by hand.
const ALWAYS_RECORDED: usize = 2 << 20;

/// A limit in bytes, with the key of its message.
#[derive(Clone, Copy)]
pub(crate) struct Cap {
    pub name: &'static str,
    pub bytes: usize,
}

impl Cap {
    pub fn body_limit(bytes: usize) -> Self {
        let name = "body_limit";
        Self { name, bytes }
    }

    pub fn upload_limit(bytes: usize) -> Self {
        let name = "upload_limit";
        Self { name, bytes }
    }

    pub fn refusal(self) -> ApiError {
        ApiError::past_limit(self.name, self.bytes)
    }

    pub fn check(self, length: usize) -> Result<(), ApiError> {
        if length > self.bytes {
            return Err(self.refusal());
        }
        Ok(())
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum State {
    Flowing,
    Ended,
    /// It is longer than its `cap`.
    TooLong,
    Silent,
    Broken,
}

pub(super) struct MeteredBody {
    pub source: Payload,
    pub state: State,
    pub seen: usize,
    pub cap: Cap,
    pub timeout: Duration,
    has_waited: bool,
    timer: Option<Pin<Box<Sleep>>>,
    recording: Recording,
    /// How much may be recorded.
    pub room: usize,
    /// A reader may still start from the beginning.
    pub is_reader_expected: bool,
    /// How many readers have started and are not dropped.
    pub readers: usize,
    /// The library is collecting the body, which is likely to have this length. The recording is its buffer.
    pub collecting: Option<usize>,
}

impl MeteredBody {
    pub fn new(source: Payload, timeout: Duration) -> Self {
        Self {
            source,
            state: State::Flowing,
            seen: 0,
            cap: Cap::body_limit(usize::MAX),
            timeout,
            has_waited: false,
            timer: None,
            recording: Recording::default(),
            room: 0,
            is_reader_expected: true,
            readers: 0,
            collecting: None,
        }
    }

    /// The limit that has stopped the body, if one has.
    pub fn refusal(&self) -> Option<ApiError> {
        match self.state {
            State::TooLong => Some(self.cap.refusal()),
            State::Silent => Some(ApiError::past_limit("body_timeout", self.timeout)),
            _ => None,
        }
    }

    /// What has arrived from `start` on. If that was not recorded, the body counts as too long.
    pub fn recorded_from(&mut self, start: usize) -> Result<Bytes, PayloadError> {
        if self.recording.len() < self.seen {
            let kept = if self.seen > self.room {
                self.room
            } else {
                ALWAYS_RECORDED
            };
            (self.state, self.cap) = (State::TooLong, Cap::body_limit(kept));
            return Err(PayloadError::Overflow);
        }
        Ok(self.recording.from(start))
    }

    /// The next chunk from the client.
    pub fn poll_next(&mut self, cx: &mut Context<'_>) -> Poll<Option<Result<Bytes, PayloadError>>> {
        if self.state == State::Flowing
            && let Some(chunk) = ready!(self.poll_source(cx))
        {
            return Poll::Ready(Some(Ok(chunk)));
        }
        Poll::Ready(match self.state {
            State::Flowing | State::Ended => None,
            State::TooLong => Some(Err(PayloadError::Overflow)),
            State::Silent => Some(Err(PayloadError::Io(io::ErrorKind::TimedOut.into()))),
            State::Broken => Some(Err(PayloadError::Incomplete(None))),
        })
    }

    /// `None` once the state has changed.
    fn poll_source(&mut self, cx: &mut Context<'_>) -> Poll<Option<Bytes>> {
        let Poll::Ready(next) = self.source.poll_next_unpin(cx) else {
            // actix starts a handler just before it hands over a body that is already there, so
            // the first wait is only a second look, which spares most requests a timer.
            if !std::mem::replace(&mut self.has_waited, true) {
                cx.waker().wake_by_ref();
                return Poll::Pending;
            }
            let timer = self
                .timer
                .get_or_insert_with(|| Box::pin(sleep(self.timeout)));
            ready!(timer.as_mut().poll(cx));
            self.state = State::Silent;
            return Poll::Ready(None);
        };
        self.timer = None;
        self.state = match next {
            None => {
                self.recording.finish();
                State::Ended
            }
            Some(Err(PayloadError::Io(error))) if error.kind() == io::ErrorKind::TimedOut => {
                State::Silent
            }
            Some(Err(_)) => State::Broken,
            Some(Ok(chunk)) if self.seen.saturating_add(chunk.len()) > self.cap.bytes => {
                State::TooLong
            }
            Some(Ok(chunk)) => {
                self.record(&chunk);
                return Poll::Ready(Some(chunk));
            }
        };
        Poll::Ready(None)
    }

    /// Counts a chunk, and keeps it if another reader could want it.
    fn record(&mut self, chunk: &Bytes) {
        let is_unbroken = self.recording.len() == self.seen;
        self.seen += chunk.len();
        let has_other_reader = self.is_reader_expected || self.readers > 1;
        let is_wanted =
            self.seen <= self.room && (has_other_reader || self.seen <= ALWAYS_RECORDED);
        if is_unbroken && (is_wanted || self.collecting.is_some()) {
            self.recording.push(chunk, self.collecting.unwrap_or(0));
        } else {
            self.recording = Recording::default();
        }
    }
}
