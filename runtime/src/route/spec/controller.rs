//! Controllers and routes as the macro describes them.

use std::sync::Arc;

use actix_service::boxed::BoxService;
use actix_service::{ServiceExt, Transform};
use actix_web::Error;
use actix_web::body::MessageBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::guard::Guard;
use futures_util::future::LocalBoxFuture;

use super::Requirement;
use super::handler::{Handler, MethodHandler};
use crate::bind::{Argument, Common, setters};
use crate::describe::Format;
#[cfg(feature = "openapi")]
use crate::describe::{Described, ReturnInfo};
use crate::response::Envelope;

pub(crate) type HttpService = BoxService<ServiceRequest, ServiceResponse, Error>;
pub(crate) type Wrap = fn(HttpService) -> Wrapped;
type Wrapped = LocalBoxFuture<'static, Result<HttpService, ()>>;

/// `tail = "…"`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TailStyle {
    /// Names and values.
    Pairs,
    /// The arguments' values in order.
    Positional,
}

/// The options that controllers and routes share.
#[derive(Clone, Default)]
pub struct Options {
    pub(crate) wraps: Vec<Wrap>,
    pub(crate) guards: Vec<fn() -> Box<dyn Guard>>,
    pub(crate) envelope: Option<Envelope>,
    pub(crate) consumes: Vec<Format>,
    pub(crate) body_limit: Option<usize>,
    pub(crate) upload_limit: Option<usize>,
    pub(crate) hidden: bool,
    pub(crate) tags: Vec<&'static str>,
    pub(crate) open: bool,
    pub(crate) requirements: Vec<Requirement>,
    pub(crate) public: bool,
    pub(crate) any_origin: bool,
    pub(crate) skip: Vec<&'static str>,
    pub(crate) tail: Option<TailStyle>,
}

impl Options {
    /// No option set.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// `wrap = …`.
        wrap(self, wrap: Wrap) self.wraps.push(wrap);
        /// `guard = …`.
        guard(self, guard: fn() -> Box<dyn Guard>) self.guards.push(guard);
        /// `envelope = …`.
        envelope(self, envelope: Envelope) self.envelope = Some(envelope);
        /// `consumes = "…"`.
        consumes(self, format: Format) self.consumes.push(format);
        /// `body_limit = …`.
        body_limit(self, bytes: usize) self.body_limit = Some(bytes);
        /// `upload_limit = …`.
        upload_limit(self, bytes: usize) self.upload_limit = Some(bytes);
        /// `hidden`.
        hidden(self) self.hidden = true;
        /// `tag = "…"`.
        tag(self, tag: &'static str) self.tags.push(tag);
        /// `open`.
        open(self) self.open = true;
        /// `require(…)`.
        require(self, requirement: Requirement) self.requirements.push(requirement);
        /// `public`.
        public(self) self.public = true;
        /// `any_origin`.
        any_origin(self) self.any_origin = true;
        /// One name of `skip(…)`.
        skip(self, name: &'static str) self.skip.push(name);
        /// `tail = "…"`.
        tail(self, style: TailStyle) self.tail = Some(style);
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not middleware",
    label = "expected what `App::wrap` takes, such as `Logger::default()`",
    note = "to make middleware of an async function, write `actix_web::middleware::from_fn(f)`"
)]
pub trait Middleware {
    fn around(self, inner: HttpService) -> Wrapped;
}

#[diagnostic::do_not_recommend]
impl<M, B> Middleware for M
where
    M: Transform<
            HttpService,
            ServiceRequest,
            Response = ServiceResponse<B>,
            Error = Error,
            InitError = (),
        > + 'static,
    B: MessageBody + 'static,
{
    fn around(self, inner: HttpService) -> Wrapped {
        Box::pin(async move {
            let service = self.new_transform(inner).await?;
            Ok(actix_service::boxed::service(
                service.map(ServiceResponse::map_into_boxed_body),
            ))
        })
    }
}

/// Puts middleware around a service.
pub fn wrap(middleware: impl Middleware, inner: HttpService) -> Wrapped {
    middleware.around(inner)
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a guard",
    label = "expected an actix `Guard`, such as `guard::Host(\"admin.example\")`",
    note = "to make a guard of a closure, write `actix_web::guard::fn_guard(|context| …)`"
)]
pub trait RouteGuard: Guard + 'static {}

#[diagnostic::do_not_recommend]
impl<G: Guard + 'static> RouteGuard for G {}

/// A guard without its type.
pub fn guard(guard: impl RouteGuard) -> Box<dyn Guard> {
    Box::new(guard)
}

