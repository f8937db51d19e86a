//! The order of the steps of a request, which is a security promise.

use std::pin::pin;
use std::rc::Rc;

use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::http::header::UPGRADE;
use actix_web::{Error, HttpRequest};

use super::filters::rewrite_and_filter;
use super::interception::run_intercepted;
use super::respond::respond;
use super::runner::Runner;
use super::state::{CallState, Dispatched, LocalRoute};
use crate::request::check_origin;
use crate::route::plan::OriginCheck;
use crate::route::spec::Stop;

/// Every step after actix's guards and the middleware. The body is read when a step first needs it.
async fn answer(call: &Rc<CallState>) -> Result<(), Stop> {
    let route = call.route();
    let mut runner = Runner::new(call, &route.extractors);

    if is_origin_checked(route.origin_check, &call.request) {
        check_origin(&call.request, &route.settings.trusted_origins)?;
    }
    if route.is_filtered() {
        Box::pin(rewrite_and_filter(call)).await?;
    }
    // What middleware or a filter has extracted so far is no part of this call.
    call.make_current();

    // The extractors that sign in, with their scopes. A fault in their inputs ends the request.
    if !route.extractors.sign_ins.is_empty() {
        runner.sign_in().await?;
    }

    // The other requirements, from the `Api` inwards, each with its scopes.
    for wanted in &route.extractors.required {
        runner.require(wanted).await?;
    }
    call.check_endpoint()?;

    // The interceptors. Inside them run the other extractors, and then binding, rules and the method.
    // A requirement that could not run has let nobody in, so then no interceptor may answer. The method is bound only
    // to list the faults.
    if route.interceptors.is_empty() || runner.has_unmet_requirement() {
        runner.run(&route.function).await?;
    } else {
        call.outbox().keep(run_intercepted(call, &runner).await);
    }
    Ok(())
}

fn is_origin_checked(check: OriginCheck, request: &HttpRequest) -> bool {
    match check {
        OriginCheck::None => false,
        OriginCheck::Upgrades => request.headers().contains_key(UPGRADE),
        OriginCheck::All => true,
    }
}

/// Answers a request that has been routed to `route`.
pub(crate) async fn serve(
    route: LocalRoute,
    request: ServiceRequest,
    dispatched: Dispatched,
) -> Result<ServiceResponse, Error> {
    let (request, payload) = request.into_parts();
    let call = CallState::new(route, request.clone(), payload, dispatched);
    respond(&call, pin!(answer(&call))).await;
    let Some(draining) = call.end() else {
        return Ok(ServiceResponse::new(request, call.outbox().take()));
    };
    // The call is dropped first, so that no extractor's value and no upload waits for a slow client.
    let response = call.outbox().take();
    drop(call);
    draining.await;
    Ok(ServiceResponse::new(request, response))
}
