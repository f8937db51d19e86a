//! Receives a body: metering, content codings, the media type, and the parts of a multipart body.
//!
//! No byte may be kept, in memory or on disk, that a limit has not counted.

mod adapter;
mod chunks;
mod coding;
mod content;
mod incoming;
#[cfg(feature = "compression")]
mod inflating;
mod media;
mod metered;
mod multipart;
mod part_reader;
mod parts;
mod raw;
mod recording;
mod streamed;
mod utf_16;

pub(crate) use chunks::Chunks;
pub(crate) use content::{Body, Content};
pub(crate) use incoming::{Incoming, carries_body};
pub(crate) use media::Media;
pub(crate) use metered::Cap;
pub(crate) use raw::{RawArgument, payload_config};
pub(crate) use streamed::streamed;
pub(crate) use utf_16::without_utf_16;
