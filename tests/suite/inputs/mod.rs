//! Arguments: where their values come from, and how text becomes a type.

mod by_name;
mod custom_deserialize;
mod emptied_lists;
mod empty_as_null;
mod encodings;
mod exact_numbers;
mod form_values;
mod headers;
mod lists;
mod mixed_sources;
mod names;
mod nested_keys;
mod options;
mod pinned_sources;
mod precedence;
mod repeated_keys;
mod scalars;
mod sources;
