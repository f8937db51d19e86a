//! Lets each extractor of a call run for one asker at a time, and finds cycles among them.
//!
//! A plan runs extractors one after another, but `from_request` can start one at any time. actix polls
//! the members of a tuple together, so the second `Me` in `(Me, Order)` has to wait for the first.
//! Waiting would never end if `Me` itself were waiting for `Order`, so who has asked for whom is noted.
//! One more lock lets only one extractor at a time parse the body.

use std::any::TypeId;
use std::cell::{Cell, RefCell};
use std::future::poll_fn;
use std::pin::pin;
use std::rc::Rc;

use futures_util::lock::{Mutex, MutexGuard};

use crate::error::ApiError;
use crate::route::spec::{ExtractorSpec, Stop};

#[derive(Default)]
pub(super) struct ExtractorLocks {
    locks: RefCell<Vec<(TypeId, Rc<Mutex<()>>)>>,
    /// The innermost extractor that is being polled. It is the one that asks for the next.
    polled: Cell<Option<TypeId>>,
    /// Each asker with what it has asked for. These never form a cycle.
    asked: RefCell<Vec<(TypeId, TypeId)>>,
    /// An extractor that would have closed a cycle.
    cycle: Cell<Option<&'static str>>,
    /// Extractors in a tuple run together, and only the first may parse the body.
    parsing: Mutex<()>,
}

impl ExtractorLocks {
    /// Does `work` for an extractor, once no other work for that extractor is under way.
    pub async fn run_locked<T>(
        &self,
        spec: &ExtractorSpec,
        work: impl Future<Output = Result<T, Stop>>,
    ) -> Result<T, Stop> {
        if let Some(asker) = self.polled.get() {
            if self.waits_for(spec.id, asker) {
                self.cycle.set(Some(spec.name));
            }
            self.check_for_cycle()?;
            self.asked.borrow_mut().push((asker, spec.id));
        }
        let lock = self.lock(spec.id);
        let _guard = lock.lock().await;
        let mut work = pin!(work);
        poll_fn(|context| {
            let outer = self.polled.replace(Some(spec.id));
            let poll = work.as_mut().poll(context);
            self.polled.set(outer);
            poll
        })
        .await
    }

    /// Waits until no other extractor is parsing the body.
    pub async fn turn_to_parse(&self) -> MutexGuard<'_, ()> {
        self.parsing.lock().await
    }

    /// Fails once a cycle has been found, even if a wrapper such as `Result` has hidden the error.
    pub fn check_for_cycle(&self) -> Result<(), ApiError> {
        self.cycle.get().map_or(Ok(()), |name| {
            Err(ApiError::internal(format!(
                "extractors form a cycle: `{name}` waits for itself"
            )))
        })
    }

    fn waits_for(&self, from: TypeId, to: TypeId) -> bool {
        let is_on_the_way =
            |&(asker, asked): &(TypeId, TypeId)| asker == from && self.waits_for(asked, to);
        from == to || self.asked.borrow().iter().any(is_on_the_way)
    }

    fn lock(&self, id: TypeId) -> Rc<Mutex<()>> {
        let mut locks = self.locks.borrow_mut();
        let known = locks.iter().find(|(known, _)| *known == id);
        known.map(|(_, lock)| Rc::clone(lock)).unwrap_or_else(|| {
            let lock = Rc::default();
            locks.push((id, Rc::clone(&lock)));
            lock
        })
    }
}
