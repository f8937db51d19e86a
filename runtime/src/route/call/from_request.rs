//! An extractor as a `FromRequest`: inside `Result` or a tuple, or as the argument of a plain handler.
//!
//! Inside a route it joins that route's call. Anywhere else it joins a call of a stand-in route, which
//! has the default settings and no method, and lives as long as the futures that are made here.

use std::any::{Any, TypeId};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use actix_web::dev::Payload;
use actix_web::http::Method;
use actix_web::{Error, HttpRequest};
use futures_util::future::LocalBoxFuture;

use super::plan::Extractors;
use super::spec::{Extractor, Requirement};
use crate::bind::Binding;
use crate::error::{ApiError, challenging};
use crate::request::carries_body;
use crate::response::log;
use crate::route::call::Call;
use crate::route::definition::Exposure;
use crate::route::handler::Stop;
use crate::route::providers::Runner;
use crate::route::{ErasedController, Route, RouteSpec, check};

/// `FromRequest::from_request` of a `T`.
pub fn from_request<T: Extractor>(
    request: &HttpRequest,
    payload: &mut Payload,
) -> LocalBoxFuture<'static, Result<T, Error>> {
    let wanted = Requirement::of::<T>();
    let call = join(&wanted, request, payload);
    Box::pin(async move {
        let value = extract(&*call?, &wanted).await?;
        Ok(*value
            .and_then(|value| value.downcast().ok())
            .ok_or_else(no_value)?)
    })
}

fn no_value() -> ApiError {
    ApiError::internal("an extractor was left without a value")
}

fn join(
    wanted: &Requirement,
    request: &HttpRequest,
    payload: &mut Payload,
) -> Result<Rc<Call>, ApiError> {
    let call = match Call::current(request) {
        Some(call) => call,
        None => {
            let call = Call::shared(Rc::new(stand_in(request)?), request.clone());
            call.begin(Payload::None);
            call.make_current();
            call
        }
    };
    let route = call.route();
    let admits_body = |extractors: &Extractors| {
        extractors
            .all
            .iter()
            .any(|extractor| extractor.function.admits_body)
    };
    if carries_body(request.method()) && route.reached.plan(wanted, route).is_ok_and(admits_body) {
        let incoming = call.body().incoming();
        // It may stand in a tuple, behind another reader of the payload.
        incoming.expect_reader(true);
        if route.exposure == Exposure::PlainHandler {
            // The handler's other arguments may want the body too.
            incoming.share(payload, &route.read_settings.limits);
        }
    }
    Ok(call)
}

async fn extract(call: &Call, wanted: &Requirement) -> Result<Option<Box<dyn Any>>, Error> {
    let route = call.route();
    let run = async {
        let extractors = route
            .reached
            .plan(wanted, route)
            .map_err(ApiError::internal)?;
        let runner = Runner::new(call, extractors);
        for wanted in &extractors.sign_ins {
            runner.obtain(wanted).await?;
        }
        call.check_agreement()?;
        let wanted = extractors.required.first().ok_or_else(no_value)?;
        runner.obtain(wanted).await
    };
    run.await.map_err(|stop: Stop| {
        let error = Error::from(stop);
        // Whoever has asked may hide the error.
        if error.as_response_error().status_code().is_server_error() {
            log(&error, call.request());
        }
        match route.exposure {
            Exposure::PlainHandler => challenging(error, &call.take_challenges()),
            _ => error,
        }
    })
}

/// The plans of the extractors that `from_request` has reached in one route, which its mount could not
/// see. This is a list that only grows, so that a plan can be borrowed for as long as the route.
#[derive(Default)]
pub(in crate::route) struct Reached(OnceLock<Box<Link>>);

struct Link {
    id: TypeId,
    extractors: Result<Extractors, String>,
    rest: Reached,
}

impl Reached {
    fn plan(&self, wanted: &Requirement, route: &Route) -> Result<&Extractors, &str> {
        let link = self.0.get_or_init(|| {
            Box::new(Link {
                id: wanted.id,
                extractors: plan(wanted, route),
                rest: Self::default(),
            })
        });
        if link.id == wanted.id {
            link.extractors.as_ref().map_err(String::as_str)
        } else {
            link.rest.plan(wanted, route)
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Extractors> {
        let links = std::iter::successors(self.0.get(), |link| link.rest.0.get());
        links.filter_map(|link| link.extractors.as_ref().ok())
    }
}

fn plan(wanted: &Requirement, route: &Route) -> Result<Extractors, String> {
    let mut problems = Vec::new();
    let extractors = Extractors::reached_in(route, wanted, &mut problems);
    check::reached(route, &extractors, &mut problems);
    let mut bindings = extractors
        .all
        .iter()
        .flat_map(|extractor| &extractor.function.plan.bindings);
    let mut context = route.rust_name();
    if route.exposure == Exposure::PlainHandler {
        problems.extend(
            bindings
                .any(Binding::is_params)
                .then(|| "`Params` has no value".into()),
        );
        context = "this extractor needs an `Api`".into();
    }
    if problems.is_empty() {
        Ok(extractors)
    } else {
        Err(format!("{context}: {}", problems.join("; ")))
    }
}

/// A route with the request's kind of HTTP method and its path variables.
fn stand_in(request: &HttpRequest) -> Result<Arc<Route>, ApiError> {
    /// The kind of HTTP method, and a pattern with the variables.
    type Key = (&'static [&'static str], String);
    /// There is one for each set of variables among the app's plain routes, so they are few.
    static ROUTES: Mutex<BTreeMap<Key, Option<Arc<Route>>>> = Mutex::new(BTreeMap::new());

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
    let route = routes
        .entry((method, pattern))
        .or_insert_with_key(|(_, pattern)| {
            let controller = ErasedController::of((), |controller| {
                controller.named("", "", pattern.clone().leak());
                let never_called = controller.action("handler", |_, _| Err(no_value().into()));
                never_called.route(RouteSpec::new(method, ""));
            });
            let mut route = Route::all_of(
                &Arc::new(controller),
                &Arc::default(),
                &Arc::default(),
                &mut Vec::new(),
            )
            .pop()?;
            (route.exposure, route.compares_names) = (Exposure::PlainHandler, true);
            Some(Arc::new(route))
        });
    route.clone().ok_or_else(no_value)
}
