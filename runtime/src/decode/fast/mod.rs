//! Notes that a quick path gave up, because a type may swallow the error that says so. It would
//! then make its fallback of a value that the general path can read.

pub(crate) mod json;
pub(crate) mod text;

use std::cell::Cell;

thread_local! {
    static HAS_STUMBLED: Cell<bool> = const { Cell::new(false) };
}

#[cold]
pub(crate) fn note<E>(error: E) -> E {
    HAS_STUMBLED.set(true);
    error
}

/// The value, if it was read without any error on the way.
#[inline]
pub(crate) fn unless_noted<T, E>(read: impl FnOnce() -> Result<T, E>) -> Option<T> {
    HAS_STUMBLED.set(false);
    read().ok().filter(|_| !HAS_STUMBLED.get())
}
