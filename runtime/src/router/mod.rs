//! Registers routes with actix, and answers for their paths: 405, OPTIONS, the service endpoint.
//!
//! Every route is a real resource in a tree of real scopes, so actix's own matching chooses the
//! route and fills `match_info`. Nothing here may run a route whose pattern actix did not match,
//! except through the `Entrance`, for an endpoint that finds the route by its name.

mod chain;
mod claim;
mod entrance;
mod layout;
mod matcher;
mod miss;
mod mount;
mod services;
mod table;
mod tree;
mod worker;

pub(crate) use entrance::Endpoint;
#[cfg(feature = "mcp")]
pub(crate) use entrance::{Entrance, Variables, variable_value};
pub(crate) use miss::not_found;
pub(crate) use mount::register;
pub(crate) use services::service_key;
pub(crate) use table::Table;
pub(crate) use tree::Trees;
