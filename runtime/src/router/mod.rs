//! Registers routes with actix, and answers for their paths.

mod endpoint;
mod identity;
mod mount;
mod shortcut;
mod table;
mod worker;

pub(crate) use mount::register;
pub(crate) use table::Table;
