//! The `Api` and its settings.

use std::fmt;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use actix_web::HttpRequest;
use actix_web::dev::{AppService, Extensions, HttpServiceFactory};
use actix_web::web::{Data, ServiceConfig};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::check::Checked;
#[cfg(feature = "docs-ui")]
use super::docs;
use super::extension::{Extension, Mounting};
use crate::bind::Common;
use crate::describe::{RouteInfo, Source};
use crate::error::{ApiError, MountError};
use crate::request::Params;
use crate::response::Envelope;
use crate::route::{ErasedController, Extractor, Interceptor, Requirement, Settings};
use crate::router::{self, Table};
use crate::validate::Validate;

/// A set of controllers with their settings, which mounts as one actix service.
///
/// A setting applies to all controllers, whatever the order of the calls. Build the `Api` once, and give
/// each worker a clone. Clones are cheap, and share the controllers.
///
/// ```no_run
/// use actix_controller::prelude::*;
/// use actix_web::{App, HttpServer};
///
/// struct Health;
///
/// #[controller("/health")]
/// impl Health {
///     #[get]
///     fn check() {}
/// }
///
/// #[actix_web::main]
/// async fn main() -> std::io::Result<()> {
///     let api = Api::new().prefix("/api").body_limit(64 * 1024).controller(Health);
///     let server = HttpServer::new(move || App::new().service(api.clone()));
///     server.bind("127.0.0.1:8080")?.run().await
/// }
/// ```
///
/// Mounting panics if [`check`](Self::check) finds a mistake, such as two routes with the same HTTP method and path.
#[derive(Clone, Default)]
#[must_use]
pub struct Api {
    controllers: Vec<Arc<ErasedController>>,
    settings: Arc<Settings>,
    extensions: Vec<Arc<Extension>>,
    /// Made on first need, and shared by the clones that the workers mount.
    checked: Arc<OnceLock<Checked>>,
    #[cfg(feature = "openapi")]
    pub(super) docs: Arc<crate::openapi::Docs>,
}

impl Api {
    /// An API without controllers.
    pub fn new() -> Self {
        Self::default()
    }

    /// Puts every path under `prefix`.
    pub fn prefix(self, prefix: impl Into<String>) -> Self {
        self.set(|settings| settings.prefix = prefix.into())
    }

    /// Sets the shape of successes and failures. The default is [`Envelope::bare`].
    pub fn envelope(self, envelope: Envelope) -> Self {
        self.set(|settings| settings.envelope = envelope)
    }

    /// Adds a language, or overrides texts of one. A key is a fault's code, `kind.` and the kind of an error, or the
    /// text of a `message` of your own. See [messages](crate::manual::rules#messages-and-languages).
    pub fn messages<K: Into<String>, T: Into<String>>(
        self,
        language: &str,
        texts: impl IntoIterator<Item = (K, T)>,
    ) -> Self {
        let texts = texts
            .into_iter()
            .map(|(key, text)| (key.into(), text.into()));
        self.set(|settings| settings.catalogs.add(language, texts))
    }

    /// Limits a JSON or form body after decompression, and the text parts of a multipart body. It also limits
    /// one line of `JsonLines`, one WebSocket message and one MCP message. The default is 2 MiB.
    pub fn body_limit(self, bytes: usize) -> Self {
        self.set(|settings| {
            settings.limits.body = bytes;
            settings.has_body_limit = true;
            settings.limits.chosen = true;
        })
    }

    /// Limits a whole multipart body, and a whole streamed body after decompression. The default is 50 MiB.
    pub fn upload_limit(self, bytes: usize) -> Self {
        self.set(|settings| {
            settings.limits.upload = bytes;
            settings.limits.chosen = true;
        })
    }

    /// Limits the keys of a query or form, and the parts of a multipart body. The default is 10,000.
    pub fn field_limit(self, fields: usize) -> Self {
        self.set(|settings| settings.limits.fields = fields)
    }

    /// Limits the files of one request. The default is 256.
    pub fn file_limit(self, files: usize) -> Self {
        self.set(|settings| settings.limits.files = files)
    }

    /// Limits nesting. The default is 64, and more than 256 is a mount error.
    pub fn depth_limit(self, levels: usize) -> Self {
        self.set(|settings| settings.limits.depth = levels)
    }

    /// Limits the silence while a body is read. The default is 30 seconds.
    pub fn body_timeout(self, silence: Duration) -> Self {
        self.set(|settings| settings.limits.timeout = silence)
    }

