//! The reply to a request whose path some routes have, though none of them took it.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::sync::Arc;

use actix_web::dev::{Payload, ResourceDef, ServiceRequest, ServiceResponse};
use actix_web::http::header::{ACCESS_CONTROL_REQUEST_METHOD, ALLOW, HeaderValue};
use actix_web::http::{Method, StatusCode};
use actix_web::{HttpRequest, HttpResponse, web};

use super::Table;
use super::chain::Served;
use super::tree::{Tree, search};
use super::worker::Worker;
use crate::error::{ApiError, Message};
use crate::request::Incoming;
use crate::response::{Envelope, failure};
use crate::route::Settings;

/// How much of a path our own services have matched, by the time that one of them gets the request.
#[derive(Clone)]
pub(super) struct Matched {
    /// The number of segments in our scopes.
    pub depth: usize,
    /// The resource's pattern. A scope's default service has none.
    pub definition: Option<ResourceDef>,
}

impl Matched {
    /// The routes that have the request's path, in the order of matching.
    pub fn routes(&self, table: &Table, tree: &Tree, request: &ServiceRequest) -> Vec<usize> {
        let mut paths = Vec::new();
        if let Some(api_path) = self.own_path(request) {
            let _ = search(&tree.nodes, api_path, &mut |path| {
                paths.push(path);
                ControlFlow::Continue(())
            });
        }
        paths.sort_unstable();
        let route = |path: usize| table.paths[path].route;
        paths.into_iter().map(route).collect()
    }

    /// The path without what the enclosing scopes took, found by going back over what we matched.
    fn own_path<'r>(&self, request: &'r ServiceRequest) -> Option<&'r str> {
        let info = request.match_info();
        let mut before = info.as_str().strip_suffix(info.unprocessed())?;
        if let Some(definition) = &self.definition {
            let values: HashMap<&str, &str> = info.iter().collect();
            let mut text = String::new();
            definition.resource_path_from_map(&mut text, &values);
            before = before
                .strip_suffix('/')
                .and_then(|before| before.strip_suffix(&text))
                .or_else(|| before.strip_suffix(&text))?;
        }
        for _ in 0..self.depth {
            before = before.rsplit_once('/')?.0;
        }
        info.as_str().get(before.len()..)
    }
}

/// A 404 if a guard failed, a 204 for OPTIONS, and otherwise a 405.
pub(super) fn answer(worker: &Worker, routes: &[usize], request: ServiceRequest) -> Served {
    let table = &*worker.table;
    let answering = |method: &Method| {
        let mut routes = routes.iter().copied();
        routes.find(|route| table.routes[*route].answers(method))
    };
    let first = routes.first().copied();
    if let Some(guarded) = answering(request.method()) {
        return refuse(worker, ApiError::nothing_found(), Some(guarded), request);
    }
    let allow = allow(routes.iter().map(|route| &table.routes[*route].method));
    if request.method() == Method::OPTIONS {
        let asked = request
            .headers()
            .get(ACCESS_CONTROL_REQUEST_METHOD)
            .and_then(|method| Method::from_bytes(method.as_bytes()).ok());
        if let Some(route) = asked.and_then(|method| answering(&method)).or(first) {
            return worker.options(route, allow, request);
        }
    }
    let choices = allow.to_str().unwrap_or_default();
    let message = Message::new("method_not_allowed").with("choices", choices);
    let error = ApiError::refusal(StatusCode::METHOD_NOT_ALLOWED, message);
    refuse(worker, error.with_header(ALLOW, allow), first, request)
}

fn allow<'m>(methods: impl Iterator<Item = &'m Method>) -> HeaderValue {
    const USUAL: [&str; 6] = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"];
    let mut names: Vec<_> = methods.map(Method::as_str).chain(["OPTIONS"]).collect();
    if names.contains(&"GET") {
        names.push("HEAD");
    }
    names.sort_by_key(|name| {
        let place = USUAL.iter().position(|usual| usual == name);
        (*name == "OPTIONS", place.unwrap_or(USUAL.len()), *name)
    });
    names.dedup();
    HeaderValue::try_from(names.join(", ")).unwrap_or(HeaderValue::from_static("OPTIONS"))
}

/// Answers with `error`, in the envelope of `route` or else of the `Api`.
pub(super) fn refuse(
    worker: &Worker,
    error: ApiError,
    route: Option<usize>,
    request: ServiceRequest,
) -> Served {
    let table = Arc::clone(&worker.table);
    let (request, payload) = request.into_parts();
    Box::pin(async move {
        let settings: &Settings = &table.settings;
        let envelope = match route {
            Some(route) => &table.routes[route].layout.envelope,
            None => &settings.envelope,
        };
        let response = conclude(error, &request, payload, envelope, settings).await;
        Ok(ServiceResponse::new(request, response))
    })
}

/// A 404 in the envelope of the `Api`, for any request.
pub(crate) fn not_found(settings: Arc<Settings>) -> actix_web::Route {
    web::to(move |request: HttpRequest, payload: web::Payload| {
        let settings = Arc::clone(&settings);
        async move {
            let (error, payload) = (ApiError::nothing_found(), payload.into_inner());
            conclude(error, &request, payload, &settings.envelope, &settings).await
        }
    })
}

/// Answers with a failure in the envelope, where there is no route to call.
async fn conclude(
    error: ApiError,
    request: &HttpRequest,
    payload: Payload,
    envelope: &Envelope,
    settings: &Settings,
) -> HttpResponse {
    let announced = || Incoming::announced(request.headers());
    let draining = Incoming::new(payload, &settings.limits).draining(announced);
    if let Some(draining) = draining {
        draining.await;
    }
    failure(
        error.into(),
        request,
        envelope,
        &settings.catalogs,
        &Vec::new,
    )
}
