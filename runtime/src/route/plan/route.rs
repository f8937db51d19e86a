//! Everything about one HTTP method and path, settled at mount.

use std::any::TypeId;
use std::sync::Arc;

use actix_web::http::{Method, StatusCode};

use super::extractor::{Extractors, Reached, Requirement};
use super::function::Function;
use super::origin::OriginCheck;
use super::raw_body::RawBody;
use super::settings::Filter;
use super::spec::{Action, ErasedController, Options, Output, RouteSpec, TailStyle};
use super::{Pattern, Settings, check, inspect};
use crate::bind::{Binding, Plan, RouteContext};
use crate::describe::{Limits, RouteInfo, Source};
use crate::error::ApiError;
use crate::request::{Customizations, ReadSettings, Tail, carries_body};
use crate::response::Layout;

pub(crate) struct Route {
    pub info: Arc<RouteInfo>,
    pub method: Method,
    pub pattern: Pattern,
    pub controller: Arc<ErasedController>,
    /// Places in the controller's actions, and in that action's routes.
    place: (usize, usize),
    pub settings: Arc<Settings>,
    pub read_settings: Arc<ReadSettings>,
    /// The method.
    pub function: Function,
    pub extractors: Extractors,
    pub layout: Layout,
    pub origin_check: OriginCheck,
    pub raw_body: RawBody,
    pub(super) early_limit: EarlyLimit,
    pub(super) exposure: Exposure,
    pub(super) reached: Reached,
    /// Two of its functions may read one name.
    pub(super) compares_names: bool,
    is_open: bool,
}

/// The bodies that are held to the route's limit before anything has read them.
#[derive(Clone, Copy)]
pub(super) enum EarlyLimit {
    None,
    /// Those in a format that can be bound. Any other is left to a hand-written `FromRequest`.
    BindableBody,
    AnyBody,
}

/// How much of the request the app's code is given. With the request it can run extractors itself.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Exposure {
    None,
    /// `Params`, which holds the request.
    Request,
    /// A hand-written `FromRequest` gets the request and the payload.
    Payload,
    /// The route only stands in for a plain actix handler, which has the payload.
    PlainHandler,
}

impl Route {
    /// Every route of a controller. What is wrong with them is added to `problems`.
    pub fn all_of(
        controller: &Arc<ErasedController>,
        settings: &Arc<Settings>,
        customizations: &Arc<Customizations>,
        problems: &mut Vec<String>,
    ) -> Vec<Self> {
        let mut routes = Vec::new();
        for (action_at, action) in controller.actions.iter().enumerate() {
            for (route_at, spec) in action.routes.iter().enumerate() {
                for method in spec.methods {
                    let mut own = Vec::new();
                    let route = Self::new(
                        method,
                        controller,
                        (action_at, route_at),
                        settings,
                        customizations,
                        &mut own,
                    );
                    own.extend(inspect::bad_defaults(
                        &*action.handler,
                        &route.function.plan.bindings,
                    ));
                    check::route(&route, &mut own);
                    problems.extend(
                        own.iter()
                            .map(|problem| format!("{}: {problem}", route.rust_name())),
                    );
                    routes.push(route);
                }
            }
        }
        routes
    }

