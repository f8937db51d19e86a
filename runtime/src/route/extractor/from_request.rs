//! An extractor as a plain `FromRequest`. It runs as the requirement of a route without a method.

use std::any::{Any, TypeId};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::{Arc, Mutex, PoisonError};

use actix_web::dev::Payload;
use actix_web::http::Method;
use actix_web::{Error, HttpRequest};
use futures_util::future::LocalBoxFuture;

use super::spec::{Extractor, Requirement};
use crate::error::ApiError;
use crate::request::carries_body;
use crate::response::log;
use crate::route::call::Call;
use crate::route::definition::Exposure;
use crate::route::providers::Runner;
use crate::route::{ErasedController, Options, Route, RouteSpec};

/// The type, the kind of HTTP method, and a pattern with the path's variables.
type Key = (TypeId, &'static [&'static str], String);

/// There is one for each plain route that has an extractor, so they are few.
static ROUTES: Mutex<BTreeMap<Key, Result<Arc<Route>, String>>> = Mutex::new(BTreeMap::new());

/// `FromRequest::from_request` of a `T`.
pub fn extract_alone<T: Extractor>(
    request: &HttpRequest,
    payload: &mut Payload,
) -> LocalBoxFuture<'static, Result<T, Error>> {
    let call = start(TypeId::of::<T>(), Requirement::of::<T>(), request, payload);
    let request = request.clone();
    Box::pin(async move {
        let value = finish(call).await.inspect_err(|error| {
            if error.as_response_error().status_code().is_server_error() {
                log(error, &request);
            }
        })?;
        Ok(*value.downcast().map_err(|_| no_value())?)
    })
}

fn no_value() -> ApiError {
    ApiError::internal("an extractor was left without a value")
}

fn start(
    id: TypeId,
    requirement: Requirement,
    request: &HttpRequest,
    payload: &mut Payload,
) -> Result<Call, ApiError> {
    let route = route_for(id, requirement, request).map_err(ApiError::internal)?;
    let shares_body = carries_body(request.method())
        && (route.reads_body() || route.exposure == Exposure::Payload);
    let own = if shares_body {
        payload.take()
    } else {
        Payload::None
    };
    let call = Call::new(Rc::new(route), request.clone(), own);
    if shares_body {
        // The handler's other extractors may want it too.
        let incoming = call.body().incoming();
        incoming.record(call.route().read_settings.limits.body);
        *payload = incoming.replay();
    }
    Ok(call)
}

async fn finish(call: Result<Call, ApiError>) -> Result<Box<dyn Any>, Error> {
    let call = call?;
    let (route, mut runner) = (call.route(), Runner::new(&call, &call.route().extractors));
    for wanted in &route.function.sign_ins {
        runner.require(*wanted).await?;
    }
    runner.bar_after_faults(&route.function.sign_ins);
    let wanted = *route.extractors.required.first().ok_or_else(no_value)?;
    runner.require(wanted).await?;
    let value = call
        .outcomes()
        .take(&route.extractors.all[wanted.extractor]);
    Ok(value.map_err(ApiError::from)?.ok_or_else(no_value)?)
}

fn route_for(
    id: TypeId,
    requirement: Requirement,
    request: &HttpRequest,
) -> Result<Arc<Route>, String> {
    let method: &[&str] = match *request.method() {
        Method::DELETE => &["DELETE"],
        ref method if carries_body(method) => &["POST"],
        _ => &["GET"],
    };
    let mut names: Vec<_> = request.match_info().iter().map(|(name, _)| name).collect();
    names.sort_unstable();
    names.dedup();
    let pattern: String = names.iter().flat_map(|name| ["/{", name, "}"]).collect();
    let mut routes = ROUTES.lock().unwrap_or_else(PoisonError::into_inner);
    let entry = routes.entry((id, method, pattern));
    let route = entry
        .or_insert_with_key(|(_, _, pattern)| plan(requirement, method, pattern.clone().leak()));
    route.clone()
}

fn plan(
    requirement: Requirement,
    method: &'static [&'static str],
    pattern: &'static str,
) -> Result<Arc<Route>, String> {
    let controller = ErasedController::of((), |controller| {
        controller.named((requirement.spec)().name, "", pattern);
        let route = RouteSpec::new(method, "").options(Options::new().require(requirement));
        let never_called = controller.action("from_request", |(), _| Err(no_value().into()));
        never_called.route(route);
    });
    let mut problems = Vec::new();
    let route = Route::all_of(
        &Arc::new(controller),
        &Arc::default(),
        &Arc::default(),
        &mut problems,
    )
    .pop();
    if route.as_ref().is_some_and(Route::makes_params) {
        problems.push("`Params` has no value".into());
    }
    let Some(mut route) = route.filter(|_| problems.is_empty()) else {
        return Err(format!(
            "this extractor needs an `Api`: {}",
            problems.join("; ")
        ));
    };
    if route.exposure == Exposure::None {
        route.exposure = Exposure::Request;
    }
    Ok(Arc::new(route))
}
