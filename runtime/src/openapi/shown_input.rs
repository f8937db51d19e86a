//! An input as the document shows it.

use serde_json::Value;

use crate::describe::{Reading, Source};

/// One value with a name, or one object that is spread over its source.
pub(super) struct ShownInput {
    pub name: String,
    pub source: Source,
    pub schema: Value,
    pub required: bool,
    pub reading: Reading,
    /// Its fields stand in its source, and it has no key of its own.
    pub is_flat: bool,
    /// It is the whole body.
    pub is_whole: bool,
}
