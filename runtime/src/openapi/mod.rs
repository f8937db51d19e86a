//! From route descriptions to an OpenAPI 3.1 document, and the page that shows it.
//!
//! It reads the plans that serve requests, and must hold no second description of a route.

mod body;
mod components;
mod constraints;
mod dispatch;
mod document;
mod failures;
mod inputs;
mod outline;
#[cfg(feature = "docs-ui")]
pub(crate) mod page;
mod parameters;
mod paths;
mod responses;
mod schemas;
mod security;
mod shapes;
mod traced;

pub use dispatch::{Failures, FailuresDispatch, Returns, SchemaDispatch, WithoutError};
pub(crate) use document::{Docs, document, problems};
