//! What is settled at mount, from the arguments' attributes and types.
//!
//! Nothing here may see a request.

mod argument;
mod binding;
mod fields;
mod known_keys;
mod name;
mod route;
mod targets;

pub(crate) use argument::Extract;
pub use argument::{Argument, ArgumentType, Common};
pub(crate) use argument::{DefaultValue, Demands, Supplier, Takes, setters};
pub(crate) use binding::{Binding, RouteContext};
pub(super) use known_keys::{KnownKey, KnownKeys};
pub(crate) use name::{Name, NameKind, NameType};
pub(crate) use route::Plan;
pub(super) use targets::{OtherNames, SourceTargets};