    fn new(
        method_name: &'static str,
        controller: &Arc<ErasedController>,
        place: (usize, usize),
        settings: &Arc<Settings>,
        customizations: &Arc<Customizations>,
        problems: &mut Vec<String>,
    ) -> Self {
        let action = &controller.actions[place.0];
        let spec = &action.routes[place.1];
        let (own, outer) = (&spec.options, &controller.options);
        let method = Method::from_bytes(method_name.as_bytes()).unwrap_or_default();
        let pattern = Pattern::join(&[&settings.prefix, controller.prefix, spec.path]);
        let context = context(settings, controller, own, &method, &pattern);
        let plan = Plan::new(
            action
                .arguments
                .iter()
                .cloned()
                .zip(inspect::types(&*action.handler))
                .collect(),
            &context,
        );
        let requirements = requirements(settings, outer, own);
        let (function, extractors) = Extractors::of_method(
            plan,
            Arc::clone(&action.handler),
            &requirements,
            &context,
            problems,
        );
        let (body, upload) = (
            own.body_limit.or(outer.body_limit),
            own.upload_limit.or(outer.upload_limit),
        );
        let read_settings = ReadSettings {
            limits: Limits {
                body: body.unwrap_or(settings.limits.body),
                upload: upload.unwrap_or(settings.limits.upload),
                chosen: settings.limits.chosen || body.or(upload).is_some(),
                ..settings.limits
            },
            consumes: if own.consumes.is_empty() {
                &outer.consumes
            } else {
                &own.consumes
            }
            .clone(),
            tail: own
                .tail
                .or(outer.tail)
                .map(|style| tail(style, &function.plan, &pattern)),
            customizations: Arc::clone(customizations),
        };
        let outputs: Vec<_> = action
            .outputs
            .iter()
            .filter_map(|output| {
                if let Output::Body(name) = output.target {
                    Some(name)
                } else {
                    None
                }
            })
            .collect();
        let envelope = own
            .envelope
            .as_ref()
            .or(outer.envelope.as_ref())
            .unwrap_or(&settings.envelope);
        let status = spec
            .status
            .and_then(|status| StatusCode::from_u16(status).ok());
        let functions = extractors.all.iter().map(|extractor| &extractor.function);
        let plans: Vec<_> = functions
            .chain([&function])
            .map(|function| &function.plan)
            .collect();
        let api_limit = settings.has_body_limit.then_some(settings.limits.body);
        let mut route = Self {
            raw_body: RawBody::new(&plans, body, api_limit),
            info: Arc::new(RouteInfo {
                method: method_name,
                path: pattern.shown().into(),
                name: format!("{}.{}", controller.name, action.name),
                namespace: controller.namespace.unwrap_or("App"),
                controller: controller.name,
                action: action.name,
                requires: extractors.required_names(&function),
            }),
            layout: Layout::new(
                envelope.clone(),
                settings.catalogs.clone(),
                &spec.produces,
                spec.returns,
                &outputs,
                status,
                problems,
            ),
            origin_check: if settings.checks_origin && !(own.any_origin || outer.any_origin) {
                OriginCheck::of(&method, action)
            } else {
                OriginCheck::None
            },
            early_limit: EarlyLimit::None,
            exposure: Exposure::None,
            read_settings: Arc::new(read_settings),
            controller: Arc::clone(controller),
            settings: Arc::clone(settings),
            method,
            pattern,
            place,
            function,
            extractors,
            reached: Reached::default(),
            compares_names: false,
            is_open: own.open || outer.open,
        };
        (route.early_limit, route.exposure) = (route.early_limit(), route.exposure());
        route.compares_names = route.is_shared() || route.has_shared_name();
        if !route.is_shared() {
            route.extractors.know_all_takers(&mut route.function);
        }
        route
    }

    fn early_limit(&self) -> EarlyLimit {
        if self.read_settings.limits.chosen
            || self.is_filtered()
            || self.bindings().any(Binding::is_params)
        {
            EarlyLimit::AnyBody
        } else if self.reads_body() {
            EarlyLimit::BindableBody
        } else {
            EarlyLimit::None
        }
    }

    fn exposure(&self) -> Exposure {
        if self.bindings().any(Binding::sees_request) {
            Exposure::Payload
        } else if self.bindings().any(Binding::is_params) {
            Exposure::Request
        } else {
            Exposure::None
        }
    }

    fn has_shared_name(&self) -> bool {
        self.plans().enumerate().any(|(place, plan)| {
            let mut earlier = self.plans().take(place).flat_map(|plan| &plan.names);
            earlier.any(|one| plan.names.iter().any(|other| one.is_shared_with(other)))
        })
    }