    /// Sets the folder for the temporary files of uploads. The default is the system's.
    pub fn upload_dir(self, folder: impl Into<PathBuf>) -> Self {
        self.set(|settings| settings.customizations.upload_dir = Some(folder.into()))
    }

    /// Checks the fields of `T` on every route, as common parameters.
    pub fn common<T: DeserializeOwned + Validate + 'static>(self) -> Self {
        self.set(|settings| settings.commons.push(Common::of::<T>()))
    }

    /// Runs the [extractor](macro@crate::extractor) `T` on every route that is not `public`, and
    /// refuses the request if it fails.
    pub fn require<T: Extractor>(self) -> Self {
        self.set(|settings| settings.requirements.push(Requirement::of::<T>()))
    }

    /// Puts an [`Interceptor`] around every method. The first that is added is the outermost. All clones of the `Api` share it.
    pub fn intercept(self, interceptor: impl Interceptor) -> Self {
        self.set(|settings| settings.interceptors.push(Arc::new(interceptor)))
    }

    /// Refuses with 403 a request that could change something, if a page of another site has made a
    /// browser send it. `any_origin` on a route or a controller switches the check off. See the
    /// [manual](crate::manual::access).
    pub fn same_origin(self) -> Self {
        self.set(|settings| settings.checks_origin = true)
    }

    /// Switches [`same_origin`](Self::same_origin) on, and lets the pages of `origin` pass it. An origin
    /// is a scheme, a host and an optional port, such as `https://app.example.com`. Any other text is a
    /// mount error. Call this again for each further origin.
    pub fn trust_origin(self, origin: impl Into<String>) -> Self {
        self.same_origin()
            .set(|settings| settings.trusted_origins.push(origin.into()))
    }

    /// Gives the routes, their middleware and their extractors a `web::Data<T>`.
    pub fn data<T: Send + Sync + 'static>(self, value: T) -> Self {
        self.app_data(Data::new(value))
    }

    /// Stores a value as it is, as actix's method of this name does. Use it for a `web::Data<dyn Trait>`,
    /// or for a `web::Data` that the app also holds.
    pub fn app_data<T: Clone + Send + Sync + 'static>(self, data: T) -> Self {
        let add = move |extensions: &mut Extensions| drop(extensions.insert(data.clone()));
        self.set(|settings| settings.data.push(Arc::new(add)))
    }

    /// Adds a check that runs before binding on every route that is not `open`.
    pub fn filter<F, R>(self, filter: F) -> Self
    where
        F: Fn(Params) -> R + Send + Sync + 'static,
        R: Future<Output = Result<(), ApiError>> + 'static,
    {
        self.set(|settings| {
            settings
                .filters
                .push(Arc::new(move |params| Box::pin(filter(params))))
        })
    }

    /// Adds a step before the filters, which may [replace the body](Params::replace_body).
    pub fn rewrite(
        self,
        rewrite: impl Fn(&mut Params) -> Result<(), ApiError> + Send + Sync + 'static,
    ) -> Self {
        self.set(|settings| settings.rewrites.push(Arc::new(rewrite)))
    }

    /// Reorders or narrows the sources of arguments that name none. The default is the path, then
    /// the query, then the body.
    pub fn precedence(self, sources: impl IntoIterator<Item = Source>) -> Self {
        self.set(|settings| settings.customizations.precedence = sources.into_iter().collect())
    }

    /// Adds a source, which an argument reads with `#[source("name")]`. `lookup` gets the request and the argument's
    /// name, and gives the text of the value.
    pub fn source(
        self,
        name: &'static str,
        lookup: impl Fn(&HttpRequest, &str) -> Option<String> + Send + Sync + 'static,
    ) -> Self {
        self.set(|settings| {
            settings
                .customizations
                .sources
                .push((name, Arc::new(lookup)))
        })
    }

    /// Adds a body format, or replaces a built-in format other than multipart. The function turns the body's bytes
    /// into a value, from which the arguments are then bound.
    pub fn decoder(
        self,
        media_type: &str,
        decoder: impl Fn(&[u8], &HttpRequest) -> Result<Value, ApiError> + Send + Sync + 'static,
    ) -> Self {
        self.set(|settings| {
            settings
                .customizations
                .decoders
                .push((media_type.to_ascii_lowercase(), Arc::new(decoder)))
        })
    }

    /// Makes every route refuse JSON of the wrong type, keys that nothing takes, and absent lists. `strict = false`
    /// on a route or a controller lifts that. See [exact inputs](crate::manual::inputs#exact-inputs).
    pub fn strict(self) -> Self {
        self.set(|settings| settings.is_strict = true)
    }

    /// Escapes all bound text for HTML, after its rules, unless it is marked `raw`.
    pub fn escape_html(self) -> Self {
        self.set(|settings| settings.escape_html = true)
    }

    /// Also serves every route at `path`, where a request names the route as in `?s=User.Login`. See
    /// [the service endpoint](crate::manual::whole_api#the-service-endpoint).
    pub fn service_endpoint(self, path: impl Into<String>) -> Self {
        self.set(|settings| settings.service_endpoint = Some(path.into()))
    }

    /// Turns the fast paths off, so that tests can hold them to the general ones. Not public API.
    #[doc(hidden)]
    pub fn general_path_only(self) -> Self {
        self.set(|settings| settings.general_path_only = true)
    }

    /// Registers the routes as one list, so that tests can hold the router's scopes to that. Not public API.
    #[doc(hidden)]
    pub fn list_routes_only(self) -> Self {
        self.set(|settings| settings.list_routes_only = true)
    }

    /// Finds the mistakes that the macro cannot see. Mounting panics with the same text.
    ///
    /// # Errors
    /// Every problem, with the methods that it concerns.
    pub fn check(&self) -> Result<(), MountError> {
        let problems = self.checked().problems.clone();
        #[cfg(feature = "openapi")]
        let problems = [
            problems,
            crate::openapi::problems(&self.table().routes, &self.docs),
        ]
        .concat();
        #[cfg(feature = "docs-ui")]
        let problems = [problems, docs::problems(self.table(), &self.docs)].concat();
        if problems.is_empty() {
            Ok(())
        } else {
            Err(MountError { problems })
        }
    }

    /// Every route, in the order of declaration.
    #[must_use]
    pub fn routes(&self) -> Vec<RouteInfo> {
        self.table()
            .routes
            .iter()
            .map(|route| (*route.info).clone())
            .collect()
    }

    /// A 404 in this API's envelope, for `App::default_service`.
    #[must_use]
    pub fn not_found(&self) -> actix_web::Route {
        router::not_found(Arc::clone(&self.settings))
    }

    /// Mounts the API on a `ServiceConfig`.
    ///
    /// # Panics
    /// If [`check`](Self::check) fails.
    pub fn configure(&self, config: &mut ServiceConfig) {
        self.expect_no_problems();
        config.service(self.clone());
    }

    pub(super) fn add(mut self, controller: ErasedController) -> Self {
        self.controllers.push(Arc::new(controller));
        self.set(|_| {})
    }

    #[cfg(feature = "mcp")]
    pub(crate) fn extend(mut self, extension: Arc<Extension>) -> Self {
        self.extensions.push(extension);
        self.set(|_| {})
    }

    fn set(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        self.checked = Arc::default();
        change(Arc::make_mut(&mut self.settings));
        self
    }

    fn checked(&self) -> &Checked {
        self.checked
            .get_or_init(|| Checked::new(&self.controllers, &self.settings, &self.extensions))
    }

    pub(super) fn table(&self) -> &Table {
        &self.checked().table
    }

    fn expect_no_problems(&self) {
        if let Err(problems) = self.check() {
            panic!("{problems}");
        }
    }
}

impl HttpServiceFactory for Api {
    /// # Panics
    /// If [`Api::check`] fails.
    fn register(self, config: &mut AppService) {
        self.expect_no_problems();
        #[cfg(feature = "docs-ui")]
        docs::register(&self.checked().table, &self.docs, config);
        let checked = self.checked();
        #[cfg(feature = "openapi")]
        let (title, version) = (self.docs.title(), self.docs.version());
        #[cfg(not(feature = "openapi"))]
        let (title, version) = ("", "");
        let mounting = Mounting {
            is_root: config.is_root(),
            title,
            version,
        };
        let endpoints = checked.endpoints.iter().flat_map(|make| make(&mounting));
        router::register(&checked.table, &checked.trees, endpoints.collect(), config);
    }
}

impl fmt::Debug for Api {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Api")
            .field("routes", &self.routes())
            .finish_non_exhaustive()
    }
}
