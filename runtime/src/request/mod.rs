//! From HTTP bytes to named values: query, form, JSON, multipart, charsets and limits.

pub(crate) mod arena;
pub(crate) mod body;
pub(crate) mod charset;
pub(crate) mod disposition;
pub(crate) mod format;
pub(crate) mod head;
pub(crate) mod listing;
pub(crate) mod node;
pub(crate) mod params;
pub(crate) mod path;
pub(crate) mod settings;
pub(crate) mod sources;
pub(crate) mod upload;

pub(crate) use crate::request::body::incoming::{Incoming, carries_body};
pub(crate) use crate::request::body::media::Media;
pub(crate) use crate::request::body::{Body, Content};
pub(crate) use crate::request::format::keys::{find, is_plain_key};
pub(crate) use crate::request::format::urlencoded::{Encoded, PlainPairs};
pub(crate) use crate::request::settings::{Customizations, ReadSettings, Tail};
pub use crate::request::upload::Upload;
pub(crate) use crate::request::upload::UploadTickets;
pub(crate) use arena::Arena;
pub(crate) use format::json;
pub(crate) use head::{SERVER_FACTS, is_fact};
pub(crate) use listing::Sieve;
pub(crate) use node::{Entry, Node, Origin};
pub use params::Params;
pub(crate) use path::{TAIL_VARIABLE, plain_variable};
pub(crate) use sources::Sources;
