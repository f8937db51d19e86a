//! One worker's guards and middleware, and the ways into a route.

use std::rc::Rc;
use std::sync::Arc;

use actix_service::boxed::BoxServiceFactory;
use actix_service::{Service, ServiceFactory};
use actix_web::dev::{Extensions, ServiceRequest, ServiceResponse, fn_service};
use actix_web::guard::{Guard, GuardContext};
use actix_web::http::header::{ALLOW, HeaderValue};
use actix_web::web::{Data, PayloadConfig};
use actix_web::{Error, HttpMessage, HttpResponse};
use futures_util::future::{Either, LocalBoxFuture};

use super::Table;
use crate::error::ApiError;
use crate::request::{Incoming, carries_body};
use crate::response::{log_for, without_forbidden_body, wrap_later};
use crate::route::{HttpService, LocalRoute, Route, Wrap, serve};

type HttpFactory = BoxServiceFactory<(), ServiceRequest, ServiceResponse, Error, ()>;

pub(super) type Served = LocalBoxFuture<'static, Result<ServiceResponse, Error>>;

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

/// Tells the innermost service, behind the middleware, what was decided before it.
#[derive(Clone)]
struct Chosen {
    route: usize,
    /// The request is an OPTIONS that no route takes, to be answered with these methods.
    allow: Option<HeaderValue>,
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
    chains: Vec<Option<Rc<HttpService>>>,
}

impl Worker {
    pub async fn new(table: Arc<Table>, default_service: Rc<HttpFactory>) -> Result<Rc<Self>, ()> {
        let routes: Vec<_> = table.routes.iter().cloned().map(Rc::new).collect();
        let mut chains = Vec::new();
        // A controller's middleware is built once, so that its routes share any state it has.
        for siblings in routes.chunk_by(|a, b| Arc::ptr_eq(&a.controller, &b.controller)) {
            let outer = &siblings[0].controller.options.wraps;
            let mut inner = Vec::new();
            for route in siblings {
                let (own, route) = (&route.spec().options.wraps, Rc::clone(route));
                let is_wrapped = !(own.is_empty() && outer.is_empty());
                inner.push(if is_wrapped {
                    Some(wrapped(own, move |request| innermost(&route, request)).await?)
                } else {
                    None
                });
            }
            if outer.is_empty() {
                chains.extend(inner);
                continue;
            }
            let first = chains.len();
            let shared = wrapped(outer, move |request| {
                let chosen = request
                    .extensions()
                    .get::<Chosen>()
                    .map(|chosen| chosen.route);
                match chosen.and_then(|route| inner.get(route.checked_sub(first)?)?.clone()) {
                    Some(chain) => Box::pin(enter(chain, request)),
                    None => Box::pin(async {
                        Err(
                            ApiError::internal("middleware removed the request's extensions")
                                .into(),
                        )
                    }),
                }
            });
            chains.resize(first + siblings.len(), Some(shared.await?));
        }
        let mut data = Extensions::new();
        table.settings.data.iter().for_each(|add| add(&mut data));
        Ok(Rc::new(Self {
            data: (!table.settings.data.is_empty()).then(|| Rc::new(data)),
            payload_configs: table
                .routes
                .iter()
                .map(|route| payload_config(route))
                .collect(),
            table,
            default_service: default_service.new_service(()).await?,
            routes,
            chains,
        }))
    }

    /// actix boxes a service's future, so the usual one is not boxed here too.
    #[inline]
    pub fn call(
        &self,
        route: usize,
        mut request: ServiceRequest,
    ) -> Either<impl Future<Output = Result<ServiceResponse, Error>> + use<>, Served> {
        self.add_data(&mut request);
        if let Some(config) = &self.payload_configs[route]
            && request.app_data::<PayloadConfig>().is_none()
            && request.app_data::<Data<PayloadConfig>>().is_none()
        {
            request.add_data_container(Rc::clone(config));
        }
        match &self.chains[route] {
            None => serve(Rc::clone(&self.routes[route]), request),
            Some(chain) => {
                Either::Right(self.through(chain, Chosen { route, allow: None }, request))
            }
        }
    }

    #[inline]
    fn add_data(&self, request: &mut ServiceRequest) {
        if let Some(data) = &self.data {
            request.add_data_container(Rc::clone(data));
        }
    }

    fn through(
        &self,
        chain: &Rc<HttpService>,
        chosen: Chosen,
        mut request: ServiceRequest,
    ) -> Served {
        let (chain, route) = (Rc::clone(chain), Rc::clone(&self.routes[chosen.route]));
        request.extensions_mut().insert(chosen);
        // Middleware that answers early drops the payload, so a hold on it is kept for draining.
        let held = carries_body(request.method())
            .then(|| Incoming::new(request.take_payload(), &route.read_settings.limits));
        let unread = held.as_ref().and_then(|held| {
            request.set_payload(held.replay());
            Incoming::announced(request.headers())
        });
        Box::pin(async move {
            let language = route.settings.catalogs.choose(request.headers());
            let envelope = &route.layout.envelope;
            let head = envelope
                .failure_function
                .is_some()
                .then(|| request.head().clone());
            let (method, uri) = (request.method().clone(), request.uri().clone());
            let outcome = enter(chain, request).await;
            if let Some(held) = held.filter(|held| held.needs_draining(|| unread)) {
                held.drain().await;
            }
            match outcome {
                Ok(response) => {
                    let (request, response) = response.into_parts();
                    Ok(ServiceResponse::new(
                        request,
                        without_forbidden_body(response),
                    ))
                }
                Err(error) => {
                    if error.as_response_error().status_code().is_server_error() {
                        log_for(&error, &method, uri.path());
                    }
                    Err(wrap_later(error, envelope, &language, head))
                }
            }
        })
    }

    /// Answers an OPTIONS that no route takes, through the middleware of `route`.
    pub fn options(&self, route: usize, allow: HeaderValue, mut request: ServiceRequest) -> Served {
        self.add_data(&mut request);
        match &self.chains[route] {
            Some(chain) => {
                let allow = Some(allow);
                self.through(chain, Chosen { route, allow }, request)
            }
            None => options(allow, request),
        }
    }
}

fn payload_config(route: &Route) -> Option<Rc<Extensions>> {
    let config = PayloadConfig::new(route.raw_body_limit()?);
    let mut data = Extensions::new();
    data.insert(config);
    Some(Rc::new(data))
}

async fn wrapped(
    wraps: &[Wrap],
    inner: impl Fn(ServiceRequest) -> Served + 'static,
) -> Result<Rc<HttpService>, ()> {
    let inner = Rc::new(inner);
    let mut service: HttpService =
        actix_service::boxed::service(fn_service(move |request| inner(request)));
    for wrap in wraps {
        service = wrap(service).await?;
    }
    Ok(Rc::new(service))
}

async fn enter(chain: Rc<HttpService>, request: ServiceRequest) -> Result<ServiceResponse, Error> {
    std::future::poll_fn(|cx| chain.poll_ready(cx)).await?;
    chain.call(request).await
}

fn innermost(route: &LocalRoute, request: ServiceRequest) -> Served {
    let allow = request
        .extensions()
        .get::<Chosen>()
        .and_then(|chosen| chosen.allow.clone());
    match allow {
        Some(allow) => options(allow, request),
        None => Box::pin(serve(Rc::clone(route), request)),
    }
}

fn options(allow: HeaderValue, request: ServiceRequest) -> Served {
    let response = HttpResponse::NoContent()
        .insert_header((ALLOW, allow))
        .finish();
    Box::pin(async { Ok(request.into_response(response)) })
}
