//! Registers a tree with one worker's app.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use actix_service::{Service, ServiceFactory, fn_factory, fn_service};
use actix_web::dev::{
    AppService, HttpServiceFactory, ResourceDef, ServiceRequest, ServiceResponse,
};
use actix_web::guard::{GuardContext, fn_guard};
use actix_web::{Error, web};
use futures_util::FutureExt;
use futures_util::future::{LocalBoxFuture, Shared};

use super::Table;
use super::chain::Served;
use super::claim::{Claim, Enclosing};
use super::entrance::{Endpoint, Entrance};
use super::layout::Layout;
use super::miss::{self, Matched};
use super::services;
use super::tree::{Node, Scope, Tree, Trees, with_optional_slash};
use super::worker::{Guards, Worker};
use crate::route::Segment;

/// `endpoints` are those of the modules above the core.
pub(crate) fn register(
    table: &Arc<Table>,
    trees: &Trees,
    endpoints: Vec<Endpoint>,
    config: &mut AppService,
) {
    let tree = trees.get(table, Layout::choose(table, config));
    let worker = Worker::new(Arc::clone(table), config.default_service());
    let mount = Rc::new(Mount {
        table: Arc::clone(table),
        tree: Arc::clone(tree),
        guards: Rc::new(Guards::new(table)),
        worker: worker.boxed_local().shared(),
        is_root: config.is_root(),
    });
    for endpoint in services::endpoint(table).into_iter().chain(endpoints) {
        mount.add_endpoint(endpoint, config);
    }

    let is_scope = |node: &Node| matches!(node, Node::Scope(_));
    let after_scopes = tree.nodes.iter().rposition(is_scope).map(|last| last + 1);
    let first_rival = after_scopes.filter(|first| *first < tree.nodes.len());
    let enclosing = Rc::new(Enclosing::default());
    for (place, node) in tree.nodes.iter().enumerate() {
        let Node::Scope(scope) = node else {
            mount.service(node, 0).register(config);
            continue;
        };
        let mut outermost = mount.scope(scope, 0).guard(Claim {
            table: Arc::clone(table),
            tree: Arc::clone(tree),
            guards: Rc::clone(&mount.guards),
            place,
            first_rival,
            enclosing: Rc::clone(&enclosing),
        });
        if !mount.is_root
            && let Some(map) = enclosing.map_for(&scope.segments)
        {
            let fallback = mount.fallback(scope.segments.len(), None);
            outermost = outermost.service(Registration::new(move |config| {
                config.register_service(ResourceDef::prefix(""), None, fallback, Some(map));
            }));
        }
        outermost.register(config);
    }
}

/// What the services of one mount share on one worker.
struct Mount {
    table: Arc<Table>,
    tree: Arc<Tree>,
    guards: Rc<Guards>,
    /// Middleware is built asynchronously, and only once.
    worker: Shared<LocalBoxFuture<'static, Result<Rc<Worker>, ()>>>,
    is_root: bool,
}

/// What actix takes as a service.
trait Factory:
    ServiceFactory<
        ServiceRequest,
        Config = (),
        Response = ServiceResponse,
        Error = Error,
        InitError = (),
    > + 'static
{
}

impl<F> Factory for F where
    F: ServiceFactory<
            ServiceRequest,
            Config = (),
            Response = ServiceResponse,
            Error = Error,
            InitError = (),
        > + 'static
{
}

impl Mount {
    fn add_endpoint(&self, endpoint: Endpoint, config: &mut AppService) {
        let (guards, entrance) = (Rc::clone(&self.guards), Rc::new(OnceCell::new()));
        let serve = move |worker: &Rc<Worker>, request| {
            let entrance = entrance
                .get_or_init(|| Rc::new(Entrance::new(Rc::clone(worker), Rc::clone(&guards))));
            (endpoint.serve)(Rc::clone(entrance), request)
        };
        // The usual request has no trailing slash, and so needs no regular expression.
        for definition in [
            ResourceDef::new(&endpoint.pattern),
            with_optional_slash(&endpoint.pattern),
        ] {
            let mut definition = self.placed(&definition, 0);
            if let Some(name) = endpoint.name {
                definition.set_name(name);
            }
            config.register_service(definition, None, self.factory(serve.clone()), None);
        }
    }

