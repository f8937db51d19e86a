//! Uploaded files: spooling them as they arrive, and carrying them through serde.
//!
//! A temporary file must never outlive its last `Upload`, and no file work may block a worker.

mod file;
pub(super) mod spool;
mod ticket;

pub use file::Upload;
pub(crate) use ticket::UploadTickets;
