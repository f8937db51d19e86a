//! The one way into a route other than its own path, for endpoints that find a route by its name.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::rc::Rc;

use actix_web::Error;
use actix_web::dev::{Path, ResourceDef, ServiceRequest, ServiceResponse};
use percent_encoding::{AsciiSet, utf8_percent_encode};

use super::Table;
use super::chain::Served;
use super::worker::{Guards, Worker};
use crate::assumptions::add_path_variable;
use crate::route::Dispatched;

/// A path of the `Api` that is no route, as one worker serves it.
pub(crate) struct Endpoint {
    /// Its whole pattern.
    pub pattern: String,
    /// The name of its actix resource.
    pub name: Option<&'static str>,
    pub serve: Rc<Serve>,
}

type Serve = dyn Fn(Rc<Entrance>, ServiceRequest) -> Served;

/// A route's path variables, each with its value as actix's `match_info` would have it.
pub(crate) type Variables = Vec<(&'static str, String)>;

/// The value of a path variable that stands for `text`.
pub(crate) fn variable_value(text: &str) -> String {
    // What actix leaves encoded in a variable.
    const KEPT: &AsciiSet = &AsciiSet::EMPTY.add(b'%').add(b'/').add(b'+');
    let encode = |letter: char| {
        if letter.is_ascii() {
            utf8_percent_encode(letter.encode_utf8(&mut [0; 4]), KEPT).to_string()
        } else {
            letter.into()
        }
    };
    text.chars().map(encode).collect()
}

/// Lets an endpoint enter one worker's routes, each behind its guards and its middleware.
pub(crate) struct Entrance {
    pub(super) worker: Rc<Worker>,
    guards: Rc<Guards>,
    /// The pattern of each route, which is compiled on first need.
    definitions: Vec<OnceCell<ResourceDef>>,
    /// One for each path of the table.
    #[cfg(feature = "mcp")]
    matchers: OnceCell<Vec<super::matcher::Matcher>>,
}

impl Entrance {
    pub(super) fn new(worker: Rc<Worker>, guards: Rc<Guards>) -> Self {
        Self {
            definitions: vec![OnceCell::new(); worker.table.routes.len()],
            #[cfg(feature = "mcp")]
            matchers: OnceCell::new(),
            worker,
            guards,
        }
    }

    pub fn table(&self) -> &Table {
        &self.worker.table
    }

    /// Whether the route has the request's HTTP method, and its guards let the request pass.
    pub fn takes(&self, route: usize, request: &ServiceRequest) -> bool {
        self.table().routes[route].answers(request.method())
            && self.guards.pass(route, &request.guard_ctx())
    }

    /// The route's path with these values, if matching that path would give the same values back.
    pub fn path(&self, route: usize, variables: &Variables) -> Option<Cow<'_, str>> {
        let pattern = &self.table().routes[route].pattern;
        if pattern.variables.is_empty() {
            return Some(Cow::Borrowed(&pattern.text));
        }
        let definition = self.definitions[route].get_or_init(|| ResourceDef::new(&pattern.text));
        let mut path = String::new();
        definition.resource_path_from_iter(&mut path, variables.iter().map(|(_, value)| value));
        // actix keeps the places of variables in 16 bits, which is enough for any URI.
        u16::try_from(path.len()).ok()?;
        let mut matched = Path::new(path.as_str());
        let fits = definition.capture_match_info(&mut matched)
            && variables
                .iter()
                .all(|(name, value)| matched.get(name) == Some(value));
        fits.then_some(path.into())
    }

    /// Whether every request with this path and the route's HTTP method goes to an earlier route.
    #[cfg(feature = "mcp")]
    pub fn is_shadowed(&self, route: usize, path: &str) -> bool {
        use super::{matcher::Matcher, table::Path, tree::with_optional_slash};

        let table = self.table();
        let matcher = |Path { pattern, .. }: &Path| {
            Matcher::new(&pattern.segments, || with_optional_slash(&pattern.text))
        };
        let matchers = self
            .matchers
            .get_or_init(|| table.paths.iter().map(matcher).collect());
        let mut earlier = table
            .paths
            .iter()
            .zip(matchers)
            .take_while(|(path, _)| path.route != route);
        earlier.any(|(other, matcher)| {
            let other = &table.routes[other.route];
            other.method == table.routes[route].method
                && !other.is_guarded()
                && matcher.matches(path)
        })
    }

    /// Sends a request that the route [`takes`](Self::takes) through its middleware and all of its steps.
    pub fn enter(
        &self,
        route: usize,
        mut request: ServiceRequest,
        variables: Variables,
        dispatched: Option<Dispatched>,
    ) -> impl Future<Output = Result<ServiceResponse, Error>> + use<> {
        for (name, value) in variables {
            add_path_variable(&mut request, name, value);
        }
        self.worker.call(route, request, dispatched)
    }

    /// Runs a route that is not in the table, and has no middleware, with the data of the `Api`.
    #[cfg(feature = "mcp")]
    pub async fn enter_unlisted(
        &self,
        route: crate::route::LocalRoute,
        mut request: ServiceRequest,
    ) -> Result<ServiceResponse, Error> {
        self.worker.add_data(&mut request);
        crate::route::serve(route, request, Dispatched::default()).await
    }
}
