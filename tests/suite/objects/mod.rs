//! Structs, maps and enums with data as arguments.

mod attributes;
mod field_sources;
mod shapes;
mod sharing;
mod unknown_fields;
