//! Collects controllers and their settings.

mod builder;
mod controller;
#[cfg(feature = "docs-ui")]
mod docs;
#[cfg(feature = "openapi")]
mod openapi;

pub use builder::Api;
pub use controller::Controller;
