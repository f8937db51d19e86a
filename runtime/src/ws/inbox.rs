//! The messages that the app's function has not read yet.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::future::poll_fn;
use std::task::{Context, Poll, Waker};

/// With this many bytes in the queue, nothing more is read from the client.
const CAPACITY: usize = 128 << 10;
/// What a message counts beside its bytes, so that empty ones fill the queue too.
const OVERHEAD: usize = 64;

#[derive(Default)]
pub(super) struct Inbox(RefCell<State>);

#[derive(Default)]
struct State {
    messages: VecDeque<Vec<u8>>,
    weight: usize,
    /// The function has not come back for more since the last message arrived.
    is_busy: bool,
    /// No more messages will be added.
    has_ended: bool,
    /// The receiver has been dropped.
    is_abandoned: bool,
    receiver: Option<Waker>,
    connection: Option<Waker>,
}

fn wake(waiting: &mut Option<Waker>) {
    if let Some(waker) = waiting.take() {
        waker.wake();
    }
}

impl Inbox {
    pub fn push(&self, message: Vec<u8>) {
        let mut state = self.0.borrow_mut();
        if !state.is_abandoned {
            state.weight += message.len() + OVERHEAD;
            state.messages.push_back(message);
            state.is_busy = true;
            wake(&mut state.receiver);
        }
    }

    pub fn is_full(&self) -> bool {
        self.0.borrow().weight >= CAPACITY
    }

    /// Waits until the queue is not full.
    pub async fn room(&self) {
        self.until(|state| state.weight < CAPACITY).await;
    }

    /// Waits until the function has dealt with every message.
    pub async fn idle(&self) {
        self.until(|state| !state.is_busy).await;
    }

    async fn until(&self, holds: fn(&State) -> bool) {
        let poll = |context: &mut Context<'_>| {
            let mut state = self.0.borrow_mut();
            if holds(&state) {
                return Poll::Ready(());
            }
            state.connection = Some(context.waker().clone());
            Poll::Pending
        };
        poll_fn(poll).await;
    }

    /// Ends the receiver, once it has given the messages that are in the queue.
    pub fn end(&self) {
        let mut state = self.0.borrow_mut();
        state.has_ended = true;
        wake(&mut state.receiver);
    }

    /// Drops the messages in the queue, and all that come later.
    pub fn abandon(&self) {
        let mut state = self.0.borrow_mut();
        (state.messages, state.weight) = (VecDeque::new(), 0);
        (state.is_abandoned, state.is_busy) = (true, false);
        wake(&mut state.connection);
    }

    pub fn poll_next(&self, context: &Context<'_>) -> Poll<Option<Vec<u8>>> {
        let mut state = self.0.borrow_mut();
        wake(&mut state.connection);
        if let Some(message) = state.messages.pop_front() {
            state.weight -= message.len() + OVERHEAD;
            return Poll::Ready(Some(message));
        }
        state.is_busy = false;
        if state.has_ended {
            return Poll::Ready(None);
        }
        state.receiver = Some(context.waker().clone());
        Poll::Pending
    }
}
