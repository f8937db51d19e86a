//! Memory for one request's decoded text and nodes, reused by the next.

use std::cell::RefCell;
use std::ops::Deref;

use bumpalo::Bump;

/// What a worker keeps between requests.
const LARGEST_KEPT: usize = 32 << 10;
const MOST_KEPT: usize = 32;

thread_local! {
    static SPARE: RefCell<Vec<Bump>> = const { RefCell::new(Vec::new()) };
}

pub(crate) struct Arena(Bump);

impl Arena {
    pub fn new() -> Self {
        Self(SPARE.with_borrow_mut(Vec::pop).unwrap_or_default())
    }
}

impl Deref for Arena {
    type Target = Bump;

    fn deref(&self) -> &Bump {
        &self.0
    }
}

impl Drop for Arena {
    fn drop(&mut self) {
        if self.0.allocated_bytes() <= LARGEST_KEPT {
            self.0.reset();
            // A thread that is shutting down has nowhere to keep it.
            let _ = SPARE.try_with(|spare| {
                let mut spare = spare.borrow_mut();
                if spare.len() < MOST_KEPT {
                    spare.push(std::mem::take(&mut self.0));
                }
            });
        }
    }
}
