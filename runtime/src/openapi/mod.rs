//! From route descriptions to an OpenAPI 3.1 document, and the page that shows it.
//!
//! It reads the plans that serve requests, and must hold no second description of a route.

mod added_inputs;
mod additions;
#[cfg(feature = "ws")]
mod asyncapi;
mod body;
mod components;
mod constraints;
mod document;
mod failures;
mod headings;
mod inputs;
mod integers;
mod media_types;
mod outline;
#[cfg(feature = "docs-ui")]
pub(crate) mod page;
mod parameters;
mod paths;
mod responses;
mod samples;
mod schemas;
mod security;
mod shapes;
mod shown_input;
#[cfg(feature = "mcp")]
pub(crate) mod standalone;
mod traced;
mod version_3_0;
mod views;
mod walk;

#[cfg(feature = "ws")]
pub(crate) use asyncapi::asyncapi;
#[cfg(feature = "docs-ui")]
pub(crate) use document::root_server;
pub(crate) use document::{Docs, document, problems};
pub(crate) use version_3_0::downgrade;
