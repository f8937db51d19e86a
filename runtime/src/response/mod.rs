//! From return values, outputs and errors to responses.
//!
//! The text of a server error must never reach a client, unless the app has exposed it.

mod envelope;
mod failure;
mod finish;
mod framing;
mod into_reply;
mod layout;
pub(crate) mod media_type;
mod outbox;
mod peel;
mod render;
mod reply;
mod returned;
#[cfg(feature = "openapi")]
mod returns;
mod sender;
mod stream;
mod tuples;
mod writer;

#[cfg(feature = "mcp")]
pub(crate) use envelope::TrueStatus;
pub use envelope::{Envelope, Member};
pub use failure::Failure;
pub(crate) use finish::{failure, log, log_for, wrap_later};
pub(crate) use framing::drop_forbidden_body;
pub use into_reply::IntoReply;
#[cfg(feature = "openapi")]
pub(crate) use layout::Tree;
pub use layout::{Json, ReplyLayout};
pub use outbox::Outbox;
pub use peel::Peeler;
pub use reply::Reply;
pub use returned::Returned;
#[cfg(feature = "openapi")]
pub use returns::Returns;
pub use stream::{Events, JsonLines};
