//! `#[extractor]` types: their description, their place in a route, and running them.
//!
//! An extractor's function has a plan and slots as a method has, and the same binder fills them.
//! No function but those that check credentials may run before access is settled.

mod alone;
mod conflicts;
mod dispatch;
mod memory;
mod outcomes;
mod plan;
mod spec;

pub use alone::extract_alone;
pub(super) use conflicts::conflicts;
pub use dispatch::CloneDispatch;
pub(super) use memory::forget;
pub(super) use outcomes::Progress;
pub(crate) use plan::{Extractors, Planned, Use};
pub use spec::{Extracted, Extractor, ExtractorSpec, Requirable, Requirement, Scopes, Yields};