    pub(super) fn context(&self) -> RouteContext<'_> {
        let options = &self.spec().options;
        context(
            &self.settings,
            &self.controller,
            options,
            &self.method,
            &self.pattern,
        )
    }

    pub(super) fn requirements(&self) -> Vec<Requirement> {
        requirements(
            &self.settings,
            &self.controller.options,
            &self.spec().options,
        )
    }

    /// The plan of the extractor of this type, or with `None` that of the method.
    pub(super) fn plan_of(&self, extractor: Option<TypeId>) -> Option<&Plan> {
        let tables = [&self.extractors].into_iter().chain(self.reached.iter());
        let of_extractors = tables
            .flat_map(|table| &table.all)
            .map(|planned| &planned.function);
        let mut functions = [&self.function].into_iter().chain(of_extractors);
        Some(
            &functions
                .find(|function| function.role.extractor() == extractor)?
                .plan,
        )
    }

    /// The failure for a `web::Data` argument that the app has not added.
    #[cold]
    pub(super) fn lacks(&self, binding: &Binding) -> ApiError {
        ApiError::internal(format!(
            "{} or one of its extractors needs a `{}`, which was never added; add it with `Api::data`, or with `Api::app_data` if you have the `Data` already",
            self.rust_name(),
            binding.ty.key.name()
        ))
    }

    /// Whether the app's code gets the request, and so can reach an extractor through `from_request`.
    #[inline]
    pub(super) fn is_shared(&self) -> bool {
        self.exposure != Exposure::None
    }

    /// Whether it has rewrites or filters.
    #[inline]
    pub(super) fn is_filtered(&self) -> bool {
        !(self.settings.rewrites.is_empty() && self.filters().is_empty())
    }

    #[inline]
    pub(super) fn filters(&self) -> &[Arc<Filter>] {
        if self.is_open {
            &[]
        } else {
            &self.settings.filters
        }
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
    pub fn reads_body(&self) -> bool {
        self.plans().any(Plan::reads_body)
    }

    /// The plans of its extractors, and of its method.
    pub fn plans(&self) -> impl Iterator<Item = &Plan> {
        let functions = self
            .extractors
            .all
            .iter()
            .map(|extractor| &extractor.function);
        functions
            .chain([&self.function])
            .map(|function| &function.plan)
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

    pub fn is_guarded(&self) -> bool {
        !(self.spec().options.guards.is_empty() && self.controller.options.guards.is_empty())
    }

    /// GET answers HEAD.
    #[inline]
    pub fn answers(&self, method: &Method) -> bool {
        self.method == method || (self.method == Method::GET && method == Method::HEAD)
    }
}

fn context<'c>(
    settings: &'c Settings,
    controller: &ErasedController,
    own: &Options,
    method: &Method,
    pattern: &'c Pattern,
) -> RouteContext<'c> {
    let outer = &controller.options;
    let of_api = settings
        .commons
        .iter()
        .map(|common| (common.clone(), own.open || outer.open));
    let of_controller = controller
        .commons
        .iter()
        .map(|common| (common.clone(), false));
    RouteContext {
        precedence: &settings.customizations.precedence,
        variables: &pattern.variables,
        has_body: carries_body(method),
        has_tail: own.tail.or(outer.tail).is_some(),
        home: if carries_body(method) && method != Method::DELETE {
            Source::Body
        } else {
            Source::Query
        },
        camel_case: controller.camel_case,
        escape_html: settings.escape_html,
        general_path_only: settings.general_path_only,
        commons: of_api.chain(of_controller).collect(),
        skip: [&own.skip[..], &outer.skip].concat(),
    }
}

/// From the outermost. `public` lifts those from further out than itself.
fn requirements(settings: &Settings, controller: &Options, route: &Options) -> Vec<Requirement> {
    let mut all = settings.requirements.clone();
    for level in [controller, route] {
        if level.public {
            all.clear();
        }
        all.extend(&level.requirements);
    }
    all
}

fn tail(style: TailStyle, plan: &Plan, pattern: &Pattern) -> Tail {
    if style == TailStyle::Pairs {
        return Tail::Pairs;
    }
    let open = plan.arguments().iter().filter(|binding| {
        let is_variable = pattern
            .variables
            .iter()
            .any(|name| binding.answers_to(name));
        binding.may_be_named()
            && !binding.takes_fields()
            && binding.sources.contains(&Source::Path)
            && !is_variable
    });
    Tail::Positional(open.map(|binding| binding.names[0].clone()).collect())
}
