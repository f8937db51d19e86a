//! What an `Api` sets for all of its routes.

use std::sync::Arc;

use actix_web::dev::Extensions;
use futures_util::future::LocalBoxFuture;

use super::Requirement;
use crate::bind::Common;
use crate::describe::Limits;
use crate::error::{ApiError, Catalogs};
use crate::request::{Customizations, Params};
use crate::response::Envelope;

pub(super) type Filter =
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
    /// Each adds one value of app data.
    pub data: Vec<Arc<AddData>>,
    pub checks_origin: bool,
    pub trusted_origins: Vec<String>,
    pub escape_html: bool,
    pub service_endpoint: Option<String>,
    pub general_path_only: bool,
}
