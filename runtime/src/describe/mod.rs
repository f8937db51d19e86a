//! Plain descriptions of types, rules and routes, which mount checks, binding and OpenAPI all read.
//!
//! Nothing here may depend on a request.

mod credential;
#[cfg(feature = "openapi")]
mod dispatch;
mod input;
mod limits;
pub(crate) mod names;
mod operation;
mod reply;
mod route_info;
mod rule;
mod schema;
mod shape;
mod source;
#[cfg(feature = "openapi")]
mod tracer;
mod type_info;
#[cfg(feature = "openapi")]
mod types;

pub use credential::Credential;
#[cfg(all(feature = "openapi", feature = "ws"))]
pub use dispatch::InputDescriber;
#[cfg(feature = "openapi")]
pub use dispatch::{
    Failures, FailuresDispatch, InputDispatch, ReplyDispatch, SchemaDispatch, Unchecked,
};
pub use input::DescribeInput;
pub(crate) use limits::Limits;
pub use operation::Operation;
#[cfg(feature = "openapi")]
pub(crate) use operation::{Edit, Parameter};
#[cfg(feature = "openapi")]
pub(crate) use reply::BINARY;
pub use reply::DescribeReply;
pub use route_info::RouteInfo;
pub use rule::Rule;
pub use schema::Schema;
#[cfg(feature = "openapi")]
pub(crate) use schema::SchemaOrigin;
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
pub(crate) use types::{Described, ReplyType, ReturnInfo, SentAs, Trace};
#[cfg(feature = "openapi")]
pub(crate) use types::{InputType, LayerInfo, TypeSchema};
