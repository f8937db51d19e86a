//! Errors, faults, their messages and languages.
//!
//! No text is put together here before a request has failed, and no built-in text repeats the value of an
//! argument.

mod api_error;
mod catalog;
mod challenge;
pub mod derived;
mod fault;
mod finding;
mod languages;
mod localized;
mod message;
mod mount;
mod one_line;
mod panic;

pub use api_error::ApiError;
pub(crate) use challenge::{add_challenges, challenging};
pub use fault::Fault;
pub(crate) use fault::{Faults, MOST_FAULTS, PendingFault};
pub(crate) use finding::{FaultName, Finding, Step};
pub(crate) use languages::{Catalogs, Language};
pub(crate) use localized::{Localized, Rendered};
pub(crate) use message::Message;
pub use mount::MountError;
pub(crate) use one_line::{WithoutControls, without_controls};
pub(crate) use panic::{catching, poll_catching};
