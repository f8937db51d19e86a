//! From route descriptions to an OpenAPI 3.1 document, and the page that shows it.

mod body;
mod components;
mod constraints;
mod document;
mod inputs;
mod outline;
#[cfg(feature = "docs-ui")]
pub(crate) mod page;
mod parameters;
mod paths;
mod probe;
mod responses;
mod schemas;
mod shapes;
mod traced;

pub(crate) use document::{Docs, document};
pub use probe::{Returns, TypeProbe};
