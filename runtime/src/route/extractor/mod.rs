//! `#[extractor]` types: their description, their place in a route, and running them.
//!
//! An extractor's function has a plan and slots as a method has, and the same binder fills them.
//! No function but those that check credentials may run before access is settled.

mod alone;
mod conflicts;
mod credentials;
mod dispatch;
mod memory;
mod outcomes;
mod plan;
mod spec;

pub use alone::extract_alone;
pub(super) use conflicts::conflicts;
pub(super) use credentials::{invalid_credential, read_credentials};
pub use dispatch::CloneDispatch;
pub(super) use memory::{forget, once};
pub(super) use outcomes::{Outcome, Outcomes};
pub(crate) use plan::{Extractors, Planned};
pub use spec::{Extractor, ExtractorSpec, Requirable, Requirement, Scopes, Yields};
