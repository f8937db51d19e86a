//! Everything about one HTTP method and path, settled at mount.

use std::any::TypeId;
use std::sync::Arc;

use actix_web::http::Method;

use super::extractors::{Extractors, LatePlans};
use super::function::Function;
use super::origin::OriginCheck;
use super::pattern::Pattern;
use super::raw_body::RawBody;
use super::settings::{Filter, Settings};
use crate::bind::{Binding, JsonSettings, Plan};
use crate::describe::RouteInfo;
use crate::request::ReadSettings;
use crate::response::ReplyLayout;
use crate::route::spec::{Action, ErasedController, RouteSpec, SharedInterceptor};

pub(crate) struct Route {
    pub info: Arc<RouteInfo>,
    pub method: Method,
    pub pattern: Pattern,
    pub controller: Arc<ErasedController>,
    /// The place of the method among the controller's actions, and of the route among that action's routes.
    pub(super) place: (usize, usize),
    pub settings: Arc<Settings>,
    pub read_settings: Arc<ReadSettings>,
    /// The Rust method.
    pub function: Function,
    pub extractors: Extractors,
    pub(super) late_plans: LatePlans,
    pub layout: ReplyLayout,
    pub origin_check: OriginCheck,
    /// The filters of the `Api`, unless the route is `open`.
    pub filters: Vec<Arc<Filter>>,
    /// From the outermost.
    pub interceptors: Vec<SharedInterceptor>,
    pub raw_body: RawBody,
    /// An argument takes the body while it arrives, and nothing else may read it.
    pub streams_body: bool,
    pub early_limit: EarlyLimit,
    pub exposure: Exposure,
    /// Two of the route's functions may read one name.
    pub compares_names: bool,
}

/// The bodies that are held to the route's limit before anything has read them.
#[derive(Clone, Copy)]
pub(crate) enum EarlyLimit {
    None,
    /// The bodies in a format that can be bound. Any other is left to a hand-written `FromRequest`.
    BindableBody,
    AnyBody,
}

/// How much of the request the app's code is given. With the request, that code can run extractors itself.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Exposure {
    None,
    /// `Params`, which holds the request.
    Request,
    /// A hand-written `FromRequest` or an interceptor gets the request, and may read the body.
    Payload,
    /// The route only stands in for a plain actix handler, which has the payload.
    PlainHandler,
}

impl Route {
    /// The plan of the extractor of this type, or with `None` that of the method.
    pub fn plan_of(&self, extractor: Option<TypeId>) -> Option<&Plan> {
        let all = [&self.extractors].into_iter().chain(self.late_plans.iter());
        let of_extractors = all
            .flat_map(|extractors| &extractors.all)
            .map(|planned| &planned.function);
        let mut functions = [&self.function].into_iter().chain(of_extractors);
        let function = functions.find(|function| function.role.extractor() == extractor)?;
        Some(&function.plan)
    }

    pub fn json_settings(&self) -> JsonSettings {
        JsonSettings {
            read_settings: Arc::clone(&self.read_settings),
            is_strict: self.function.plan.is_strict,
            escape_html: self.settings.escape_html,
            general_path_only: self.settings.general_path_only,
        }
    }

    /// Whether the route has rewrites or filters.
    pub fn is_filtered(&self) -> bool {
        !(self.settings.rewrites.is_empty() && self.filters.is_empty())
    }

    /// Whether an argument gets the raw body, as `web::Bytes` does.
    #[cfg(feature = "openapi")]
    pub fn takes_raw_body(&self) -> bool {
        self.raw_body.is_taken
    }

    /// Whether a caller can be turned away before anything is bound.
    pub fn is_protected(&self) -> bool {
        !(self.extractors.sign_ins.is_empty() && self.extractors.required.is_empty())
            || self.origin_check == OriginCheck::All
    }

    /// Whether the method or an extractor may be bound from the body.
    #[cfg(feature = "openapi")]
    pub fn reads_body(&self) -> bool {
        self.plans().any(Plan::reads_body)
    }

    /// The plans of the route's extractors, and then that of its method.
    pub fn plans(&self) -> impl Iterator<Item = &Plan> {
        self.extractors.plans().chain([&self.function.plan])
    }

    pub fn bindings(&self) -> impl Iterator<Item = &Binding> {
        self.plans().flat_map(|plan| &plan.bindings)
    }

    pub fn action(&self) -> &Action {
        &self.controller.actions[self.place.0]
    }

    pub fn spec(&self) -> &RouteSpec {
        &self.action().routes[self.place.1]
    }

    /// `Books::show`.
    pub fn rust_name(&self) -> String {
        format!("{}::{}", self.controller.ident, self.action().name)
    }

    /// `Books.show`, after the controller's namespace if it has one.
    pub fn service_name(&self) -> String {
        match self.controller.namespace {
            Some(namespace) => format!("{namespace}.{}", self.info.name),
            None => self.info.name.clone(),
        }
    }

    /// Whether the route is not hidden, and has an HTTP method for which OpenAPI 3.1 has a place.
    pub fn is_documented(&self) -> bool {
        const METHODS: [&str; 8] = [
            "GET", "PUT", "POST", "DELETE", "OPTIONS", "HEAD", "PATCH", "TRACE",
        ];
        !(self.spec().options.hidden || self.controller.options.hidden)
            && METHODS.contains(&self.info.method)
    }

    #[cfg(feature = "ws")]
    pub fn allows_any_origin(&self) -> bool {
        self.spec().options.any_origin || self.controller.options.any_origin
    }

    pub fn is_guarded(&self) -> bool {
        !(self.spec().options.guards.is_empty() && self.controller.options.guards.is_empty())
    }

    /// GET answers HEAD.
    pub fn answers(&self, method: &Method) -> bool {
        self.method == method || (self.method == Method::GET && method == Method::HEAD)
    }
}
