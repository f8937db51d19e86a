//! What a method returns, and what it writes to its `&mut` arguments.

mod arguments;
mod media_types;
mod returns;
