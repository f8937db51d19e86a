//! Turns one sent value into one Rust type.
//!
//! [`Input`] is a serde `Deserializer` over a request's nodes. It is the general path, and defines
//! what a value means. `retry` reads a value again where serde tells its type too late, and `fast`
//! reads clean input in one pass.
//!
//! Nothing here may know of a route or an argument, or make a value that the client did not send.

mod any;
mod attempts;
mod audit;
mod convert;
mod deserializer;
mod enums;
mod error;
pub(crate) mod fast;
mod field_keys;
mod input;
mod key;
mod lists;
mod long_numbers;
mod objects;
mod refusals;
mod retry;
mod scalars;
pub(crate) mod shape;
mod strict;
mod swallowed;
mod text;

pub(crate) use audit::Audit;
#[cfg(feature = "openapi")]
pub(crate) use convert::boolean;
pub(crate) use convert::variant_name;
pub(crate) use enums::SentVariant;
pub use error::DecodeError;
pub use input::Input;
pub(crate) use input::Place;
pub(crate) use lists::ListItems;
pub(crate) use objects::{entries, struct_entries};
pub(crate) use retry::{Context, Retry};
