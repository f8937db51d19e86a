//! Builds a route from its attribute, its controller and the settings of its `Api`.

use std::sync::Arc;

use actix_web::http::{Method, StatusCode};

use super::extractors::LatePlans;
use super::origin::OriginCheck;
use super::pattern::Pattern;
use super::planner::Planner;
use super::raw_body::RawBody;
use super::route::{EarlyLimit, Exposure, Route};
use super::settings::Settings;
use crate::bind::{Binding, Plan, RouteContext, Takes};
use crate::describe::{Format, Limits, RouteInfo, Source};
use crate::request::{Customizations, ReadSettings, Tail, carries_body};
use crate::response::ReplyLayout;
use crate::route::spec::{
    Action, ErasedController, Options, Output, Requirement, RouteSpec, SharedInterceptor, TailStyle,
};

/// The three levels at which a route has settings. The nearest level that has a setting wins.
#[derive(Clone, Copy)]
pub(super) struct Levels<'l> {
    pub api: &'l Settings,
    pub controller: &'l ErasedController,
    pub route: &'l Options,
}

impl<'l> Levels<'l> {
    /// An option of the route, or else of its controller.
    fn nearest<T>(self, option: impl Fn(&'l Options) -> Option<T>) -> Option<T> {
        option(self.route).or_else(|| option(&self.controller.options))
    }

    /// Whether the route or its controller has a flag.
    fn any(self, flag: impl Fn(&Options) -> bool) -> bool {
        flag(self.route) || flag(&self.controller.options)
    }

    pub fn context(
        self,
        action: &Action,
        method: &Method,
        pattern: &'l Pattern,
        streams_body: bool,
    ) -> RouteContext<'l> {
        let is_open = self.any(|options| options.open);
        let of_api = self
            .api
            .commons
            .iter()
            .map(|common| (common.clone(), is_open));
        let of_controller = self
            .controller
            .commons
            .iter()
            .map(|common| (common.clone(), false));
        let is_body_taken = streams_body || action.arguments.iter().any(|spec| spec.argument.whole);
        let mut precedence = self.api.customizations.precedence.clone();
        precedence.retain(|source| !(is_body_taken && *source == Source::Body));
        RouteContext {
            precedence,
            is_strict: self
                .nearest(|options| options.strict)
                .unwrap_or(self.api.is_strict),
            variables: &pattern.variables,
            has_body: carries_body(method),
            has_tail: self.nearest(|options| options.tail).is_some(),
            home: if carries_body(method) && method != Method::DELETE {
                Source::Body
            } else {
                Source::Query
            },
            camel_case: self.controller.camel_case,
            escape_html: self.api.escape_html,
            general_path_only: self.api.general_path_only,
            commons: of_api.chain(of_controller).collect(),
            skip: [&self.route.skip[..], &self.controller.options.skip].concat(),
        }
    }

    /// The requirements, from the outermost. `public` lifts those from further out than itself.
    pub fn requirements(self) -> Vec<Requirement> {
        let mut all = self.api.requirements.clone();
        for level in [&self.controller.options, self.route] {
            if level.public {
                all.clear();
            }
            all.extend(&level.requirements);
        }
        all
    }

    /// The interceptors, from the outermost.
    fn interceptors(self) -> Vec<SharedInterceptor> {
        let levels = [
            &self.api.interceptors,
            &self.controller.options.interceptors,
            &self.route.interceptors,
        ];
        levels.into_iter().flatten().cloned().collect()
    }

    fn limits(self) -> Limits {
        let body = self.nearest(|options| options.body_limit);
        let upload = self.nearest(|options| options.upload_limit);
        let of_api = self.api.limits;
        Limits {
            body: body.unwrap_or(of_api.body),
            upload: upload.unwrap_or(of_api.upload),
            chosen: of_api.chosen || body.or(upload).is_some(),
            ..of_api
        }
    }

    fn layout(self, action: &Action, spec: &RouteSpec, problems: &mut Vec<String>) -> ReplyLayout {
        let outputs = action
            .outputs
            .iter()
            .filter_map(|output| match output.target {
                Output::Body(name) => Some(name),
                _ => None,
            });
        let envelope = self.nearest(|options| options.envelope.as_ref());
        ReplyLayout::new(
            envelope.unwrap_or(&self.api.envelope).clone(),
            self.api.catalogs.clone(),
            &spec.produces,
            spec.returns,
            &outputs.collect::<Vec<_>>(),
            spec.status
                .and_then(|status| StatusCode::from_u16(status).ok()),
            problems,
        )
    }
}

