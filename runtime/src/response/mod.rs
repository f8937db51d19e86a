//! From return values, outputs and errors to responses.
//!
//! The text of a server error must never reach a client.

mod envelope;
mod failure;
mod layout;
mod reply;
mod returned;
mod writer;

pub use envelope::{Envelope, Member};
pub(crate) use failure::{failure, wrap_later};
#[cfg(feature = "openapi")]
pub(crate) use layout::Tree;
pub use layout::{Json, Layout};
pub use reply::Reply;
pub use returned::Returned;
