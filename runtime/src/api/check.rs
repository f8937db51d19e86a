//! Plans every route, and finds the mistakes that only the whole `Api` shows.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::extension::{Endpoints, Extension};
use super::operation_ids;
use crate::describe::Limits;
use crate::request::trusted_origin_problem;
use crate::route::{ErasedController, Pattern, Settings, routes_of};
use crate::router::{Table, Trees, service_key};

/// What is made of an `Api` once, for all the workers that mount it.
pub(super) struct Checked {
    pub table: Arc<Table>,
    pub problems: Vec<String>,
    pub trees: Trees,
    pub endpoints: Vec<Box<Endpoints>>,
}

impl Checked {
    pub fn new(
        controllers: &[Arc<ErasedController>],
        settings: &Arc<Settings>,
        extensions: &[Arc<Extension>],
    ) -> Self {
        let mut problems = Vec::new();
        let customizations = Arc::new(settings.customizations.clone());
        let mut routes: Vec<_> = controllers
            .iter()
            .flat_map(|controller| routes_of(controller, settings, &customizations, &mut problems))
            .collect();
        operation_ids::assign(&mut routes);
        let routes = routes.into_iter().map(Arc::new).collect();
        let table = Table::new(routes, Arc::clone(settings));
        duplicate_routes(&table, &mut problems);
        if let Some(path) = &settings.service_endpoint {
            let flaw = Pattern::join(&[&settings.prefix, path]).flaw();
            problems.extend(flaw.map(|flaw| format!("the path of the service endpoint {flaw}")));
            duplicate_services(&table, &mut problems);
        }
        if settings.limits.depth > Limits::DEEPEST {
            problems.push(format!("depth_limit cannot be above {}", Limits::DEEPEST));
        }
        if settings.customizations.precedence.is_empty() {
            problems.push("precedence must name a source".into());
        }
        let origins = settings.trusted_origins.iter();
        problems.extend(origins.filter_map(|origin| trusted_origin_problem(origin)));
        let endpoints = extensions
            .iter()
            .map(|plan| plan(&table, &mut problems))
            .collect();
        let mut seen = HashSet::new();
        problems.retain(|problem| seen.insert(problem.clone()));
        Self {
            table: Arc::new(table),
            problems,
            trees: Trees::default(),
            endpoints,
        }
    }
}

fn duplicate_routes(table: &Table, problems: &mut Vec<String>) {
    let mut taken = HashMap::new();
    for path in &table.paths {
        let route = &table.routes[path.route];
        if !route.is_guarded()
            && let Some(first) = taken.insert((&route.method, &path.pattern.outline), route)
        {
            problems.push(format!(
                "{} and {} both serve {} {}; change a path, or give one a `guard`",
                first.rust_name(),
                route.rust_name(),
                route.method,
                route.pattern.shown()
            ));
        }
    }
}

fn duplicate_services(table: &Table, problems: &mut Vec<String>) {
    let mut services = HashMap::new();
    for route in table.routes.iter().filter(|route| !route.streams_body) {
        let first = *services.entry(service_key(route)).or_insert(route);
        if !std::ptr::eq(first.action(), route.action()) {
            problems.push(format!(
                "{} and {} are both the service {}; give a controller a `name` or a `namespace`",
                first.rust_name(),
                route.rust_name(),
                route.info.name
            ));
        }
    }
}
