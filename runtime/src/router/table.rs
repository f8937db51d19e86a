//! All routes of an `Api`, checked against each other and put in the order in which they match.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, OnceLock};

use actix_web::dev::ResourceDef;
use actix_web::http::Method;

use crate::describe::Limits;
use crate::route::{Mounted, Pattern, Route, Settings};

pub(crate) struct Table {
    pub settings: Arc<Settings>,
    /// In the order of declaration.
    pub routes: Vec<Arc<Route>>,
    /// In the order of matching.
    pub paths: Vec<Path>,
    pub problems: Vec<String>,
}

/// A pattern that leads to a route. One with a `tail` has two.
pub(crate) struct Path {
    pub route: usize,
    pub pattern: Pattern,
    /// It is the first of its name, which `url_for` finds.
    is_named: bool,
    definition: OnceLock<ResourceDef>,
}

impl Table {
    pub fn new(controllers: &[Arc<Mounted>], settings: &Arc<Settings>) -> Self {
        let mut problems = Vec::new();
        let extensions = Arc::new(settings.extensions.clone());
        let routes = controllers
            .iter()
            .flat_map(|controller| Route::all_of(controller, settings, &extensions, &mut problems));
        let routes: Vec<_> = routes.map(Arc::new).collect();
        let (mut paths, mut names) = (Vec::new(), HashSet::new());
        for (index, route) in routes.iter().enumerate() {
            let path = |pattern, is_named| Path {
                route: index,
                pattern,
                is_named,
                definition: OnceLock::new(),
            };
            paths.push(path(route.pattern.clone(), names.insert(&route.info.name)));
            paths.extend(
                route
                    .intake
                    .tail
                    .as_ref()
                    .map(|_| path(route.pattern.with_tail(), false)),
            );
        }
        // A guarded route goes first or it could never match, and so does HEAD before GET.
        paths.sort_by_cached_key(|path| {
            let route = &routes[path.route];
            (
                path.pattern.rank(),
                !route.is_guarded(),
                route.method != Method::HEAD,
            )
        });
        duplicates(&routes, &paths, &mut problems);
        if settings.service_endpoint.is_some() {
            super::endpoint::ambiguities(&routes, &mut problems);
        }
        if settings.limits.depth > Limits::DEEPEST {
            problems.push(format!("depth_limit cannot be above {}", Limits::DEEPEST));
        }
        if settings.extensions.precedence.is_empty() {
            problems.push("precedence must name a source".into());
        }
        let mut seen = HashSet::new();
        problems.retain(|problem| seen.insert(problem.clone()));
        Self {
            settings: Arc::clone(settings),
            routes,
            paths,
            problems,
        }
    }

    /// What actix matches a path by. Its regular expressions are compiled once for all workers.
    pub fn definition(&self, path: &Path, is_root: bool) -> ResourceDef {
        let text = &path.pattern.text;
        let mut definition = if is_root && text.is_empty() {
            ResourceDef::new("/")
        } else {
            path.definition
                .get_or_init(|| with_optional_slash(text))
                .clone()
        };
        self.name(path, &mut definition);
        definition
    }

    pub fn name(&self, path: &Path, definition: &mut ResourceDef) {
        if path.is_named {
            definition.set_name(&self.routes[path.route].info.name);
        }
    }
}

pub(super) fn with_optional_slash(pattern: &str) -> ResourceDef {
    if pattern.ends_with("}*") {
        ResourceDef::new(pattern)
    } else {
        ResourceDef::new([pattern.to_owned(), format!("{pattern}/")])
    }
}

fn duplicates(routes: &[Arc<Route>], paths: &[Path], problems: &mut Vec<String>) {
    let mut taken = HashMap::new();
    for path in paths.iter().filter(|path| !routes[path.route].is_guarded()) {
        let route = &routes[path.route];
        if let Some(first) = taken.insert((&route.method, &path.pattern.outline), route) {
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
