//! From named values to typed arguments: precedence, conversion, objects and validation.
//!
//! [`Input`] is the general path, and defines what a request means. `quick` reads clean JSON,
//! and `plain` clean text, straight into its type. Both give up wherever they could differ from it.

mod argument;
mod binder;
mod binding;
mod body;
mod convert;
mod deserializer;
mod diagnose;
mod error;
mod fields;
mod fill;
mod guess;
mod guide;
mod holds;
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
mod stumble;
mod text;
mod validate;

#[cfg(feature = "openapi")]
pub(crate) use argument::DefaultValue;
pub use argument::{Argument, Common, Typed};
pub(crate) use argument::{Supplied, setters};
pub use binder::Binder;
pub(crate) use binding::{Binding, Setting};
pub use error::Error;
pub use fields::Fields;
pub(crate) use fill::check_default;
pub use holds::{literal, parsed};
pub use input::Input;
pub(crate) use plan::Plan;
pub use probe::{Probe, RulesProbe, ruled};
pub use slot::{AnySlot, Slot};
pub use validate::{Declares, Failed, Nested, Validate};
