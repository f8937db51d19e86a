//! `#[rule]` on arguments and on the fields of `Validate` types.

mod all_at_once;
pub mod catalogue;
mod container_files;
mod custom;
mod dates_and_urls;
mod ecosystem_types;
mod field_sources;
pub mod files;
pub mod formats;
mod nesting;
mod never_skipped;
mod not_null;
mod order;
mod parameter_types;
mod partial_dates;
mod rewrites;
pub mod siblings;
mod timestamps;
mod variants;
