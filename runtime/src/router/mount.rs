//! Registers an `Api` with actix.
//!
//! Each path is a real actix resource whose guard checks the method. So any other request falls
//! through to the app's other services, and `match_pattern` and `url_for` work as for any route.

use std::future::pending;
use std::rc::Rc;
use std::sync::Arc;

use actix_service::{fn_factory, fn_service};
use actix_web::dev::{AppService, ResourceDef, ResourceMap, ServiceRequest, ServiceResponse};
use actix_web::guard::{Guard, GuardContext, fn_guard};
use actix_web::{Error, HttpMessage};
use futures_util::FutureExt;
use futures_util::future::{LocalBoxFuture, Shared};

use super::endpoint::Endpoint;
use super::identity::NOWHERE;
use super::shortcut::Shortcut;
use super::table::{Path, Table, with_optional_slash};
use super::worker::{Guards, Worker};
use crate::route::{Pattern, Segment};

/// The routes whose paths matched a request that they did not take.
#[derive(Default)]
struct Missed(Vec<usize>);

pub(crate) fn register(table: Arc<Table>, config: &mut AppService) {
    let (settings, is_root) = (&table.settings, config.is_root());
    let guards = Rc::new(Guards::new(&table));
    let mut mount = Mount {
        config,
        worker: Worker::new(Arc::clone(&table)).boxed_local().shared(),
    };

    if let Some(path) = &settings.service_endpoint {
        let pattern = Pattern::join(&[&settings.prefix, path]);
        let endpoint = Rc::new(Endpoint::new(&table, &pattern, Rc::clone(&guards)));
        let definition = if is_root && pattern.text.is_empty() {
            ResourceDef::new("/")
        } else {
            with_optional_slash(&pattern.text)
        };
        mount.add(
            definition,
            |_| true,
            move |worker, request| Rc::clone(&endpoint).serve(Rc::clone(worker), request),
        );
    }
    if !settings.general_path_only {
        mount.add_exact_paths(&table, is_root);
    }
    // A guard sees only the whole path, so in a scope it cannot tell which part is ours.
    let shortcut = (is_root && !settings.general_path_only).then(|| Rc::new(Shortcut::new(&table)));
    if let Some(shortcut) = &shortcut {
        let (chooser, follower) = (Rc::clone(shortcut), Rc::clone(shortcut));
        mount.add_for_any_path(
            move |request| chooser.choose(request.head()),
            move |worker, request| follower.follow(worker, request),
            (ResourceDef::new(""), shortcut.identities.tree(&table)),
        );
    }
    for path in &table.paths {
        let (index, route, guards) = (
            path.route,
            Arc::clone(&table.routes[path.route]),
            Rc::clone(&guards),
        );
        let takes = move |request: &GuardContext<'_>| {
            let takes = route.answers(&request.head().method) && guards.pass(index, request);
            if !takes {
                request
                    .req_data_mut()
                    .get_or_insert_with(Missed::default)
                    .0
                    .push(index);
            }
            takes
        };
        mount.add(
            table.definition(path, is_root),
            takes,
            move |worker, request| {
                request.extensions_mut().remove::<Missed>();
                worker.call(index, request)
            },
        );
    }
    mount.add_for_any_path(
        |request| request.req_data().contains::<Missed>(),
        |worker, request| {
            let missed = request
                .extensions_mut()
                .remove::<Missed>()
                .unwrap_or_default();
            worker.miss(&missed.0, request)
        },
        (
            ResourceDef::new(NOWHERE),
            Rc::new(ResourceMap::new(ResourceDef::new(NOWHERE))),
        ),
    );
    if let Some(shortcut) = shortcut {
        shortcut.identities.register_routers(config);
    }
}

struct Mount<'c> {
    config: &'c mut AppService,
    /// Middleware is built asynchronously, once for all the services of this mount.
    worker: Shared<LocalBoxFuture<'static, Result<Rc<Worker>, ()>>>,
}

/// Answers a request that a resource has taken.
trait Serve<R>: Fn(&Rc<Worker>, ServiceRequest) -> R + Clone + 'static {}

impl<F: Fn(&Rc<Worker>, ServiceRequest) -> R + Clone + 'static, R> Serve<R> for F {}

impl Mount<'_> {
    /// actix tries a few exact paths in less time than it takes to reach the trie: all of a very
    /// small API's, or else the literal ones, which outrank every other.
    fn add_exact_paths(&mut self, table: &Table, is_root: bool) {
        let is_plain = |path: &Path| {
            path.pattern
                .segments
                .iter()
                .all(|segment| matches!(segment, Segment::Literal(_) | Segment::Variable(_)))
        };
        let is_small = table.paths.len() <= 3 && table.paths.iter().all(is_plain);
        let exact: Vec<_> = table
            .paths
            .iter()
            .filter(|path| is_small || path.pattern.variables.is_empty())
            .collect();
        let is_guarded = exact
            .iter()
            .any(|path| table.routes[path.route].is_guarded());
        for path in exact.iter().filter(|_| exact.len() <= 8 && !is_guarded) {
            let (index, route) = (path.route, Arc::clone(&table.routes[path.route]));
            let mut definition = ResourceDef::new(if is_root {
                path.pattern.shown()
            } else {
                &path.pattern.text
            });
            table.name(path, &mut definition);
            self.add(
                definition,
                move |request| route.answers(&request.head().method),
                move |worker, request| worker.call(index, request),
            );
        }
    }

    fn add<R: Future<Output = Result<ServiceResponse, Error>> + 'static>(
        &mut self,
        definition: ResourceDef,
        takes: impl Fn(&GuardContext<'_>) -> bool + 'static,
        serve: impl Serve<R>,
    ) {
        let worker = self.worker.clone();
        let factory = fn_factory(move || {
            let (worker, serve) = (worker.clone(), serve.clone());
            async move {
                worker
                    .await
                    .map(|worker| fn_service(move |request| serve(&worker, request)))
            }
        });
        self.config.register_service(
            definition,
            Some(vec![Box::new(fn_guard(takes))]),
            factory,
            None,
        );
    }

    /// Adds a service that only its guard selects, and that `match_pattern` does not know.
    ///
    /// Any pattern that actix lists would hide later services from `match_pattern`. It leaves out
    /// one that does not start with a slash, but gives it the id of the next. So a container that
    /// matches nothing follows: a request that names no path in it is looked up by its own path.
    fn add_for_any_path<R: Future<Output = Result<ServiceResponse, Error>> + 'static>(
        &mut self,
        takes: impl Fn(&GuardContext<'_>) -> bool + 'static,
        serve: impl Serve<R>,
        (definition, container): (ResourceDef, Rc<ResourceMap>),
    ) {
        self.add(ResourceDef::prefix("{_:}"), takes, serve);
        let never: Box<dyn Guard> = Box::new(fn_guard(|_| false));
        let unreachable = fn_service(|_| pending::<Result<ServiceResponse, Error>>());
        self.config
            .register_service(definition, Some(vec![never]), unreachable, Some(container));
    }
}
