//! `#[extractor]` types: their description, their place in a route, and running them.
//!
//! An extractor's function has a plan and slots as a method has, and the same binder fills them.
//! No function but those that sign in may run before access is settled.

#[path = "../call/challenges.rs"]
mod challenges;
#[path = "../plan/conflicts.rs"]
mod conflicts;
#[path = "../call/credentials.rs"]
mod credentials;
#[path = "../spec/dispatch.rs"]
mod dispatch;
#[path = "../call/from_request.rs"]
mod from_request;
#[path = "../call/given.rs"]
mod given;
#[path = "../call/outcomes.rs"]
mod outcomes;
#[path = "../plan/planner.rs"]
mod plan;
#[path = "../spec/extractor.rs"]
mod spec;
#[path = "../call/locks.rs"]
mod turns;

pub(super) use challenges::{challenge_for_route, challenges};
pub(super) use conflicts::conflicts;
pub use credentials::NotSignedIn;
pub(super) use credentials::read_credentials;
pub use dispatch::CloneDispatch;
pub(super) use from_request::Reached;
pub use from_request::from_request;
pub(crate) use given::Given;
pub(super) use outcomes::{Outcome, Outcomes};
pub(crate) use plan::{Extractors, Planned};
pub use spec::{
    DescribedExtractor, Extractor, ExtractorSpec, Requirement, Scopes, Yields, YieldsCaller,
};
pub(super) use turns::Turns;
