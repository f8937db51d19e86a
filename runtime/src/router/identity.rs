//! Tells actix which route a request took through the trie, so that `match_pattern` and
//! `match_name` are exact, and need no search.
//!
//! actix notes the id of each resource that its routers choose, and offers no other way to note
//! one. So the paths are listed in a tree that matches nothing, and a request is sent through one
//! tiny router for each level of it, whose only resource has the wanted id.

use std::cell::{Cell, OnceCell};
use std::future::{Ready, pending, ready};
use std::rc::Rc;

use actix_service::{Service, Transform, fn_service};
use actix_web::dev::{
    AppService, HttpServiceFactory, ResourceDef, ResourceMap, ServiceRequest, ServiceResponse,
};
use actix_web::{Error, guard, web};

use super::table::Table;
use super::worker::Served;

/// How many children a node of the tree has.
const WIDTH: usize = 32;

/// No path has a space or a question mark before it is decoded.
pub(super) const NOWHERE: &str = "/ ?";

type Router =
    dyn Service<ServiceRequest, Response = ServiceResponse, Error = Error, Future = Served>;

pub(super) struct Identities {
    /// The router that notes each id.
    routers: Vec<OnceCell<Rc<Router>>>,
    /// How many paths are under one child of the tree's root.
    span: usize,
    /// Where a router's resource hands the request back, which it does at once.
    returned: Rc<Cell<Option<ServiceRequest>>>,
}

impl Identities {
    pub fn new(paths: usize) -> Rc<Self> {
        let mut span = 1;
        while span * WIDTH < paths {
            span *= WIDTH;
        }
        let routers = (0..paths.min(WIDTH)).map(|_| OnceCell::new()).collect();
        Rc::new(Self {
            routers,
            span,
            returned: Rc::default(),
        })
    }

    /// The tree of all paths. Its own pattern is empty, which adds nothing to theirs.
    pub fn tree(&self, table: &Table) -> Rc<ResourceMap> {
        fn node(definitions: &mut [ResourceDef], span: usize) -> Rc<ResourceMap> {
            let mut map = ResourceMap::new(ResourceDef::new(""));
            for part in definitions.chunks_mut(span) {
                match span {
                    1 => map.add(&mut part[0], None),
                    _ => map.add(&mut ResourceDef::new(""), Some(node(part, span / WIDTH))),
                }
            }
            Rc::new(map)
        }
        let mut definitions: Vec<_> = table
            .paths
            .iter()
            .map(|path| table.definition(path, true))
            .collect();
        node(&mut definitions, self.span)
    }

    /// A scope is the only router that can be had, and middleware the only way to get hold of it.
    pub fn register_routers(self: &Rc<Self>, config: &mut AppService) {
        for id in 0..self.routers.len() {
            // These take up the ids before the wanted one, without being tried.
            let fill = |config: &mut web::ServiceConfig| {
                (0..id).for_each(|_| _ = config.external_resource(NOWHERE, NOWHERE))
            };
            // A client can spell any path with escapes, so only the guard keeps requests out.
            let scope = web::scope(NOWHERE)
                .guard(guard::fn_guard(|_| false))
                .configure(fill)
                .service(HandBack(Rc::clone(&self.returned)));
            scope.wrap(Keep(Rc::clone(self), id)).register(config);
        }
    }

    /// Notes the ids that lead to `path`. If a router kept the request, the error is its answer.
    #[inline]
    pub fn note(&self, path: usize, mut request: ServiceRequest) -> Result<ServiceRequest, Served> {
        let mut span = self.span;
        while let Some(router) = path
            .checked_div(span)
            .and_then(|place| self.routers[place % WIDTH].get())
        {
            let answer = router.call(request);
            request = self.returned.take().ok_or(answer)?;
            span /= WIDTH;
        }
        Ok(request)
    }
}

/// The only resource of a router.
struct HandBack(Rc<Cell<Option<ServiceRequest>>>);

impl HttpServiceFactory for HandBack {
    fn register(self, config: &mut AppService) {
        let hand_back = move |request| {
            self.0.set(Some(request));
            pending::<Result<ServiceResponse, Error>>()
        };
        config.register_service(ResourceDef::prefix(""), None, fn_service(hand_back), None);
    }
}

/// Middleware that keeps the router that it is given.
struct Keep(Rc<Identities>, usize);

impl<S> Transform<S, ServiceRequest> for Keep
where
    S: Service<ServiceRequest, Response = ServiceResponse, Error = Error, Future = Served>
        + 'static,
{
    type Response = ServiceResponse;
    type Error = Error;
    type Transform = Rc<S>;
    type InitError = ();
    type Future = Ready<Result<Rc<S>, ()>>;

    fn new_transform(&self, router: S) -> Self::Future {
        let router = Rc::new(router);
        self.0.routers[self.1].get_or_init(|| router.clone());
        ready(Ok(router))
    }
}
