//! Arguments that read the body while it arrives.
//!
//! A body that is not whole must never look whole. Each type here is a plain `FromRequest`, which tells its route
//! through `Demands` that nothing else may read the body.

mod body;
mod lines;
mod rows;

pub use body::StreamedBody;
