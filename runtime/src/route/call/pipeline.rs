//! The order of the steps of a request, which is a security promise.

use std::future::poll_fn;
use std::pin::pin;

use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::http::header::UPGRADE;
use actix_web::{Error, HttpRequest};

use super::challenges::challenge_for_route;
use super::filters::rewrite_and_filter;
use super::runner::Runner;
use super::state::{CallState, LocalRoute};
use crate::error::poll_catching;
use crate::request::check_origin;
use crate::route::plan::OriginCheck;
use crate::route::spec::Stop;

/// Every step after actix's guards and the middleware. The body is read when a step first needs it.
async fn answer(call: &CallState) -> Result<(), Stop> {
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
    runner.sign_in().await?;

    // The other requirements, from the `Api` inwards, each with its scopes.
    for wanted in &route.extractors.required {
        runner.require(wanted).await?;
    }
    call.check_endpoint()?;

    // The other extractors in the order of the arguments, and then binding, rules and the method.
    runner.run(&route.function).await.map(drop)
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
) -> Result<ServiceResponse, Error> {
    let (request, payload) = request.into_parts();
    let call = CallState::new(route, request.clone(), payload);
    let outcome = {
        let mut answer = pin!(answer(&call));
        poll_fn(|context| poll_catching(answer.as_mut(), context)).await
    };
    let mut response = call.outbox().deliver(outcome, &|| call.take_challenges());
    challenge_for_route(&mut response, &call.route().extractors);
    // The call ends first, so that no extractor's value and no upload waits for a slow client.
    if let Some(draining) = call.end() {
        draining.await;
    }
    Ok(ServiceResponse::new(request, response))
}
