//! Registers an `Api` with actix.
//!
//! Each path is a real actix resource whose guard checks the method. So any other request falls
//! through to the app's other services, and `match_pattern` and `url_for` work as for any route.

use std::rc::Rc;
use std::sync::Arc;

use actix_service::{fn_factory, fn_service};
use actix_web::HttpMessage;
use actix_web::dev::{AppService, HttpServiceFactory, ResourceDef, ResourceMap, ServiceRequest};
use actix_web::guard::{GuardContext, fn_guard};
use futures_util::FutureExt;
use futures_util::future::{LocalBoxFuture, Shared};

use super::Api;
use super::endpoint::Endpoint;
use super::shortcut::Shortcut;
use super::table::with_optional_slash;
use super::worker::{Guards, Served, Worker};
use crate::route::Pattern;

/// The routes whose paths matched a request that they did not take.
#[derive(Default)]
struct Missed(Vec<usize>);

impl HttpServiceFactory for Api {
    /// # Panics
    /// If [`Api::check`] fails.
    fn register(self, config: &mut AppService) {
        let table = Arc::clone(self.checked_table());
        #[cfg(feature = "docs-ui")]
        self.register_docs(config);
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
                move |worker, request| {
                    Box::pin(Rc::clone(&endpoint).serve(Rc::clone(worker), request))
                },
            );
        }
        // A guard sees only the whole path, so in a scope it cannot tell which part is ours.
        if is_root && !settings.general_path_only {
            let shortcut = Rc::new(Shortcut::new(&table));
            let taken = Rc::clone(&shortcut);
            mount.add_for_any_path(
                move |request| shortcut.choose(request.head()),
                move |worker, request| taken.follow(worker, request),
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
        );
    }
}

struct Mount<'c> {
    config: &'c mut AppService,
    /// Middleware is built asynchronously, once for all the services of this mount.
    worker: Shared<LocalBoxFuture<'static, Result<Rc<Worker>, ()>>>,
}

impl Mount<'_> {
    fn add(
        &mut self,
        definition: ResourceDef,
        takes: impl Fn(&GuardContext<'_>) -> bool + 'static,
        serve: impl Fn(&Rc<Worker>, ServiceRequest) -> Served + Clone + 'static,
    ) {
        self.register(definition, takes, serve, None);
    }

    /// Adds a service that only its guard selects, and that `match_pattern` does not know.
    ///
    /// Any pattern that actix lists would hide later services from `match_pattern`. It leaves out
    /// one that does not start with a slash, but gives it the id of the next, so an empty
    /// container follows. That sends `match_pattern` to look the path up among the real resources.
    fn add_for_any_path(
        &mut self,
        takes: impl Fn(&GuardContext<'_>) -> bool + 'static,
        serve: impl Fn(&Rc<Worker>, ServiceRequest) -> Served + Clone + 'static,
    ) {
        self.add(ResourceDef::prefix("{_:}"), takes, serve.clone());
        let nowhere = ResourceDef::new("/ ?");
        self.register(
            nowhere.clone(),
            |_| false,
            serve,
            Some(Rc::new(ResourceMap::new(nowhere))),
        );
    }

    fn register(
        &mut self,
        definition: ResourceDef,
        takes: impl Fn(&GuardContext<'_>) -> bool + 'static,
        serve: impl Fn(&Rc<Worker>, ServiceRequest) -> Served + Clone + 'static,
        nested: Option<Rc<ResourceMap>>,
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
            nested,
        );
    }
}
