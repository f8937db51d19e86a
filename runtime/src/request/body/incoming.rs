//! The body's bytes as they arrive: metered, read once, and replayed to every reader.

use std::cell::{OnceCell, RefCell, RefMut};
use std::io;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use actix_web::dev::Payload;
use actix_web::error::PayloadError;
use actix_web::http::Method;
use actix_web::http::header::{CONTENT_LENGTH, HeaderMap, TRANSFER_ENCODING};
use actix_web::rt::time::{self, Sleep, sleep};
use actix_web::web::Bytes;
use futures_util::future::LocalBoxFuture;
use futures_util::{FutureExt, Stream, StreamExt, TryStreamExt};

use crate::describe::Limits;
use crate::error::{ApiError, Message};

/// actix closes a connection whose body went unread. This much is read to spare it.
const DRAIN_BYTES: usize = 64 << 10;
const DRAIN_TIME: Duration = Duration::from_secs(1);

/// Whether binding looks at the body of such a request.
pub(crate) fn carries_body(method: &Method) -> bool {
    !matches!(*method, Method::GET | Method::HEAD | Method::OPTIONS)
}

pub(crate) fn declared_length(headers: &HeaderMap) -> Option<usize> {
    let digits = headers.get(CONTENT_LENGTH)?.as_bytes();
    digits.iter().try_fold(0_usize, |length, digit| {
        digit.is_ascii_digit().then(|| {
            length
                .saturating_mul(10)
                .saturating_add(usize::from(digit - b'0'))
        })
    })
}

