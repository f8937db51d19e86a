//! How a module above the core gives an `Api` endpoints of its own.

use crate::router::{Endpoint, Table};

/// Plans the endpoints once for all workers, and adds its mistakes to the problems.
pub(crate) type Extension = dyn Fn(&Table, &mut Vec<String>) -> Box<Endpoints> + Send + Sync;

/// Makes the endpoints for one worker.
pub(crate) type Endpoints = dyn Fn(&Mounting<'_>) -> Vec<Endpoint> + Send + Sync;

/// What is known only when a worker mounts the `Api`.
#[cfg_attr(not(feature = "mcp"), allow(dead_code))]
pub(crate) struct Mounting<'m> {
    /// The `Api` is in no actix scope.
    pub is_root: bool,
    pub title: &'m str,
    pub version: &'m str,
}
