//! An extractor as a `FromRequest`: inside `Result` or a tuple, or as the argument of a plain handler.
//!
//! Inside a route, the extractor joins that route's call. Anywhere else it joins a call of a stand-in route,
//! which has the default settings and no method. That call lives as long as the futures that are made here.

use std::rc::Rc;

use actix_web::dev::Payload;
use actix_web::{Error, HttpRequest};
use futures_util::future::LocalBoxFuture;

use super::runner::Runner;
use super::state::{CallState, Dispatched};
use crate::error::{ApiError, challenging};
use crate::request::carries_body;
use crate::response::log;
use crate::route::plan::{Exposure, Extractors, Need, plan_late, stand_in};
use crate::route::spec::{Extractor, Provided, Requirement, Stop};

/// `FromRequest::from_request` of a `T`.
pub fn from_request<T: Extractor>(
    request: &HttpRequest,
    payload: &mut Payload,
) -> LocalBoxFuture<'static, Result<T, Error>> {
    let wanted = Requirement::of::<T>();
    let call = join(&wanted, request, payload);
    Box::pin(async move {
        let value = extract(&*call?, &wanted, Need::Value).await?;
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
) -> Result<Rc<CallState>, ApiError> {
    let call = match CallState::current(request) {
        Some(call) => call,
        None => {
            let variables = request.match_info().iter().map(|(name, _)| name).collect();
            let route = stand_in(request.method(), variables).ok_or_else(no_value)?;
            let dispatched = Dispatched::for_middleware(request);
            let call = CallState::new(Rc::new(route), request.clone(), Payload::None, dispatched);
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
    if carries_body(request.method())
        && plan_late(route, wanted, Need::Value).is_ok_and(admits_body)
    {
        let incoming = call.body.incoming();
        // The extractor may stand in a tuple, behind another reader of the payload.
        incoming.expect_reader(true);
        if route.exposure == Exposure::PlainHandler {
            // The handler's other arguments may want the body too.
            incoming.share(payload, &route.read_settings.limits);
        }
    }
    Ok(call)
}

/// Runs an extractor that the mount could not see, as a part of `call`.
pub(super) async fn extract(
    call: &CallState,
    wanted: &Requirement,
    need: Need,
) -> Result<Provided, Error> {
    let route = call.route();
    let run = async {
        let extractors = plan_late(route, wanted, need).map_err(ApiError::internal)?;
        let runner = Runner::new(call, extractors);
        runner.sign_in().await?;
        let wanted = extractors.required.first().ok_or_else(no_value)?;
        runner.obtain(wanted).await
    };
    run.await.map_err(|stop: Stop| {
        let error = Error::from(stop);
        // Whoever has asked may hide the error.
        if error.as_response_error().status_code().is_server_error() {
            log(&error, &call.request);
        }
        match route.exposure {
            Exposure::PlainHandler => challenging(error, &call.take_challenges()),
            _ => error,
        }
    })
}
