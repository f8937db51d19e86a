//! From HTTP bytes to named values.
//!
//! `body` receives the bytes under their limits, `format` parses them into [`Node`]s, and `upload`
//! keeps files. [`Sources`] holds all that a request has, by source and name.
//!
//! Nothing here may know the type of an argument, or replace what it cannot read: that stays a node of its own,
//! and is a fault only if something binds it.

mod arena;
mod body;
pub(crate) mod charset;
pub(crate) mod credential;
mod disposition;
mod element;
mod format;
mod head;
mod items;
mod node;
mod params;
mod path;
mod settings;
mod sources;
mod upload;
mod web_origin;

pub(crate) use arena::Arena;
pub(crate) use body::{
    Body, Cap, Chunks, Content, Incoming, Media, RawArgument, carries_body, payload_config,
    streamed, without_utf_16,
};
#[cfg(feature = "mcp")]
pub(crate) use charset::document as document_text;
pub(crate) use charset::{CHARSET_FIELD, Label};
pub(crate) use format::urlencoded::{Encoded, PlainPairs};
pub(crate) use format::{json, keys};
pub(crate) use head::{SERVER_FACTS, is_fact};
pub(crate) use items::{Items, by_index, counts_from_zero};
pub(crate) use node::{Entry, KeyFilter, Node, Origin};
pub use params::Params;
pub(crate) use path::{TAIL_VARIABLE, plain_variable};
pub(crate) use settings::{Customizations, ReadSettings, Tail};
pub(crate) use sources::Sources;
pub use upload::Upload;
pub(crate) use upload::UploadTickets;
#[cfg(feature = "mcp")]
pub(crate) use web_origin::is_loopback_or_trusted;
pub(crate) use web_origin::{check_origin, trusted_origin_problem};
