//! Controllers for actix-web. A method's signature is its whole HTTP contract: route, inputs,
//! rules, output and OpenAPI page.
//!
//! ```
//! use actix_controller::{prelude::*, testing::Client};
//!
//! struct Books;
//!
//! #[controller("/books")]
//! impl Books {
//!     #[post("/{id}/reviews")]
//!     async fn review(&self, id: u64, #[rule(min = 1, max = 5)] stars: u8) -> String {
//!         format!("{stars} stars for book {id}")
//!     }
//! }
//!
//! # actix_web::rt::System::new().block_on(async {
//! let client = Client::new(Api::new().controller(Books)).await;
//! let reply = client.post("/books/7/reviews").form(&[("stars", "5")]).await;
//! assert_eq!(reply.json(), "5 stars for book 7");
//! # });
//! ```
//!
//! Mount an [`Api`] with `App::new().service(api)`. The [`manual`] has a page for each topic.

mod api;
mod assumptions;
mod bind;
mod decode;
mod describe;
mod dispatch;
mod error;
// Only rustdoc reads the pages, so a checkout without symbolic links still builds.
#[cfg(doc)]
pub mod manual;
#[cfg(feature = "openapi")]
mod openapi;
mod request;
mod response;
mod route;
mod router;
mod rules;
pub mod testing;
mod validate;
mod word;

pub use actix_controller_macros::{ApiError, Validate, controller, extractor};

pub use api::{Api, Controller};
pub use describe::{RouteInfo, Source};
pub use error::{ApiError, Fault, MountError};
pub use request::{Params, Upload};
pub use response::{Envelope, Events, Failure, JsonLines, Member, Reply};
pub use route::Scopes;
pub use validate::Validate;

/// What a file of controllers needs: `use actix_controller::prelude::*;`.
pub mod prelude {
    pub use crate::{
        Api, ApiError, Controller, Envelope, Params, Reply, Source, Upload, Validate, controller,
        extractor,
    };
}

/// What generated code uses. It is not public API, and changes in any release.
#[doc(hidden)]
pub mod __private {
    pub use actix_web::dev::Payload;
    pub use actix_web::{Error as ActixError, FromRequest, HttpRequest};
    pub use futures_util::future::LocalBoxFuture;
    pub use serde::Serialize;
    pub use std::boxed::Box;
    pub use std::cmp::Ordering;
    pub use std::convert::From;
    pub use std::default::Default;
    pub use std::fmt::{Debug, Display};
    pub use std::marker::{Send, Sync};
    pub use std::option::Option::{self, None, Some};
    pub use std::result::Result;
    pub use std::string::String;
    pub use std::sync::Arc;
    pub use std::vec::Vec;

    pub use crate::assumptions::TypeKey;
    pub use crate::bind::{
        Argument, Common, Dispatch, RulesDispatch, Slot, literal, parsed, ruled,
    };
    pub use crate::decode::Input;
    #[cfg(feature = "openapi")]
    pub use crate::describe::FailureInfo;
    pub use crate::describe::{
        Credential, Field, FieldDefault, Format, NotNull, Reading, Rule, Shape, Tagging, TypeInfo,
        Variant, example,
    };
    pub use crate::error::derived;
    #[cfg(feature = "openapi")]
    pub use crate::openapi::{
        Failures, FailuresDispatch, OneSided, Returns, SchemaDispatch, WithoutError,
    };
    pub use crate::response::{Json, Peeler, Returned};
    pub use crate::route::{
        CloneDispatch, ControllerSpec, Extractor, ExtractorSpec, Options, Output, Requirement,
        RouteSpec, Running, TailStyle, Yields, YieldsCaller, from_request, guard, wrap,
    };
    pub use crate::validate::{FirstFault, HasRules, InnerRules, diagnose_derived};

    /// One function for each rule.
    pub mod rules {
        pub use crate::rules::*;
    }
}