/// The route at `place` in its controller, for one HTTP method. Its mistakes are added to `problems`.
pub(super) fn route(
    method_name: &'static str,
    controller: &Arc<ErasedController>,
    place: (usize, usize),
    settings: &Arc<Settings>,
    customizations: &Arc<Customizations>,
    problems: &mut Vec<String>,
) -> Route {
    let action = &controller.actions[place.0];
    let spec = &action.routes[place.1];
    let levels = Levels {
        api: settings,
        controller,
        route: &spec.options,
    };
    let method = Method::from_bytes(method_name.as_bytes()).unwrap_or_default();
    let pattern = Pattern::join(&[&settings.prefix, controller.prefix, spec.path]);
    let (requirements, interceptors) = (levels.requirements(), levels.interceptors());
    let is_intercepted = !interceptors.is_empty();
    let plan = |streams_body, problems: &mut Vec<String>| {
        let context = levels.context(action, &method, &pattern, streams_body);
        Planner::new(&requirements, &context, problems).method(action, is_intercepted)
    };
    // Only a plan shows whether some function streams the body. If one does, no other argument has that source.
    let mut found = Vec::new();
    let (mut function, mut extractors) = plan(false, &mut found);
    let takes = |what| {
        let mut bindings = extractors
            .plans()
            .chain([&function.plan])
            .flat_map(|plan| &plan.bindings);
        bindings.any(|binding| binding.takes(what))
    };
    let (streams_body, is_socket) = (takes(Takes::Body), takes(Takes::Connection));
    if streams_body {
        found.clear();
        (function, extractors) = plan(true, &mut found);
    }
    problems.append(&mut found);
    let plans: Vec<_> = extractors.plans().chain([&function.plan]).collect();

    let consumes = levels.nearest(|options| Some(&options.consumes).filter(|all| !all.is_empty()));
    let decoded_if_known = |format: &Format| match *format {
        Format::Raw(name) if customizations.decoder(name).is_some() => Format::Decoded(name),
        format => format,
    };
    let read_settings = ReadSettings {
        limits: levels.limits(),
        consumes: consumes
            .into_iter()
            .flatten()
            .map(decoded_if_known)
            .collect(),
        needs_json: function.plan.whole_body.is_some(),
        tail: levels
            .nearest(|options| options.tail)
            .map(|style| tail(style, &function.plan, &pattern)),
        customizations: Arc::clone(customizations),
    };
    let filters = if levels.any(|options| options.open) {
        Vec::new()
    } else {
        settings.filters.clone()
    };
    let is_filtered = !(filters.is_empty() && settings.rewrites.is_empty());
    let exposure = exposure(&plans, settings, is_intercepted);
    let checks_origin =
        (settings.checks_origin || is_socket) && !levels.any(|options| options.any_origin);
    Route {
        info: Arc::new(RouteInfo {
            method: method_name,
            path: pattern.shown().into(),
            name: format!("{}.{}", controller.name, action.name),
            // It depends on the other routes, so the `Api` sets it.
            operation_id: String::new(),
            namespace: controller.namespace.unwrap_or("App"),
            controller: controller.name,
            action: action.name,
            requires: extractors.required_names(&function),
        }),
        layout: levels.layout(action, spec, problems),
        origin_check: if checks_origin {
            OriginCheck::of(&method, action)
        } else {
            OriginCheck::None
        },
        raw_body: RawBody::new(
            &plans,
            levels.nearest(|options| options.body_limit),
            settings.has_body_limit.then_some(settings.limits.body),
        ),
        early_limit: early_limit(&plans, read_settings.limits.chosen || is_filtered),
        compares_names: exposure != Exposure::None || has_shared_name(&plans),
        late_plans: LatePlans::default(),
        read_settings: Arc::new(read_settings),
        controller: Arc::clone(controller),
        settings: Arc::clone(settings),
        exposure,
        filters,
        interceptors,
        streams_body,
        method,
        pattern,
        place,
        function,
        extractors,
    }
}

fn any_binding(plans: &[&Plan], is_it: fn(&Binding) -> bool) -> bool {
    plans.iter().flat_map(|plan| &plan.bindings).any(is_it)
}

fn early_limit(plans: &[&Plan], limits_every_body: bool) -> EarlyLimit {
    if limits_every_body || any_binding(plans, Binding::is_params) {
        EarlyLimit::AnyBody
    } else if plans.iter().any(|plan| plan.reads_body()) {
        EarlyLimit::BindableBody
    } else {
        EarlyLimit::None
    }
}

fn exposure(plans: &[&Plan], settings: &Settings, is_intercepted: bool) -> Exposure {
    if settings.is_stand_in {
        Exposure::PlainHandler
    } else if is_intercepted || any_binding(plans, Binding::sees_request) {
        Exposure::Payload
    } else if any_binding(plans, Binding::is_params) {
        Exposure::Request
    } else {
        Exposure::None
    }
}

fn has_shared_name(plans: &[&Plan]) -> bool {
    plans.iter().enumerate().any(|(place, plan)| {
        let mut earlier = plans[..place].iter().flat_map(|plan| &plan.names);
        earlier.any(|one| plan.names.iter().any(|other| one.is_shared_with(other)))
    })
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
