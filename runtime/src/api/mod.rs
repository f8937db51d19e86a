//! Collects controllers and their settings, and checks them against each other.

mod builder;
mod check;
mod controller;
#[cfg(feature = "docs-ui")]
mod docs;
#[cfg(feature = "openapi")]
mod openapi;

pub use builder::Api;
pub use controller::Controller;
