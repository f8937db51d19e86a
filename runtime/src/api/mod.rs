//! Collects controllers, checks them, mounts them, and picks the route for a request.

mod builder;
mod controller;
mod endpoint;
mod mount;
mod shortcut;
mod table;
mod worker;

pub use builder::Api;
pub use controller::Controller;
