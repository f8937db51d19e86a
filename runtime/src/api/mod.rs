//! Collects controllers and their settings, and checks them against each other.
//!
//! Only the docs page runs here for a request. No mistake that this module could find may wait for one.

mod builder;
mod check;
mod controller;
#[cfg(feature = "docs-ui")]
mod docs;
mod extension;
#[cfg(feature = "openapi")]
mod openapi;
mod operation_ids;

pub use builder::Api;
pub use controller::Controller;
#[cfg(feature = "mcp")]
pub(crate) use extension::Mounting;