    /// `depth` is the number of segments in our scopes around the node.
    fn service(&self, node: &Node, depth: usize) -> Registration {
        match node {
            Node::Scope(scope) => {
                let scope = self.scope(scope, depth);
                Registration::new(|config| scope.register(config))
            }
            Node::Route {
                path, definition, ..
            } => self.route(*path, self.placed(definition, depth)),
            Node::Fallback {
                definition,
                named_after,
            } => {
                let fallback = self.fallback(depth, Some(definition.clone()));
                let mut definition = self.placed(definition, depth);
                if let Some(path) = named_after {
                    definition.set_name(&self.table.route_of(*path).info.name);
                }
                Registration::new(|config| {
                    config.register_service(definition, None, fallback, None)
                })
            }
        }
    }

    fn scope(&self, scope: &Scope, depth: usize) -> actix_web::Scope {
        let depth = depth + scope.segments.len();
        let empty = web::scope(&Segment::join(&scope.segments));
        let services = scope.nodes.iter().map(|node| self.service(node, depth));
        services
            .fold(empty, actix_web::Scope::service)
            .default_service(self.fallback(depth, None))
    }

    fn route(&self, path: usize, mut definition: ResourceDef) -> Registration {
        let index = self.table.paths[path].route;
        let route = Arc::clone(&self.table.routes[index]);
        definition.set_name(&route.info.name);
        let guards = Rc::clone(&self.guards);
        let takes = fn_guard(move |request: &GuardContext<'_>| {
            route.answers(&request.head().method) && guards.pass(index, request)
        });
        let factory = self.factory(move |worker, request| worker.call(index, request, None));
        Registration::new(|config| {
            config.register_service(definition, Some(vec![Box::new(takes)]), factory, None);
        })
    }

    fn fallback(&self, depth: usize, definition: Option<ResourceDef>) -> impl Factory + use<> {
        let matched = Matched { depth, definition };
        let tree = Arc::clone(&self.tree);
        self.factory(move |worker, request| -> Served {
            let routes = matched.routes(&worker.table, &tree, &request);
            if routes.is_empty() {
                // Middleware has changed the URI apart from `match_info`, and so misled the guard.
                return worker.default_service.call(request);
            }
            miss::answer(worker, &routes, request)
        })
    }

    /// A service that waits for the worker, and then answers with `serve`.
    fn factory<F, R>(&self, serve: F) -> impl Factory + use<F, R>
    where
        F: Fn(&Rc<Worker>, ServiceRequest) -> R + Clone + 'static,
        R: Future<Output = Result<ServiceResponse, Error>> + 'static,
    {
        let worker = self.worker.clone();
        fn_factory(move || {
            let serve = serve.clone();
            let ready = move |worker| fn_service(move |request| serve(&worker, request));
            worker.clone().map(|worker| worker.map(ready))
        })
    }

    /// No path is empty, so at the app's root the empty pattern is `/`, as it is for actix's own.
    fn placed(&self, definition: &ResourceDef, depth: usize) -> ResourceDef {
        if self.is_root && depth == 0 && definition.pattern() == Some("") {
            ResourceDef::new("/")
        } else {
            definition.clone()
        }
    }
}

/// Lets a scope hold services that need `AppService::register_service`.
struct Registration(Box<dyn FnOnce(&mut AppService)>);

impl Registration {
    fn new(register: impl FnOnce(&mut AppService) + 'static) -> Self {
        Self(Box::new(register))
    }
}

impl HttpServiceFactory for Registration {
    fn register(self, config: &mut AppService) {
        self.0(config);
    }
}
