//! Serves chosen routes as the tools of a stateless MCP server, over Streamable HTTP.
//!
//! Start at `server.rs`. A call becomes its route's own request (`request.rs`), enters that route through the router's
//! `Entrance`, and the route's response becomes the call's result (`result.rs`). Nothing here may run a method in any other way.

mod cursor;
mod era;
mod fields;
mod gate;
mod members;
mod message;
mod oauth;
mod options;
mod plan;
mod query;
mod request;
mod result;
mod server;
mod success;
mod tool;
mod values;

pub use options::Mcp;
