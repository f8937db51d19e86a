//! Plain descriptions of types, rules and routes, which mount checks, binding and OpenAPI all read.
//!
//! Nothing here may depend on a request.

mod credential;
mod limits;
pub(crate) mod names;
mod route_info;
mod rule;
mod shape;
mod source;
#[cfg(feature = "openapi")]
mod tracer;
mod type_info;
#[cfg(feature = "openapi")]
mod types;

pub use credential::Credential;
pub(crate) use limits::Limits;
pub use route_info::RouteInfo;
pub use rule::Rule;
pub use shape::Wording;
pub use shape::{Example, example};
pub use shape::{Field, FieldDefault, Reading, Shape, Tagging, Variant};
pub use source::{Format, Source};
#[cfg(feature = "openapi")]
pub(crate) use tracer::{Expected, Refusals, TraceEnd, Tracer};
pub use type_info::{TypeInfo, TypeKind, UPLOAD_TYPE};
#[cfg(feature = "openapi")]
pub use types::FailureInfo;
#[cfg(feature = "openapi")]
pub(crate) use types::{ActixExtractor, TypeSchema};
#[cfg(feature = "openapi")]
pub(crate) use types::{Described, ReturnInfo, ReturnKind, Trace};
