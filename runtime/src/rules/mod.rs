//! Checks and rewrites. Generated code calls one function here for each rule.
//!
//! A rule sees a typed value, and never the request. Its message is built only if the value fails.

mod collections;
#[cfg(feature = "dates")]
mod dates;
mod files;
#[cfg(feature = "mime")]
mod mime;
#[cfg(feature = "dates")]
pub(crate) mod moment;
mod numbers;
mod report;
mod subject;
mod text;
#[cfg(feature = "url")]
mod url;

pub use collections::{Items, Length, dedup, each, has_item, length, unique};
#[cfg(feature = "dates")]
pub use dates::{Moment, date, date_in_format, moment_order, seconds_order};
#[cfg(feature = "mime")]
pub use files::mime;
pub use files::{ext, size};
pub use numbers::{Compare, CompareByText, ComparePrimitive, order};
pub use report::Report;
pub use subject::{Peel, Unwrapped, accepted, check, count, equal, map, same};
#[cfg(feature = "regex")]
pub use text::Pattern;
pub use text::checks::*;
pub(crate) use text::escaped;
pub use text::{Text, escape_html, lowercase, text, trim, uppercase};
#[cfg(feature = "url")]
pub use url::url;