/// A limit in bytes, with its name.
pub(crate) type Cap = (&'static str, usize);

#[derive(Debug, Clone, Copy, PartialEq)]
enum State {
    Flowing,
    Ended,
    /// It is longer than its `cap`.
    TooLong,
    Silent,
    Broken,
}

struct MeteredBody {
    source: Payload,
    state: State,
    seen: usize,
    cap: Cap,
    timeout: Duration,
    has_waited: bool,
    timer: Option<Pin<Box<Sleep>>>,
    /// The start of the body, for readers that come later.
    recorded: Vec<u8>,
    /// How much may be recorded.
    room: usize,
}

impl MeteredBody {
    #[inline]
    fn new(source: Payload, timeout: Duration) -> Self {
        Self {
            source,
            state: State::Flowing,
            seen: 0,
            cap: ("body_limit", usize::MAX),
            timeout,
            has_waited: false,
            timer: None,
            recorded: Vec::new(),
            room: 0,
        }
    }

    fn empty() -> Self {
        Self::new(Payload::None, Duration::ZERO)
    }

    fn refusal(&self) -> Option<ApiError> {
        match self.state {
            State::TooLong => Some(ApiError::past_limit(self.cap.0, self.cap.1)),
            State::Silent => Some(ApiError::past_limit("body_timeout", self.timeout)),
            _ => None,
        }
    }

    /// The chunk at `position`, from the recording or else from the client.
    #[inline]
    fn poll_at(
        &mut self,
        position: &mut usize,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Bytes, PayloadError>>> {
        if *position < self.seen {
            if self.recorded.len() < self.seen {
                (self.state, self.cap) = (State::TooLong, ("body_limit", self.room));
                return Poll::Ready(Some(Err(PayloadError::Overflow)));
            }
            let start = std::mem::replace(position, self.seen);
            return Poll::Ready(Some(Ok(Bytes::copy_from_slice(&self.recorded[start..]))));
        }
        if self.state == State::Flowing
            && let Some(chunk) = ready!(self.poll_source(cx))
        {
            *position = self.seen;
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
    #[inline]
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
            None => State::Ended,
            Some(Err(PayloadError::Io(error))) if error.kind() == io::ErrorKind::TimedOut => {
                State::Silent
            }
            Some(Err(_)) => State::Broken,
            Some(Ok(chunk)) if self.seen.saturating_add(chunk.len()) > self.cap.1 => State::TooLong,
            Some(Ok(chunk)) => {
                self.seen += chunk.len();
                if self.seen <= self.room {
                    self.recorded.extend_from_slice(&chunk);
                }
                return Poll::Ready(Some(chunk));
            }
        };
        Poll::Ready(None)
    }
}

/// One pass over the body, from its start.
pub(crate) struct Reader {
    body: Rc<RefCell<MeteredBody>>,
    position: usize,
}

impl Stream for Reader {
    type Item = Result<Bytes, PayloadError>;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let this = self.get_mut();
        this.body.borrow_mut().poll_at(&mut this.position, cx)
    }
}

/// A request's body, if it has one. It stays off the heap until a second reader needs it.
#[derive(Default)]
pub(crate) struct Incoming {
    own: RefCell<Option<MeteredBody>>,
    shared: OnceCell<Rc<RefCell<MeteredBody>>>,
}

impl Incoming {
    pub fn new(source: Payload, limits: &Limits) -> Self {
        let incoming = Self::default();
        incoming.set_source(source, limits);
        incoming
    }

    #[inline]
    pub fn set_source(&self, source: Payload, limits: &Limits) {
        if !matches!(source, Payload::None) {
            self.own
                .borrow_mut()
                .get_or_insert_with(|| MeteredBody::new(source, limits.timeout));
        }
    }

    #[inline]
    fn with<R>(&self, use_body: impl FnOnce(&mut MeteredBody) -> R) -> Option<R> {
        let mut body = match self.shared.get() {
            Some(shared) => shared.borrow_mut(),
            None => RefMut::filter_map(self.own.borrow_mut(), Option::as_mut).ok()?,
        };
        Some(use_body(&mut body))
    }

    /// Refuses more than `cap` bytes, at once if the request announces them.
    pub(crate) fn limit(&self, cap: Cap, headers: &HeaderMap) -> Result<(), ApiError> {
        // A body that has passed a limit goes on naming that one.
        self.with(|body| {
            if body.state != State::TooLong {
                body.cap = cap;
            }
        });
        match declared_length(headers) {
            Some(length) if length > cap.1 => Err(ApiError::past_limit(cap.0, cap.1)),
            _ => Ok(()),
        }
    }

    /// Keeps up to `room` bytes for later readers.
    pub fn record(&self, room: usize) {
        self.with(|body| body.room = room);
    }

    pub(crate) fn reader(&self) -> Reader {
        let share = || {
            Rc::new(RefCell::new(
                self.own.take().unwrap_or_else(MeteredBody::empty),
            ))
        };
        Reader {
            body: Rc::clone(self.shared.get_or_init(share)),
            position: 0,
        }
    }

    /// The body from its start, with the reason if it stops early.
    pub(super) fn chunks(&self) -> impl Stream<Item = Result<Bytes, ApiError>> + use<> {
        let reader = self.reader();
        let body = Rc::clone(&reader.body);
        reader.map_err(move |_| body.borrow().refusal().unwrap_or_else(broken))
    }

    /// The body from its start, for an extractor or middleware.
    pub fn replay(&self) -> Payload {
        Payload::Stream {
            payload: Box::pin(self.reader()),
        }
    }

    /// Makes `payload` its body unless it has one, and leaves a replay in its place.
    pub fn share(&self, payload: &mut Payload, limits: &Limits) {
        if self.shared.get().is_none() && !matches!(payload, Payload::None) {
            self.set_source(payload.take(), limits);
            self.record(limits.body);
            *payload = self.replay();
        }
    }

    /// Lends the unmetered stream, which after an upgrade is a socket's, not a body.
    pub fn lend<R>(&self, borrower: impl FnOnce(&mut Payload) -> R) -> R {
        match self.shared.get() {
            Some(shared) => borrower(&mut shared.borrow_mut().source),
            None => borrower(
                &mut self
                    .own
                    .borrow_mut()
                    .get_or_insert_with(MeteredBody::empty)
                    .source,
            ),
        }
    }

    /// The whole body. One that came in a single chunk is not copied.
    #[inline]
    pub fn collect<'i>(
        &'i self,
        headers: &'i HeaderMap,
    ) -> impl Future<Output = Result<Bytes, ApiError>> {
        let (mut position, mut first, mut joined) = (0, None, Vec::new());
        std::future::poll_fn(move |cx| {
            while let Some(next) = self.with(|body| body.poll_at(&mut position, cx))
                && let Some(chunk) = ready!(next)
            {
                let chunk = chunk.map_err(|_| self.refusal().unwrap_or_else(broken))?;
                if position == chunk.len() {
                    first = Some(chunk);
                    continue;
                }
                if let Some(first) = first.take() {
                    // An announced length is only a hint, so it cannot claim much memory.
                    joined.reserve(declared_length(headers).unwrap_or(0).min(256 << 10));
                    joined.extend_from_slice(&first);
                }
                joined.extend_from_slice(&chunk);
            }
            Poll::Ready(Ok(first
                .take()
                .unwrap_or_else(|| std::mem::take(&mut joined).into())))
        })
    }

    /// Whether there is no body. If there is, its start may be lost, so this is for one that is refused.
    pub async fn is_empty(&self, headers: &HeaderMap) -> bool {
        match declared_length(headers) {
            Some(length) => length == 0,
            // In HTTP/2 a body need not be announced.
            None => Self::announced(headers).is_none() && self.reader().next().await.is_none(),
        }
    }

    /// The limit that stopped the body, if one did.
    pub fn refusal(&self) -> Option<ApiError> {
        self.with(|body| body.refusal())?
    }

    /// The length of the body that the headers announce: 0 if it is chunked, `None` if there is none.
    pub fn announced(headers: &HeaderMap) -> Option<usize> {
        match declared_length(headers) {
            Some(length) => Some(length).filter(|length| *length > 0),
            None => headers.contains_key(TRANSFER_ENCODING).then_some(0),
        }
    }

    /// Whether the headers announce a body that is small enough to be drained.
    pub fn is_small(headers: &HeaderMap) -> bool {
        declared_length(headers).is_some_and(|length| length <= DRAIN_BYTES)
    }

    /// The work of reading away a small rest of the `announced` body, so that the connection can serve
    /// another request. There is none if no such rest is unread, or if somebody is left to read it.
    #[inline]
    pub fn draining(
        &self,
        announced: impl FnOnce() -> Option<usize>,
    ) -> Option<LocalBoxFuture<'static, ()>> {
        self.with(|body| {
            let is_needed = matches!(body.state, State::Flowing | State::TooLong)
                && self
                    .shared
                    .get()
                    .is_none_or(|shared| Rc::strong_count(shared) == 1)
                && announced()
                    .is_some_and(|length| length.saturating_sub(body.seen) <= DRAIN_BYTES);
            is_needed.then(|| Self::drain(Payload::take(&mut body.source), body.timeout))
        })?
    }

    #[cold]
    fn drain(mut source: Payload, timeout: Duration) -> LocalBoxFuture<'static, ()> {
        let read = async move {
            let mut drained = 0;
            while drained <= DRAIN_BYTES
                && let Some(Ok(chunk)) = source.next().await
            {
                drained += chunk.len();
            }
        };
        // A slow client only loses its connection.
        Box::pin(time::timeout(timeout.min(DRAIN_TIME), read).map(drop))
    }
}

pub(crate) fn broken() -> ApiError {
    ApiError::malformed(Message::new("malformed.body"))
}
