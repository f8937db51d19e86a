//! From named values to typed arguments: precedence, conversion, objects and validation.
//!
//! [`Input`] is the general path, and defines what a request means. `quick` reads clean JSON
//! straight into its type, and gives up wherever the two could differ.

mod argument;
mod binder;
mod body;
mod convert;
mod deserializer;
mod diagnose;
mod error;
mod fields;
mod guess;
mod guide;
mod input;
mod key;
mod lessons;
mod lists;
mod locate;
mod naming;
mod objects;
mod plain;
mod plan;
mod probe;
mod quick;
mod slot;
mod standard;
mod text;
mod validate;

#[cfg(feature = "openapi")]
pub(crate) use argument::DefaultValue;
pub use argument::{Argument, Common, Typed};
pub(crate) use argument::{Supplied, setters};
pub use binder::Binder;
pub(crate) use binder::check_default;
pub use error::Error;
pub use fields::Fields;
pub use input::Input;
pub(crate) use plan::{Binding, Plan, Setting};
pub use probe::{Probe, RulesProbe, literal, parsed, ruled};
pub use slot::{AnySlot, Slot};
pub use validate::{Declares, Failed, Nested, Validate};
