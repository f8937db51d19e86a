//! The middleware around a route, as one worker has built it.

use std::rc::Rc;
use std::sync::Arc;

use actix_service::{Service, always_ready};
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::http::header::{ALLOW, HeaderValue};
use actix_web::{Error, HttpMessage, HttpResponse};
use futures_util::future::LocalBoxFuture;

use crate::error::ApiError;
use crate::request::{Incoming, carries_body};
use crate::response::{drop_forbidden_body, log_for, wrap_later};
use crate::route::{HttpService, LocalRoute, Wrap, serve};

pub(crate) type Served = LocalBoxFuture<'static, Result<ServiceResponse, Error>>;

/// Tells the services behind the middleware what was decided before it.
#[derive(Clone)]
struct Chosen {
    /// The route's place among those of its controller.
    place: usize,
    /// The request is an OPTIONS that no route takes, to be answered with these HTTP methods.
    allow: Option<HeaderValue>,
}

/// A route behind its own middleware and that of its controller.
pub(super) struct Chain {
    outermost: Rc<HttpService>,
    route: LocalRoute,
    place: usize,
}

impl Chain {
    /// For each route, its chain, if the route or its controller has any middleware.
    pub async fn all_of(routes: &[LocalRoute]) -> Result<Vec<Option<Rc<Self>>>, ()> {
        let mut chains = Vec::new();
        for siblings in routes.chunk_by(|a, b| Arc::ptr_eq(&a.controller, &b.controller)) {
            let mut route_services = Vec::new();
            for route in siblings {
                let inner = Rc::clone(route);
                let innermost = move |request| innermost(&inner, request);
                route_services.push(wrapped(&route.spec().options.wraps, innermost).await?);
            }
            // A controller's middleware is built once, so that its routes share any state that it has.
            let inner: Vec<_> = siblings
                .iter()
                .cloned()
                .zip(route_services.clone())
                .collect();
            let choose = move |request| chosen_sibling(&inner, request);
            let shared = wrapped(&siblings[0].controller.options.wraps, choose).await?;
            for (place, (route, route_service)) in siblings.iter().zip(route_services).enumerate() {
                chains.push(shared.clone().or(route_service).map(|outermost| {
                    Rc::new(Self {
                        outermost,
                        route: Rc::clone(route),
                        place,
                    })
                }));
            }
        }
        Ok(chains)
    }

    /// Sends a request through the middleware to the route, or with `allow` to the reply for OPTIONS.
    pub async fn call(
        self: Rc<Self>,
        mut request: ServiceRequest,
        allow: Option<HeaderValue>,
    ) -> Result<ServiceResponse, Error> {
        let (route, place) = (&self.route, self.place);
        request.extensions_mut().insert(Chosen { place, allow });
        // Middleware that answers early drops the payload, so a hold on it is kept for draining.
        let held = carries_body(request.method())
            .then(|| Incoming::new(request.take_payload(), &route.read_settings.limits));
        let unread = held.as_ref().and_then(|held| {
            request.set_payload(held.replay());
            Incoming::announced(request.headers())
        });
        // Middleware that fails has used the request up, so what its failure needs is copied first.
        let language = route.settings.catalogs.choose(request.headers());
        let envelope = &route.layout.envelope;
        let head = envelope
            .failure_function
            .is_some()
            .then(|| Box::new(request.head().clone()));
        let (method, uri) = (request.method().clone(), request.uri().clone());

        let outcome = enter(&self.outermost, request).await;
        if let Some(draining) = held.and_then(|held| held.draining(|| unread)) {
            draining.await;
        }
        match outcome {
            Ok(mut response) => {
                drop_forbidden_body(response.response_mut());
                Ok(response)
            }
            Err(error) => {
                if error.as_response_error().status_code().is_server_error() {
                    log_for(&error, &method, uri.path());
                }
                Err(wrap_later(
                    error,
                    envelope,
                    &language,
                    head.map(|head| *head),
                ))
            }
        }
    }
}

/// A function as a service. Boxing actix's `fn_service` would box the function's future a second time.
struct FunctionService<F>(F);

impl<F: Fn(ServiceRequest) -> Served> Service<ServiceRequest> for FunctionService<F> {
    type Response = ServiceResponse;
    type Error = Error;
    type Future = Served;

    always_ready!();

    fn call(&self, request: ServiceRequest) -> Served {
        self.0(request)
    }
}

/// `inner` behind the middleware, or `None` if there is no middleware.
async fn wrapped(
    wraps: &[Wrap],
    inner: impl Fn(ServiceRequest) -> Served + 'static,
) -> Result<Option<Rc<HttpService>>, ()> {
    if wraps.is_empty() {
        return Ok(None);
    }
    let mut service: HttpService = Box::new(FunctionService(inner));
    for wrap in wraps {
        service = wrap(service).await?;
    }
    Ok(Some(Rc::new(service)))
}

async fn enter(service: &HttpService, request: ServiceRequest) -> Result<ServiceResponse, Error> {
    std::future::poll_fn(|context| service.poll_ready(context)).await?;
    service.call(request).await
}

/// Behind a controller's middleware, goes on to the route that was chosen, and to any middleware of its own.
fn chosen_sibling(
    siblings: &[(LocalRoute, Option<Rc<HttpService>>)],
    request: ServiceRequest,
) -> Served {
    let place = request
        .extensions()
        .get()
        .map(|chosen: &Chosen| chosen.place);
    match place.and_then(|place| siblings.get(place)) {
        Some((route, None)) => innermost(route, request),
        Some((_, Some(route_service))) => {
            let route_service = Rc::clone(route_service);
            Box::pin(async move { enter(&route_service, request).await })
        }
        None => {
            let error = ApiError::internal("middleware removed the request's extensions");
            Box::pin(async { Err(error.into()) })
        }
    }
}

fn innermost(route: &LocalRoute, request: ServiceRequest) -> Served {
    let allow = request
        .extensions()
        .get::<Chosen>()
        .and_then(|chosen| chosen.allow.clone());
    match allow {
        Some(allow) => options(allow, request),
        None => {
            let route = Rc::clone(route);
            // The middleware may still be borrowing the extensions, so they are changed only once the future runs.
            Box::pin(async move {
                let dispatched = request.extensions_mut().remove().unwrap_or_default();
                serve(route, request, dispatched).await
            })
        }
    }
}

pub(super) fn options(allow: HeaderValue, request: ServiceRequest) -> Served {
    let response = HttpResponse::NoContent()
        .insert_header((ALLOW, allow))
        .finish();
    Box::pin(async { Ok(request.into_response(response)) })
}
