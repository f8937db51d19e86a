//! What a method returns, and what it writes to its `&mut` arguments.

mod arguments;
mod either;
mod location;
mod media_types;
mod returns;
mod text_events;
