//! Parses text that has been received into nodes: one file for each format, and `keys` for the
//! nesting that forms write in their keys.
//!
//! Work and memory must stay linear in the input, and recursion within the depth limit.

pub(crate) mod json;
pub(super) mod json_text;
pub(crate) mod keys;
pub(super) mod urlencoded;
#[cfg(feature = "xml")]
pub(super) mod xml;
