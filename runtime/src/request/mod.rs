//! From HTTP bytes to named values: query, form, JSON, multipart, charsets and limits.

mod arena;
mod body;
mod charset;
mod disposition;
mod head;
mod incoming;
mod inflate;
mod intake;
pub(crate) mod json;
mod keys;
mod listing;
mod media;
mod multipart;
mod node;
mod params;
mod parts;
mod path;
mod sources;
mod spool;
mod upload;
mod urlencoded;
#[cfg(feature = "xml")]
mod xml;

pub(crate) use arena::Arena;
pub(crate) use body::{Body, Content};
pub(crate) use head::{SERVER_FACTS, is_fact};
pub(crate) use incoming::{Incoming, carries_body};
pub(crate) use intake::{Extensions, Intake, Tail};
pub(crate) use keys::{find, is_plain_key};
pub(crate) use listing::Sieve;
pub(crate) use media::Media;
pub(crate) use node::{Entry, Node, Origin};
pub use params::Params;
pub(crate) use path::{TAIL_VARIABLE, plain_variable};
pub(crate) use sources::Sources;
pub(crate) use upload::Handover;
pub use upload::Upload;
pub(crate) use urlencoded::{Encoded, PlainPairs};
