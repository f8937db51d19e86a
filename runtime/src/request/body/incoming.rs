//! A request's body, which is read once and replayed to every reader.

use std::cell::{OnceCell, RefCell};
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use actix_web::dev::Payload;
use actix_web::error::PayloadError;
use actix_web::http::Method;
use actix_web::http::header::{CONTENT_LENGTH, HeaderMap, TRANSFER_ENCODING};
use actix_web::rt::time;
use actix_web::web::Bytes;
use futures_util::future::LocalBoxFuture;
use futures_util::{FutureExt, Stream, StreamExt, TryStreamExt};

use super::coding::Coding;
use super::metered::{Cap, MeteredBody, State};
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

/// One pass over the body, from its start.
pub(crate) struct BodyReader {
    body: Rc<RefCell<MeteredBody>>,
    position: usize,
}

impl Stream for BodyReader {
    type Item = Result<Bytes, PayloadError>;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let this = self.get_mut();
        let mut body = this.body.borrow_mut();
        let next = if this.position < body.seen {
            Some(body.recorded_from(this.position))
        } else {
            ready!(body.poll_next(cx))
        };
        if let Some(Ok(_)) = next {
            this.position = body.seen;
        }
        Poll::Ready(next)
    }
}

impl Drop for BodyReader {
    fn drop(&mut self) {
        self.body.borrow_mut().readers -= 1;
    }
}

/// A request's body, if it has one.
#[derive(Default)]
pub(crate) struct Incoming {
    body: OnceCell<Rc<RefCell<MeteredBody>>>,
    /// What a compressed body has been inflated to.
    inflated: OnceCell<Bytes>,
}

impl Incoming {
    pub fn new(source: Payload, limits: &Limits) -> Self {
        match source {
            Payload::None => Self::default(),
            source => Self {
                body: metered(source, limits.timeout).into(),
                ..Self::default()
            },
        }
    }

    fn body_or_empty(&self) -> &Rc<RefCell<MeteredBody>> {
        self.body
            .get_or_init(|| metered(Payload::None, Duration::ZERO))
    }

    fn with<R>(&self, use_body: impl FnOnce(&mut MeteredBody) -> R) -> Option<R> {
        Some(use_body(&mut self.body.get()?.borrow_mut()))
    }

    /// Refuses more than `cap` bytes, at once if the request announces them.
    pub fn limit(&self, cap: Cap, headers: &HeaderMap) -> Result<(), ApiError> {
        // A body that has passed a limit goes on naming that one.
        self.with(|body| {
            if body.state != State::TooLong {
                body.cap = cap;
            }
        });
        cap.check(declared_length(headers).unwrap_or(0))
    }

    /// Keeps up to `room` bytes for later readers.
    pub fn record(&self, room: usize) {
        self.with(|body| body.room = room);
    }

    /// Tells whether a reader may still start. If none will, a large body is not kept for it.
    pub fn expect_reader(&self, is_expected: bool) {
        self.with(|body| body.is_reader_expected = is_expected);
    }

    fn reader(&self) -> BodyReader {
        let body = Rc::clone(self.body_or_empty());
        body.borrow_mut().readers += 1;
        BodyReader { body, position: 0 }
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
        if self.body.get().is_none() && !matches!(payload, Payload::None) {
            _ = self.body.set(metered(payload.take(), limits.timeout));
            self.record(limits.body);
            *payload = self.replay();
        }
    }

    /// Lends the unmetered stream, which after an upgrade is a socket's, not a body.
    pub fn lend<R>(&self, borrower: impl FnOnce(&mut Payload) -> R) -> R {
        borrower(&mut self.body_or_empty().borrow_mut().source)
    }

    /// The whole body, inflated if it has a `coding`. Past `cap` this fails, but other readers go on.
    pub(super) fn collect(
        &self,
        headers: &HeaderMap,
        coding: Option<Coding>,
        cap: Cap,
    ) -> impl Future<Output = Result<Bytes, ApiError>> {
        let declared = declared_length(headers).unwrap_or(0);
        std::future::poll_fn(move |cx| {
            cap.check(declared)?;
            let Some(body) = self.body.get() else {
                return Poll::Ready(Ok(Bytes::new()));
            };
            let sent = ready!(poll_whole(&mut body.borrow_mut(), declared, cap, cx))?;
            Poll::Ready(match coding {
                Some(coding) if !sent.is_empty() => self.inflate(sent, coding, cap),
                _ => Ok(sent),
            })
        })
    }

    fn inflate(&self, sent: Bytes, coding: Coding, cap: Cap) -> Result<Bytes, ApiError> {
        let inflated = match self.inflated.get() {
            Some(inflated) => inflated.clone(),
            None => coding.inflate(sent, cap)?,
        };
        cap.check(inflated.len())?;
        Ok(self.inflated.get_or_init(|| inflated).clone())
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
    pub fn draining(
        &self,
        announced: impl FnOnce() -> Option<usize>,
    ) -> Option<LocalBoxFuture<'static, ()>> {
        self.with(|body| {
            let is_needed = matches!(body.state, State::Flowing | State::TooLong)
                && body.readers == 0
                && announced()
                    .is_some_and(|length| length.saturating_sub(body.seen) <= DRAIN_BYTES);
            is_needed.then(|| Self::drain(Payload::take(&mut body.source), body.timeout))
        })?
    }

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

fn metered(source: Payload, timeout: Duration) -> Rc<RefCell<MeteredBody>> {
    Rc::new(RefCell::new(MeteredBody::new(source, timeout)))
}

fn poll_whole(
    body: &mut MeteredBody,
    declared: usize,
    cap: Cap,
    cx: &mut Context<'_>,
) -> Poll<Result<Bytes, ApiError>> {
    // An announced length is only a hint, so it cannot claim much memory.
    body.collecting = Some(declared.min(256 << 10));
    let whole = loop {
        if let Err(refusal) = cap.check(body.seen) {
            body.collecting = None;
            return Poll::Ready(Err(refusal));
        }
        match ready!(body.poll_next(cx)) {
            Some(Ok(_)) => {}
            Some(Err(error)) => break Err(error),
            None => break body.recorded_from(0),
        }
    };
    body.collecting = None;
    Poll::Ready(whole.map_err(|_| body.refusal().unwrap_or_else(broken)))
}

pub(crate) fn broken() -> ApiError {
    ApiError::malformed(Message::new("malformed.body"))
}
