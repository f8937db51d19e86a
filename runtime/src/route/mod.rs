//! One route: what the macro says of it, the plan made of that at mount, and a call along the plan.
//!
//! A route knows no other route, and nothing here may depend on how a request found it.

mod call;
mod check;
mod definition;
mod extractor;
mod handler;
mod inspect;
mod pattern;
mod providers;
mod settings;
mod spec;

pub(crate) use call::{Dispatched, LocalRoute, SERVICE_NAMES, conclude, serve};
pub(crate) use definition::Route;
pub use extractor::{
    CloneDispatch, Extracted, Extractor, ExtractorSpec, Requirable, Requirement, Scopes, Yields,
    extract_alone,
};
#[cfg(feature = "openapi")]
pub(crate) use extractor::{Planned, Use};
pub use handler::Stage;
pub(crate) use pattern::{Pattern, Segment, SegmentKind};
pub(crate) use settings::Settings;
pub use spec::{ControllerSpec, Handled, Options, Output, RouteSpec, TailStyle, guard, wrap};
pub(crate) use spec::{ErasedController, HttpService, Wrap};
