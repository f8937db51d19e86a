//! Collects controllers, checks them, mounts them, and picks the route for a request.

mod builder;
mod controller;
#[cfg(feature = "docs-ui")]
mod docs;
mod endpoint;
mod identity;
mod mount;
#[cfg(feature = "openapi")]
mod openapi;
mod shortcut;
mod table;
mod worker;

pub use builder::Api;
pub use controller::Controller;
