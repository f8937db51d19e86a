//! Reads clean input straight into its type, in one pass and without nodes.
//!
//! `{"qty":2}` for a struct with a `u32` goes through serde_json once, and `qty=2` through one call
//! of `str::parse`. At `{"qty":"2"}` or `qty=`, where the general path has something to decide, a
//! fast path gives up without saying why, and the general path reads the value from the start.
//!
//! A fast path must never give a value that the general path would not. Property tests hold the
//! two equal, and each has to save some usual request 5% of the server's CPU time over a socket.

mod failure;
pub(crate) mod json;
mod seen_keys;
mod skipped;
pub(crate) mod text;
