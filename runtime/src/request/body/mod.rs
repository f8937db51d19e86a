//! Receives a body: metering, content codings, the media type, and the parts of a multipart body.
//!
//! No byte may be kept, in memory or on disk, that a limit has not counted.

mod adapter;
mod coding;
mod content;
mod incoming;
mod media;
mod metered;
mod multipart;
mod part_reader;
mod parts;
mod raw;
mod recording;

pub(crate) use content::{Body, Content};
pub(crate) use incoming::{Incoming, carries_body};
pub(crate) use media::Media;
pub(crate) use metered::Cap;
pub(crate) use raw::{RawArgument, payload_config};
