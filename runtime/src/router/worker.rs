//! One worker's guards and middleware, and the ways into a route.

use std::rc::Rc;
use std::sync::Arc;

use actix_service::ServiceFactory;
use actix_service::boxed::BoxServiceFactory;
use actix_web::dev::{Extensions, ServiceRequest, ServiceResponse};
use actix_web::guard::{Guard, GuardContext};
use actix_web::http::header::HeaderValue;
use actix_web::{Error, HttpMessage};
use futures_util::future::Either;

use super::Table;
use super::chain::{self, Chain, Served};
use crate::request::payload_config;
use crate::route::{Dispatched, HttpService, LocalRoute, Route, serve};

type HttpFactory = BoxServiceFactory<(), ServiceRequest, ServiceResponse, Error, ()>;

/// Each route's guards, its controller's first.
pub(super) struct Guards(Vec<Vec<Box<dyn Guard>>>);

impl Guards {
    pub fn new(table: &Table) -> Self {
        let of = |route: &Arc<Route>| {
            route
                .controller
                .options
                .guards
                .iter()
                .chain(&route.spec().options.guards)
                .map(|make| make())
                .collect()
        };
        Self(table.routes.iter().map(of).collect())
    }

    pub fn pass(&self, route: usize, request: &GuardContext<'_>) -> bool {
        self.0[route].iter().all(|guard| guard.check(request))
    }
}

pub(super) struct Worker {
    pub table: Arc<Table>,
    /// The app's own, for a path that turns out to be none of ours.
    pub default_service: HttpService,
    /// What `Api::data` has added, if anything.
    data: Option<Rc<Extensions>>,
    routes: Vec<LocalRoute>,
    /// For each route, the `PayloadConfig` that holds `web::Bytes` to its `body_limit`, if it needs one.
    payload_configs: Vec<Option<Rc<Extensions>>>,
    /// For each route, its middleware, if it or its controller has any.
    chains: Vec<Option<Rc<Chain>>>,
}

impl Worker {
    pub async fn new(table: Arc<Table>, default_service: Rc<HttpFactory>) -> Result<Rc<Self>, ()> {
        let routes: Vec<_> = table.routes.iter().cloned().map(Rc::new).collect();
        let chains = Chain::all_of(&routes).await?;
        let mut data = Extensions::new();
        table.settings.data.iter().for_each(|add| add(&mut data));
        Ok(Rc::new(Self {
            data: (!table.settings.data.is_empty()).then(|| Rc::new(data)),
            payload_configs: table
                .routes
                .iter()
                .map(|route| route.raw_body.app_data().map(Rc::new))
                .collect(),
            table,
            default_service: default_service.new_service(()).await?,
            routes,
            chains,
        }))
    }

    /// actix boxes a service's future, so it is not boxed here too.
    pub fn call(
        &self,
        route: usize,
        mut request: ServiceRequest,
        dispatched: Option<Dispatched>,
    ) -> impl Future<Output = Result<ServiceResponse, Error>> + use<> {
        self.add_data(&mut request);
        if let Some(config) = &self.payload_configs[route]
            && payload_config(request.request()).is_none()
        {
            request.add_data_container(Rc::clone(config));
        }
        match &self.chains[route] {
            None => {
                let route = Rc::clone(&self.routes[route]);
                Either::Left(serve(route, request, dispatched.unwrap_or_default()))
            }
            Some(chain) => {
                // Middleware passes on only the request, so `dispatched` travels in the request's extensions.
                if let Some(dispatched) = dispatched {
                    request.extensions_mut().insert(dispatched);
                }
                Either::Right(Rc::clone(chain).call(request, None))
            }
        }
    }

    pub fn add_data(&self, request: &mut ServiceRequest) {
        if let Some(data) = &self.data {
            request.add_data_container(Rc::clone(data));
        }
    }

    /// Answers an OPTIONS that no route takes, through the middleware of `route`.
    pub fn options(&self, route: usize, allow: HeaderValue, mut request: ServiceRequest) -> Served {
        self.add_data(&mut request);
        match &self.chains[route] {
            Some(chain) => Box::pin(Rc::clone(chain).call(request, Some(allow))),
            None => chain::options(allow, request),
        }
    }
}
