//! The place where one argument's value is put. Only this much is compiled for each type.
//!
//! For `fn show(id: u64, db: Data<Db>)` the macro cannot tell data from an extractor, as it sees
//! only tokens. So it writes `Dispatch::<u64>::NEW.slot()` and `Dispatch::<Data<Db>>::NEW.slot()`, and
//! rustc's method lookup picks by trait: the first gives a [`Slot`] that deserializes, the second one
//! that calls `FromRequest`. The binder sees both as [`AnySlot`], fills them, and the handler takes
//! the typed values out again.

mod demands;
mod dispatch;
mod erased;
mod typed;
mod wraps;

pub(crate) use demands::{ValidatedItem, demanding};
pub use dispatch::{Dispatch, RulesDispatch, ruled};
pub(super) use erased::Slots;
pub use erased::{AnySlot, Filled};
pub use typed::Slot;
pub use wraps::{literal, parsed};
