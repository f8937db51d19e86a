//! The memory of one request's nodes and decoded text.

use std::cell::Cell;
use std::ops::Deref;

use bumpalo::Bump;

/// A larger arena is freed, so that no worker holds on to it.
const LARGEST_KEPT: usize = 16 << 10;

thread_local! {
    static SPARE: Cell<Option<Bump>> = const { Cell::new(None) };
}

/// An arena that goes on to the thread's next request, which then needs no allocation for it.
pub(crate) struct Arena(Bump);

impl Arena {
    pub fn take() -> Self {
        Self(SPARE.take().unwrap_or_default())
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
        if (1..=LARGEST_KEPT).contains(&self.0.allocated_bytes()) {
            self.0.reset();
            // A thread that is ending has no next request.
            let _ = SPARE.try_with(|spare| spare.set(Some(std::mem::take(&mut self.0))));
        }
    }
}
