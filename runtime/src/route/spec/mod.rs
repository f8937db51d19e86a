//! What the macros emit and call: descriptions of controllers, routes and extractors, and their handlers.
//!
//! Nothing here knows an `Api` or a request.

mod controller;
mod dispatch;
mod extractor;
mod handler;
mod interceptor;
mod middleware;
mod options;
mod requirement;

pub(super) use controller::Action;
pub(crate) use controller::ErasedController;
pub use controller::{ControllerSpec, Output};
pub use dispatch::CloneDispatch;
pub(super) use extractor::ArgumentSpec;
pub use extractor::{DescribedExtractor, Extractor, ExtractorSpec, Yields, YieldsCaller};
pub use handler::Running;
pub(super) use handler::{Handler, NotSignedIn, Provided, SlotVisitor, Slots, Start, Steps, Stop};
pub use interceptor::{Call, Interceptor};
pub(super) use interceptor::{Intercepted, SharedInterceptor};
pub(crate) use middleware::{HttpService, Wrap};
pub use middleware::{guard, wrap};
pub use options::{Options, RouteSpec, TailStyle};
pub use requirement::{Requirement, Scopes};
