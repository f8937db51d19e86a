//! What an `Api` sets for all of its routes.

use std::sync::Arc;

use actix_web::dev::Extensions;
use futures_util::future::LocalBoxFuture;

use crate::bind::Common;
use crate::describe::Limits;
use crate::error::{ApiError, Catalogs};
use crate::request::{Customizations, Params};
use crate::response::Envelope;
use crate::route::spec::{Requirement, SharedInterceptor};

pub(crate) type Filter =
    dyn Fn(Params) -> LocalBoxFuture<'static, Result<(), ApiError>> + Send + Sync;
type AddData = dyn Fn(&mut Extensions) + Send + Sync;
type Rewrite = dyn Fn(&mut Params) -> Result<(), ApiError> + Send + Sync;

#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub prefix: String,
    pub envelope: Envelope,
    pub limits: Limits,
    /// The app has set `limits.body`.
    pub has_body_limit: bool,
    pub catalogs: Catalogs,
    pub customizations: Customizations,
    pub commons: Vec<Common>,
    pub filters: Vec<Arc<Filter>>,
    pub rewrites: Vec<Arc<Rewrite>>,
    pub requirements: Vec<Requirement>,
    pub interceptors: Vec<SharedInterceptor>,
    /// Each adds one value of app data.
    pub data: Vec<Arc<AddData>>,
    pub checks_origin: bool,
    pub trusted_origins: Vec<String>,
    pub escape_html: bool,
    pub is_strict: bool,
    pub service_endpoint: Option<String>,
    /// Tests hold the fast paths to the general one, and the router's scopes to a plain list.
    pub general_path_only: bool,
    pub list_routes_only: bool,
    /// The route only stands in for a plain actix handler that takes an extractor.
    pub is_stand_in: bool,
}
