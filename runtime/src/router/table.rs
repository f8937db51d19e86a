//! All routes of an `Api`, and their paths in the order in which they match.

use std::collections::HashSet;
use std::sync::Arc;

use actix_web::http::Method;

use crate::route::{Pattern, Route, Settings};

pub(crate) struct Table {
    pub settings: Arc<Settings>,
    /// In the order of declaration.
    pub routes: Vec<Arc<Route>>,
    /// In the order of matching.
    pub paths: Vec<Path>,
}

/// A pattern that leads to a route. A route with a `tail` has two.
pub(crate) struct Path {
    /// The route's place in the table.
    pub route: usize,
    pub pattern: Pattern,
    /// It is the first of its name, and so the one that `url_for` gives.
    pub is_canonical: bool,
}

impl Table {
    pub fn new(routes: Vec<Arc<Route>>, settings: Arc<Settings>) -> Self {
        let mut paths = Vec::new();
        let mut names = HashSet::new();
        for (index, route) in routes.iter().enumerate() {
            paths.push(Path {
                route: index,
                pattern: route.pattern.clone(),
                is_canonical: names.insert(&route.info.name),
            });
            if route.read_settings.tail.is_some() {
                paths.push(Path {
                    route: index,
                    pattern: route.pattern.with_tail(),
                    is_canonical: false,
                });
            }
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
        Self {
            settings,
            routes,
            paths,
        }
    }

    /// The route that the path at this place leads to.
    pub fn route_of(&self, path: usize) -> &Arc<Route> {
        &self.routes[self.paths[path].route]
    }
}
