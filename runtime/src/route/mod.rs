//! One route, in three layers. To find a file, ask: does the macro write it, does the mount decide it, or does
//! a request change it?
//!
//! - `spec` is what the macros emit and call. It knows no `Api` and no request.
//! - `plan` is what the mount decides once. It imports `spec`, and never a call.
//! - `call` is what one request changes. It imports both. Start at `call/pipeline.rs`.
//!
//! A route knows no other route, and nothing here may depend on how a request found it.

mod call;
mod plan;
mod spec;

pub use call::from_request;
pub(crate) use call::{Dispatched, GivenValues, LocalRoute, current_route, serve};
#[cfg(feature = "openapi")]
pub(crate) use plan::{OriginCheck, Planned, Use};
pub(crate) use plan::{Pattern, Route, Segment, SegmentKind, Settings, routes_of};
pub use spec::{
    Call, CloneDispatch, ControllerSpec, DescribedExtractor, Extractor, ExtractorSpec, Interceptor,
    Options, Output, Requirement, RouteSpec, Running, Scopes, TailStyle, Yields, YieldsCaller,
    guard, wrap,
};
pub(crate) use spec::{ErasedController, HttpService, Wrap};
