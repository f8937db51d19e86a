//! The pause after each chunk of a stream, in which the chunk is sent and the worker serves other requests.
//!
//! actix writes to the socket, and lets other tasks run, only when a body is `Pending`. A chunk hides the
//! `Pending` of the items that ended it, and `Compress` hides one more when it flushes. So a pause stays
//! `Pending`, however often it is polled, until the items or the runtime have woken it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, Wake, Waker};

use actix_web::rt::task::yield_now;
use futures_util::FutureExt;
use futures_util::future::LocalBoxFuture;
use futures_util::task::AtomicWaker;

/// Notes a wake-up, and passes it on to the connection's task.
#[derive(Default)]
struct Alarm {
    has_rung: AtomicBool,
    task: AtomicWaker,
}

impl Wake for Alarm {
    fn wake(self: Arc<Self>) {
        self.wake_by_ref();
    }

    fn wake_by_ref(self: &Arc<Self>) {
        self.has_rung.store(true, Ordering::Release);
        self.task.wake();
    }
}

enum State {
    Over,
    /// It has not been `Pending` yet. With `is_stream_ready`, the items will not wake it.
    Begun {
        is_stream_ready: bool,
    },
    Waiting,
}

pub(super) struct Pause {
    state: State,
    alarm: Arc<Alarm>,
    waker: Waker,
    /// A `yield_now` that rings the alarm once the other tasks have had their turn.
    yielding: Option<LocalBoxFuture<'static, ()>>,
}

impl Pause {
    pub fn new() -> Self {
        let alarm = Arc::<Alarm>::default();
        Self {
            state: State::Over,
            waker: Arc::clone(&alarm).into(),
            alarm,
            yielding: None,
        }
    }

    /// The context in which the items have to be polled, so that their wake-up can end a pause.
    pub fn context(&self) -> Context<'_> {
        Context::from_waker(&self.waker)
    }

    /// Starts a pause. `is_stream_ready` is false if the items were `Pending`.
    pub fn begin(&mut self, is_stream_ready: bool) {
        self.state = State::Begun { is_stream_ready };
    }

    pub fn poll_end(&mut self, context: &Context<'_>) -> Poll<()> {
        self.alarm.task.register(context.waker());
        let has_rung = self.alarm.has_rung.swap(false, Ordering::Acquire);
        match self.state {
            State::Begun { is_stream_ready } => {
                self.state = State::Waiting;
                if is_stream_ready || has_rung {
                    self.yield_to_other_tasks();
                }
                Poll::Pending
            }
            State::Waiting if !has_rung => Poll::Pending,
            State::Waiting | State::Over => {
                (self.state, self.yielding) = (State::Over, None);
                Poll::Ready(())
            }
        }
    }

    fn yield_to_other_tasks(&mut self) {
        let mut yielding = yield_now().boxed_local();
        match yielding.poll_unpin(&mut self.context()) {
            Poll::Pending => self.yielding = Some(yielding),
            Poll::Ready(()) => self.waker.wake_by_ref(),
        }
    }
}
