//! Remembers that a fast path gave up, in case the type hides the error.
//!
//! With `u32::deserialize(value).unwrap_or(0)` in a `deserialize_with` function, `"25"` would
//! succeed as 0 on the fast path, where the general path reads 25.

use std::cell::Cell;

thread_local! {
    static HAS_FAILED: Cell<bool> = const { Cell::new(false) };
}

/// Passes `error` on.
pub(super) fn record<E>(error: E) -> E {
    note(&error);
    error
}

/// Notes an error, as a function for `inspect_err`.
pub(super) fn note<E>(_: &E) {
    HAS_FAILED.set(true);
}

/// The value, if it was read without any error on the way.
pub(super) fn without_any<T, E>(read: impl FnOnce() -> Result<T, E>) -> Option<T> {
    HAS_FAILED.set(false);
    read().ok().filter(|_| !HAS_FAILED.get())
}
