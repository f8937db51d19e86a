//! What one request changes on its way through one route.
//!
//! Start at `pipeline.rs`, which shows the order of the steps. No function but those that sign in may run before
//! access is settled.

mod agreement;
mod body;
mod challenges;
mod credentials;
mod filters;
mod from_request;
mod given;
mod interception;
mod invocation;
mod locks;
mod outcomes;
mod pipeline;
mod respond;
mod runner;
mod state;

pub use from_request::from_request;
pub(crate) use given::GivenValues;
pub(crate) use pipeline::serve;
pub(crate) use state::{Dispatched, LocalRoute, current_route};
