//! From named values to typed arguments: precedence, conversion, objects and validation.
//!
//! [`Input`] is the general path, and defines what a request means. `quick` reads clean JSON,
//! and `plain` clean text, straight into its type. Both give up wherever they could differ from it.

pub(crate) mod binder;
pub(crate) mod fast;
pub(crate) mod faults;
pub(crate) mod general;
pub(crate) mod locate;
pub(crate) mod plan;
pub(crate) mod slot;

pub use crate::bind::binder::Binder;
pub(crate) use crate::bind::general::check_default;
pub(crate) use crate::bind::plan::Plan;
#[cfg(feature = "openapi")]
pub(crate) use crate::bind::plan::argument::DefaultValue;
pub use crate::bind::plan::argument::{Argument, ArgumentType, Common};
pub(crate) use crate::bind::plan::argument::{Supplied, setters};
pub(crate) use crate::bind::plan::binding::{Binding, RouteContext};
pub use crate::bind::slot::dispatch::{Dispatch, RulesDispatch, ruled};
pub use crate::bind::slot::wraps::{literal, parsed};
pub use crate::bind::slot::{AnySlot, Slot};
pub use crate::decode::error::Error;
pub use crate::decode::input::Input;
pub use crate::validate::fields::Fields;
pub use crate::validate::{Failed, HasRules, InnerRules, Validate};
