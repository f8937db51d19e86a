//! Controllers for [actix-web](actix_web). A method's signature is its whole HTTP contract: its route, its
//! inputs and their rules, who may call it, its reply and its OpenAPI description.
//!
//! If you are new here, start with the [tutorial](manual::tutorial).
//!
//! # A tour
//!
//! [`#[controller]`](macro@controller) makes the methods of an impl block routes. Each argument is filled by its
//! name, from the path, the query string, or a JSON, form or multipart body. [Rules](macro@Validate) run before the
//! method does. An [`Api`] collects controllers, and mounts on an actix `App`.
//!
//! ```no_run
//! use actix_controller::prelude::*;
//! use actix_web::{App, HttpServer};
//!
//! struct Books;
//!
//! #[controller("/books")]
//! impl Books {
//!     #[post("/{id}/reviews", status = 201)]
//!     async fn review(&self, id: u64, #[rule(min = 1, max = 5)] stars: u8) -> String {
//!         format!("{stars} stars for book {id}")
//!     }
//! }
//!
//! #[actix_web::main]
//! async fn main() -> std::io::Result<()> {
//!     let api = Api::new().controller(Books);
//!     let server = HttpServer::new(move || App::new().service(api.clone()));
//!     server.bind("127.0.0.1:8080")?.run().await
//! }
//! ```
//!
//! A request with bad values never reaches the method. It gets one 400 that lists every [`Fault`].
//!
//! Who may call, and how a call can fail, are part of the signature too. An [`#[extractor]`](macro@extractor) makes an
//! argument such as the signed-in user, and [`derive(ApiError)`](macro@ApiError) gives your own errors their statuses.
//! [`testing::Client`] calls an `Api` without a socket.
//!
//! ```
//! use actix_controller::{prelude::*, testing::Client};
//!
//! struct Me(String);
//!
//! #[extractor]
//! impl Me {
//!     fn signed_in(#[credential(bearer)] token: &str) -> Option<Self> {
//!         (token == "t0ken").then(|| Self("Ada".into()))
//!     }
//! }
//!
//! #[derive(Debug, thiserror::Error, ApiError)]
//! enum OrderError {
//!     #[error("This book is sold out")]
//!     #[api_error(status = 409)]
//!     SoldOut,
//! }
//!
//! struct Orders;
//!
//! #[controller("/orders")]
//! impl Orders {
//!     #[post]
//!     fn place(me: Me, #[body] book: u64) -> Result<String, OrderError> {
//!         match book {
//!             7 => Ok(format!("Book 7 is on its way to {}", me.0)),
//!             _ => Err(OrderError::SoldOut),
//!         }
//!     }
//! }
//!
//! # actix_web::rt::System::new().block_on(async {
//! let client = Client::new(Api::new().controller(Orders)).await;
//! let order = || client.post("/orders").form(&[("book", "8")]);
//! assert_eq!(order().await.status(), 401);
//! assert_eq!(order().header("authorization", "Bearer t0ken").await.json()["kind"], "sold_out");
//! # });
//! ```
//!
//! A method returns any `Serialize` type, which is sent as JSON. [`Reply`] adds a status or headers, [`Events`] and
//! [`JsonLines`] send a stream, and an [`Envelope`] gives JSON replies and failures one shape. An [`Upload`] argument takes a file,
//! and a [`StreamedBody`] or a `JsonLines` argument takes a body while it arrives.
//!
//! # Features
//!
//! | Feature | Default | Adds |
//! |---|---|---|
//! | `compression` | on | request bodies in gzip, deflate, br and zstd |
//! | `dates` | on | the option `timestamp`, and the rules `date`, `before` and `after` |
//! | `mime`, `regex`, `url` | on | the rule of that name |
//! | `xml` | off | XML request bodies |
//! | `ws` | off | the module `ws`, for WebSockets with typed messages |
//! | `openapi` | off | `Api::openapi`, which gives an OpenAPI document |
//! | `mcp` | off | `Api::mcp`, which serves routes as tools for models. It includes `openapi` |
//! | `docs-ui` | off | `Api::docs`, which serves a page to try the API on. It includes `openapi` |
//!
//! # Where to read on
//!
//! - The [examples](manual::examples) show a database, JWT, sessions, uploads, streams and more, each in one file.
//! - The [`manual`] has a page for each topic, such as [inputs](manual::inputs), [outputs](manual::outputs),
//!   [errors](manual::errors), [access](manual::access) and [limits](manual::limits), a page on
//!   [extending the library](manual::extending), and a [glossary](manual::glossary).
//! - [`#[controller]`](macro@controller), [`#[extractor]`](macro@extractor), [`derive(Validate)`](macro@Validate) and
//!   [`derive(ApiError)`](macro@ApiError) each list all of their options.

mod api;
mod assumptions;
mod bind;
mod decode;
mod describe;
mod dispatch;
mod error;
mod json_binder;
// Only rustdoc reads the pages, so a checkout without symbolic links still builds.
#[cfg(doc)]
pub mod manual;
#[cfg(feature = "mcp")]
mod mcp;
#[cfg(feature = "openapi")]
mod openapi;
mod request;
mod response;
mod route;
mod router;
mod rules;
mod streamed;
pub mod testing;
mod validate;
#[cfg(feature = "ws")]
pub mod ws;

pub use actix_controller_macros::{ApiError, Validate, controller, extractor};

pub use api::{Api, Controller};
pub use describe::{DescribeInput, DescribeReply, Operation, RouteInfo, Schema, Source};
pub use error::{ApiError, Fault, MountError};
pub use json_binder::JsonBinder;
#[cfg(feature = "mcp")]
pub use mcp::Mcp;
pub use request::{Params, Upload};
pub use response::{Envelope, Events, Failure, IntoReply, JsonLines, Member, Reply};
pub use route::{Call, Extractor, Interceptor, Scopes};
pub use streamed::StreamedBody;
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
    pub use crate::describe::{
        Credential, Field, FieldDefault, Format, Reading, Rule, Shape, Tagging, TypeInfo, Variant,
        Wording, example,
    };
    #[cfg(feature = "openapi")]
    pub use crate::describe::{
        FailureInfo, Failures, FailuresDispatch, InputDispatch, SchemaDispatch, Unchecked,
    };
    pub use crate::error::derived;
    #[cfg(feature = "openapi")]
    pub use crate::response::Returns;
    pub use crate::response::{Json, Peeler, Returned};
    pub use crate::route::{
        CloneDispatch, ControllerSpec, DescribedExtractor, ExtractorSpec, Options, Output,
        Requirement, RouteSpec, Running, TailStyle, Yields, YieldsCaller, from_request, guard,
        wrap,
    };
    pub use crate::validate::{FirstFault, HasRules, InnerRules, diagnose_derived};

    /// One function for each rule.
    pub mod rules {
        pub use crate::rules::*;
    }
}
