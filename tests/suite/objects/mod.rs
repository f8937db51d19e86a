//! Structs, maps and enums with data as arguments.

mod attributes;
mod enums;
mod fault_names;
mod field_sources;
mod flattened;
mod flattened_options;
mod path_variables;
mod raw_json;
mod shapes;
mod sharing;
mod string_or_list;
mod swallowed_errors;
mod unknown_fields;
mod untagged_wording;
