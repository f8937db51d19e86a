//! One route: what the macro says of it, the plan made of that at mount, and a call along the plan.
//!
//! Start at `pipeline.rs`, which shows the order of the steps before a method.
//!
//! A route knows no other route, and nothing here may depend on how a request found it.

#[path = "call/body.rs"]
mod body;
#[path = "call/state.rs"]
mod call;
#[path = "plan/check.rs"]
mod check;
#[path = "plan/route.rs"]
mod definition;
mod extractor;
#[path = "plan/function.rs"]
mod function;
#[path = "spec/handler.rs"]
mod handler;
#[path = "plan/inspect.rs"]
mod inspect;
#[path = "plan/origin.rs"]
mod origin;
#[path = "plan/pattern.rs"]
mod pattern;
#[path = "call/pipeline.rs"]
mod pipeline;
#[path = "call/runner.rs"]
mod providers;
#[path = "plan/raw_body.rs"]
mod raw_body;
#[path = "call/agreement.rs"]
mod readers;
#[path = "plan/settings.rs"]
mod settings;
#[path = "spec/controller.rs"]
mod spec;

pub(crate) use call::{Dispatched, LocalRoute, SERVICE_NAMES};
pub(crate) use definition::Route;
pub(crate) use extractor::Given;
#[cfg(feature = "openapi")]
pub(crate) use extractor::Planned;
pub use extractor::{
    CloneDispatch, DescribedExtractor, Extractor, ExtractorSpec, Requirement, Scopes, Yields,
    YieldsCaller, from_request,
};
#[cfg(feature = "openapi")]
pub(crate) use function::Use;
pub use handler::Running;
#[cfg(feature = "openapi")]
pub(crate) use origin::OriginCheck;
pub(crate) use origin::trusted_origin_problem;
pub(crate) use pattern::{Pattern, Segment, SegmentKind};
pub(crate) use pipeline::serve;
pub(crate) use settings::Settings;
pub use spec::{ControllerSpec, Options, Output, RouteSpec, TailStyle, guard, wrap};
pub(crate) use spec::{ErasedController, HttpService, Wrap};
