//! One worker's guards and middleware, and the ways into a route.

use std::rc::Rc;
use std::sync::Arc;

use actix_service::Service;
use actix_web::dev::{ServiceRequest, ServiceResponse, fn_service};
use actix_web::guard::{Guard, GuardContext};
use actix_web::http::header::{ACCESS_CONTROL_REQUEST_METHOD, ALLOW, HeaderValue};
use actix_web::http::{Method, StatusCode};
use actix_web::{Error, HttpMessage, HttpResponse};
use futures_util::future::{Either, LocalBoxFuture};

use super::table::Table;
use crate::error::{ApiError, Message};
use crate::request::{Incoming, carries_body};
use crate::response::{Envelope, wrap_later};
use crate::route::{HttpService, LocalRoute, Route, Settings, Wrap, conclude, serve};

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
    routes: Vec<LocalRoute>,
    /// For each route, its middleware, if it or its controller has any.
    chains: Vec<Option<Rc<HttpService>>>,
}

impl Worker {
    pub async fn new(table: Arc<Table>) -> Result<Rc<Self>, ()> {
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
        Ok(Rc::new(Self {
            table,
            routes,
            chains,
        }))
    }

    /// actix boxes a service's future, so the usual one is not boxed here too.
    #[inline]
    pub fn call(
        &self,
        route: usize,
        request: ServiceRequest,
    ) -> Either<impl Future<Output = Result<ServiceResponse, Error>> + use<>, Served> {
        match &self.chains[route] {
            None => Either::Left(serve(Rc::clone(&self.routes[route]), request)),
            Some(chain) => {
                Either::Right(self.through(chain, Chosen { route, allow: None }, request))
            }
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
            .then(|| Incoming::new(request.take_payload(), &route.intake.limits));
        let unread = held.as_ref().and_then(|held| {
            request.set_payload(held.replay());
            Incoming::announced(request.headers())
        });
        Box::pin(async move {
            let language = route.settings.catalogs.choose(request.headers());
            let outcome = enter(chain, request).await;
            if let Some(held) = held.filter(|held| held.needs_draining(|| unread)) {
                held.drain().await;
            }
            outcome.map_err(|error| wrap_later(error, &route.layout.envelope, &language))
        })
    }

    /// Answers a request whose path some routes have, though none of them took it.
    pub fn miss(&self, routes: &[usize], request: ServiceRequest) -> Served {
        let answering = |method: &Method| {
            routes
                .iter()
                .copied()
                .find(|route| self.routes[*route].answers(method))
        };
        let Some(&first) = routes.first() else {
            return refuse(
                ApiError::nothing_found(),
                None,
                request,
                self.table.settings.envelope.clone(),
                &self.table.settings,
            );
        };
        let refuse = |error, allow, route: usize, request| {
            refuse(
                error,
                allow,
                request,
                self.routes[route].layout.envelope.clone(),
                &self.table.settings,
            )
        };
        if let Some(guarded) = answering(request.method()) {
            return refuse(ApiError::nothing_found(), None, guarded, request);
        }
        let allow = allow(routes.iter().map(|route| &self.routes[*route].method));
        if request.method() != Method::OPTIONS {
            let message = Message::new("method_not_allowed")
                .with("choices", allow.to_str().unwrap_or_default());
            return refuse(
                ApiError::refusal(StatusCode::METHOD_NOT_ALLOWED, message),
                Some(allow),
                first,
                request,
            );
        }
        let asked = request
            .headers()
            .get(ACCESS_CONTROL_REQUEST_METHOD)
            .and_then(|method| Method::from_bytes(method.as_bytes()).ok());
        let route = asked.and_then(|method| answering(&method)).unwrap_or(first);
        match &self.chains[route] {
            Some(chain) => self.through(
                chain,
                Chosen {
                    route,
                    allow: Some(allow),
                },
                request,
            ),
            None => options(allow, request),
        }
    }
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

fn allow<'m>(methods: impl Iterator<Item = &'m Method>) -> HeaderValue {
    const USUAL: [&str; 6] = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"];
    let mut names: Vec<_> = methods.map(Method::as_str).chain(["OPTIONS"]).collect();
    if names.contains(&"GET") {
        names.push("HEAD");
    }
    names.sort_by_key(|name| {
        (
            *name == "OPTIONS",
            USUAL
                .iter()
                .position(|usual| usual == name)
                .unwrap_or(USUAL.len()),
            *name,
        )
    });
    names.dedup();
    HeaderValue::from_str(&names.join(", ")).unwrap_or(HeaderValue::from_static("OPTIONS"))
}

pub(super) fn refuse(
    error: ApiError,
    allow: Option<HeaderValue>,
    request: ServiceRequest,
    envelope: Envelope,
    settings: &Arc<Settings>,
) -> Served {
    let (settings, (request, payload)) = (Arc::clone(settings), request.into_parts());
    Box::pin(async move {
        let incoming = Incoming::new(payload, &settings.limits);
        let mut response =
            conclude(Err(error.into()), &request, &incoming, &envelope, &settings).await;
        if let Some(allow) = allow {
            response.headers_mut().insert(ALLOW, allow);
        }
        Ok(ServiceResponse::new(request, response))
    })
}
