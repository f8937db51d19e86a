//! Faults, messages and languages.

mod api_error;
mod catalog;
mod fault;
mod languages;
mod message;
mod mount;

pub use api_error::ApiError;
pub(crate) use api_error::{Failure, Rendered};
pub use fault::Fault;
pub(crate) use fault::{MOST_FAULTS, PendingFault};
pub(crate) use languages::{Catalogs, Language};
pub(crate) use message::Message;
pub use mount::MountError;
