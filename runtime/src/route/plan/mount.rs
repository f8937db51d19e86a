//! The ways to get a plan: for the routes of a controller, and for an extractor that turns up only in a request.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use actix_web::http::Method;

use super::build::{self, Levels};
use super::check;
use super::extractors::Extractors;
use super::function::Need;
use super::planner::Planner;
use super::route::{Exposure, Route};
use super::settings::Settings;
use crate::bind::Binding;
use crate::request::{Customizations, carries_body};
use crate::route::spec::{ErasedController, Requirement, RouteSpec, Stop};

/// Every route of a controller. Their mistakes are added to `problems`.
pub(crate) fn routes_of(
    controller: &Arc<ErasedController>,
    settings: &Arc<Settings>,
    customizations: &Arc<Customizations>,
    problems: &mut Vec<String>,
) -> Vec<Route> {
    let mut routes = Vec::new();
    for (action_at, action) in controller.actions.iter().enumerate() {
        for (route_at, spec) in action.routes.iter().enumerate() {
            for method in spec.methods {
                let (place, mut found) = ((action_at, route_at), Vec::new());
                let route = build::route(
                    method,
                    controller,
                    place,
                    settings,
                    customizations,
                    &mut found,
                );
                check::route(&route, &mut found);
                let name = route.rust_name();
                problems.extend(found.iter().map(|problem| format!("{name}: {problem}")));
                routes.push(route);
            }
        }
    }
    routes
}

/// The plan of an extractor that `from_request` or an interceptor has reached in `route`, or a list of its mistakes.
pub(crate) fn plan_late<'r>(
    route: &'r Route,
    wanted: &Requirement,
    need: Need,
) -> Result<&'r Extractors, &'r str> {
    route.late_plans.get_or_plan((wanted.id, need), &|| {
        let levels = Levels {
            api: &route.settings,
            controller: &route.controller,
            route: &route.spec().options,
        };
        let (requirements, context) = (
            levels.requirements(),
            levels.context(
                route.action(),
                &route.method,
                &route.pattern,
                route.streams_body,
            ),
        );
        let mut problems = Vec::new();
        let extractors = Planner::new(&requirements, &context, &mut problems).late_extractor(
            wanted,
            need,
            &route.plans().collect::<Vec<_>>(),
        );
        check::late_extractors(route, &extractors, &mut problems);
        let mut subject = route.rust_name();
        if route.exposure == Exposure::PlainHandler {
            subject = "this extractor needs an `Api`".into();
            if extractors
                .plans()
                .flat_map(|plan| &plan.bindings)
                .any(Binding::is_params)
            {
                problems.push("`Params` has no value".into());
            }
        }
        if problems.is_empty() {
            Ok(extractors)
        } else {
            Err(format!("{subject}: {}", problems.join("; ")))
        }
    })
}

/// A route with the default settings that stands in for a plain actix handler. It has the same kind of HTTP
/// method, and the same path `variables`.
pub(crate) fn stand_in(method: &Method, mut variables: Vec<&str>) -> Option<Arc<Route>> {
    /// The kind of HTTP method, and a pattern with the variables.
    type Key = (&'static [&'static str], String);
    /// There is one route for each set of variables among the app's plain routes, so they are few.
    static ROUTES: Mutex<BTreeMap<Key, Option<Arc<Route>>>> = Mutex::new(BTreeMap::new());

    let method: &[&str] = match *method {
        Method::DELETE => &["DELETE"],
        _ if carries_body(method) => &["POST"],
        _ => &["GET"],
    };
    variables.sort_unstable();
    variables.dedup();
    let pattern: String = variables
        .iter()
        .flat_map(|name| ["/{", name, "}"])
        .collect();
    let mut routes = ROUTES.lock().unwrap_or_else(PoisonError::into_inner);
    let route = routes
        .entry((method, pattern))
        .or_insert_with_key(|(_, pattern)| {
            let controller = ErasedController::of((), |controller| {
                controller.named("", "", pattern.clone().leak());
                let never_called = controller.action("handler", |_, _| Err(Stop::Inspected));
                never_called.route(RouteSpec::new(method, ""));
            });
            let settings = Arc::new(Settings {
                is_stand_in: true,
                ..Settings::default()
            });
            let mut routes = routes_of(
                &Arc::new(controller),
                &settings,
                &Arc::default(),
                &mut Vec::new(),
            );
            routes.pop().map(Arc::new)
        });
    route.clone()
}
