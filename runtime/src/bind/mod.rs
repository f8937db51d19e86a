//! Decides which sent value goes to which argument: sources, precedence and flat objects.
//!
//! `plan` is settled at mount. For each request a [`Binder`] fills one `slot` for each argument:
//! `fast` first, for clean input, then `general`, which defines what a request means. `locate`
//! finds the values, and `faults` names what was wrong as the client spelled it. `shared`
//! holds an extractor and a method to the same value for a name that both read.
//!
//! Converting text is `decode`'s job. Nothing here may decide for each request what a plan could decide once.

mod absence;
mod binder;
mod bound;
mod fast;
mod faults;
mod general;
mod locate;
mod plan;
mod shared;
mod slot;
mod standalone;
mod unknown_keys;

pub use binder::Binder;
pub(crate) use general::{check_default, fill_credential};
pub(crate) use plan::DefaultValue;
pub use plan::{Argument, Common};
pub(crate) use plan::{
    ArgumentType, Binding, Demands, Extract, Name, NameKind, Plan, RouteContext, Supplier, Takes,
    setters,
};
pub use slot::{AnySlot, Dispatch, Filled, RulesDispatch, Slot, literal, parsed, ruled};
pub(crate) use slot::{ValidatedItem, demanding};
pub(crate) use standalone::{JsonReader, JsonSettings};
