//! Arguments: where their values come from, and how text becomes a type.

mod emptied_lists;
mod empty_as_null;
mod lists;
mod names;
mod options;
mod part_headers;
mod precedence;
mod repeated_keys;
mod scalars;
mod sources;