/// Where a `&mut` argument is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Output {
    /// To the body, under a name whose dots nest.
    Body(&'static str),
    /// To a header.
    Header(&'static str),
    /// To a cookie.
    Cookie(&'static str),
    /// To the status.
    Status,
}

/// One `&mut` argument.
pub(crate) struct OutputSpec {
    pub target: Output,
    #[cfg(feature = "openapi")]
    pub doc: &'static str,
    #[cfg(feature = "openapi")]
    pub described: Described,
}

/// One route attribute.
#[derive(Clone)]
pub struct RouteSpec {
    pub(crate) methods: &'static [&'static str],
    pub(crate) path: &'static str,
    pub(crate) options: Options,
    pub(crate) status: Option<u16>,
    pub(crate) returns: Option<&'static str>,
    pub(crate) operation_id: Option<&'static str>,
    pub(crate) produces: Vec<&'static str>,
    pub(crate) errors: Option<&'static [u16]>,
}

impl RouteSpec {
    /// A route for some HTTP methods.
    #[must_use]
    pub fn new(methods: &'static [&'static str], path: &'static str) -> Self {
        Self {
            methods,
            path,
            options: Options::new(),
            status: None,
            returns: None,
            operation_id: None,
            produces: Vec::new(),
            errors: None,
        }
    }

    setters! {
        /// The options shared with controllers.
        options(self, options: Options) self.options = options;
        /// `status = …`.
        status(self, status: u16) self.status = Some(status);
        /// `returns = "…"`.
        returns(self, name: &'static str) self.returns = Some(name);
        /// `produces = "…"`.
        produces(self, media_type: &'static str) self.produces.push(media_type);
        /// `operation_id = "…"`.
        operation_id(self, id: &'static str) self.operation_id = Some(id);
        /// `errors(…)`.
        errors(self, statuses: &'static [u16]) self.errors = Some(statuses);
    }
}

/// One Rust method with routes.
pub struct Action {
    pub(crate) name: &'static str,
    pub(crate) doc: &'static str,
    pub(crate) deprecated: bool,
    pub(crate) routes: Vec<RouteSpec>,
    pub(crate) arguments: Vec<Argument>,
    pub(crate) outputs: Vec<OutputSpec>,
    #[cfg(feature = "openapi")]
    pub(crate) answer: ReturnInfo,
    pub(crate) handler: Arc<dyn Handler>,
}

macro_rules! adders {
    ($($(#[$doc:meta])* $name:ident($this:ident $(, $value:ident: $type:ty)*) $add:expr;)*) => {$(
        $(#[$doc])*
        pub fn $name(&mut $this $(, $value: $type)*) -> &mut Self {
            $add;
            $this
        }
    )*};
}

impl Action {
    adders! {
        /// The doc comment.
        doc(self, doc: &'static str) self.doc = doc;
        /// `#[deprecated]`.
        deprecated(self) self.deprecated = true;
        /// One route attribute.
        route(self, route: RouteSpec) self.routes.push(route);
        /// The next input.
        argument(self, argument: Argument) self.arguments.push(argument);
        /// The next output.
        #[cfg(not(feature = "openapi"))]
        output(self, target: Output) self.outputs.push(OutputSpec { target });
        /// The next output, with its doc comment and its type.
        #[cfg(feature = "openapi")]
        output(self, target: Output, doc: &'static str, described: Described)
            self.outputs.push(OutputSpec { target, doc, described });
        /// What the return type says.
        #[cfg(feature = "openapi")]
        answer(self, answer: ReturnInfo) self.answer = answer;
    }
}

/// A controller without its type.
#[derive(Default)]
pub struct ErasedController {
    /// The Rust type's name, for mount errors.
    pub(crate) ident: &'static str,
    pub(crate) name: &'static str,
    pub(crate) namespace: Option<&'static str>,
    pub(crate) prefix: &'static str,
    pub(crate) doc: &'static str,
    pub(crate) camel_case: bool,
    pub(crate) options: Options,
    pub(crate) commons: Vec<Common>,
    pub(crate) actions: Vec<Action>,
}

impl ErasedController {
    pub(crate) fn of<C: Send + Sync + 'static>(
        controller: C,
        describe: impl FnOnce(&mut ControllerSpec<C>),
    ) -> Self {
        let mut spec = ControllerSpec {
            controller: Arc::new(controller),
            erase: |controller, handler| Arc::new((controller, handler)),
            mounted: Self::default(),
        };
        describe(&mut spec);
        spec.mounted
    }

    adders! {
        /// `namespace = "…"`.
        namespace(self, namespace: &'static str) self.namespace = Some(namespace);
        /// The doc comment of the impl block.
        doc(self, doc: &'static str) self.doc = doc;
        /// `rename_all = "camelCase"`.
        camel_case(self) self.camel_case = true;
        /// The options shared with routes.
        options(self, options: Options) self.options = options;
        /// `common = …`.
        common(self, common: Common) self.commons.push(common);
    }
}

/// Takes down what the macro says of a controller.
pub struct ControllerSpec<C> {
    controller: Arc<C>,
    /// It holds the bounds on `C`, so that a controller that lacks them fails only at its impl.
    erase: fn(Arc<C>, MethodHandler<C>) -> Arc<dyn Handler>,
    mounted: ErasedController,
}

impl<C> ControllerSpec<C> {
    /// Starts with the Rust type's name, the controller's name and its prefix.
    pub fn named(
        &mut self,
        ident: &'static str,
        name: &'static str,
        prefix: &'static str,
    ) -> &mut ErasedController {
        (self.mounted.ident, self.mounted.name, self.mounted.prefix) = (ident, name, prefix);
        &mut self.mounted
    }

    /// Adds a method.
    pub fn action(&mut self, name: &'static str, handler: MethodHandler<C>) -> &mut Action {
        let at = self.mounted.actions.len();
        self.mounted.actions.push(Action {
            name,
            doc: "",
            deprecated: false,
            routes: Vec::new(),
            arguments: Vec::new(),
            outputs: Vec::new(),
            #[cfg(feature = "openapi")]
            answer: ReturnInfo::default(),
            handler: (self.erase)(Arc::clone(&self.controller), handler),
        });
        &mut self.mounted.actions[at]
    }
}
