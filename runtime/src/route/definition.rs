//! Everything about one HTTP method and path, settled at mount.

use std::sync::Arc;

use actix_web::http::{Method, StatusCode};

use super::extractor::{Extractors, Requirement};
use super::spec::{Action, ErasedController, Options, Output, RouteSpec, TailStyle};
use super::{Pattern, Settings, check, inspect};
use crate::bind::{Binding, Plan, RouteContext};
use crate::describe::{Limits, RouteInfo, Source};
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
    pub plan: Plan,
    pub extractors: Extractors,
    pub layout: Layout,
    pub is_open: bool,
    /// It has rewrites or filters.
    pub is_filtered: bool,
    /// `Call::screen` has something to do.
    pub is_screened: bool,
    /// Rewrites, filters or an argument get `Params`.
    pub shows_params: bool,
    /// The method or an extractor may be bound from the body.
    pub reads_body: bool,
    /// A hand-written extractor may read the body too.
    pub replays_body: bool,
    /// The app's code gets the request, and so may run extractors itself.
    pub shows_request: bool,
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
                        &|stage| action.start(stage),
                        &route.plan.bindings,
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
        let is_open = own.open || outer.open;
        let commons = settings
            .commons
            .iter()
            .map(|common| (common.clone(), is_open));
        let context = RouteContext {
            precedence: &customizations.precedence,
            variables: &pattern.variables,
            has_body: carries_body(&method),
            has_tail: own.tail.or(outer.tail).is_some(),
            home: if carries_body(&method) && method != Method::DELETE {
                Source::Body
            } else {
                Source::Query
            },
            camel_case: controller.camel_case,
            escape_html: settings.escape_html,
            general_path_only: settings.general_path_only,
            commons: commons
                .chain(
                    controller
                        .commons
                        .iter()
                        .map(|common| (common.clone(), false)),
                )
                .collect(),
            skip: &[&own.skip[..], &outer.skip].concat(),
        };
        let mut plan = Plan::new(
            action
                .arguments
                .iter()
                .cloned()
                .zip(inspect::types(&|stage| action.start(stage)))
                .collect(),
            &context,
        );
        let extractors = Extractors::new(
            &mut plan,
            &requirements(settings, outer, own),
            &context,
            problems,
        );
        let plans = || extractors.all.iter().map(|own| &own.plan).chain([&plan]);
        let is_filtered =
            !settings.rewrites.is_empty() || !(is_open || settings.filters.is_empty());
        let shows_params = is_filtered || plans().any(|plan| plan.takes_params);
        let replays_body = plans()
            .flat_map(|plan| &plan.bindings)
            .any(Binding::sees_request);
        let reads_body = plans().any(Plan::reads_body);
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
                .map(|style| tail(style, &plan, &pattern)),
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
        Self {
            info: Arc::new(RouteInfo {
                method: method_name,
                path: pattern.shown().into(),
                name: format!("{}.{}", controller.name, action.name),
                namespace: controller.namespace.unwrap_or("App"),
                controller: controller.name,
                action: action.name,
                requires: extractors.required_names(),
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
            shows_request: shows_params || replays_body,
            is_screened: shows_params || replays_body || extractors.guard_access(),
            read_settings: Arc::new(read_settings),
            controller: Arc::clone(controller),
            settings: Arc::clone(settings),
            method,
            pattern,
            place,
            plan,
            extractors,
            is_open,
            is_filtered,
            shows_params,
            reads_body,
            replays_body,
        }
    }

    /// The plans of its extractors, and of its method.
    pub fn plans(&self) -> impl Iterator<Item = &Plan> {
        let of_extractors = self.extractors.all.iter().map(|own| &own.plan);
        of_extractors.chain([&self.plan])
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
