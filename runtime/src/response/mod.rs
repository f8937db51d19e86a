//! From return values, outputs and errors to responses.

mod envelope;
mod failure;
mod layout;
mod reply;
mod returned;

pub use envelope::{Envelope, Member};
pub(crate) use failure::{failure, wrap_later};
pub use layout::{Json, Layout};
pub use reply::Reply;
pub use returned::Returned;
