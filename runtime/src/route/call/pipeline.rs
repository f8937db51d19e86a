//! The order of the steps of a request, which is a security promise.

use std::future::poll_fn;
use std::pin::pin;

use actix_web::Error;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use futures_util::FutureExt;

use super::call::{Call, LocalRoute};
use super::handler::{Invocation, Running, Stop};
use super::providers::Runner;
use crate::error::poll_catching;

type Served = Result<ServiceResponse, Error>;

/// Every step after actix's guards and the middleware. The body is read when a step first needs it.
#[inline]
async fn answer(call: &Call) -> Result<(), Stop> {
    let route = call.route();
    let mut runner = Runner::new(call, &route.extractors);

    route
        .origin_check
        .apply(call.request(), &route.settings.trusted_origins)?;

    // Rewrites and filters.
    if route.is_filtered() {
        Box::pin(call.rewrite_and_filter()).await?;
    }
    // What middleware or a filter has extracted so far is no part of this call.
    if route.is_shared() {
        call.make_current();
    }

    // The extractors that sign in, with their scopes. A fault in their inputs ends the request.
    for wanted in &route.extractors.sign_ins {
        runner.obtain(wanted).await?;
    }
    call.check_agreement()?;

    // The other requirements, from the `Api` inwards, each with its scopes.
    for wanted in &route.extractors.required {
        Box::pin(runner.require(wanted)).await?;
    }
    call.check_endpoint()?;

    // The other extractors in the order of the arguments, and then binding, rules and the method.
    let future = {
        let mut method = Invocation::new(call, &route.function);
        if route.function.waits {
            runner.prepare(&mut method).await?;
        }
        match runner.start(&mut method)? {
            Running::Done(_) => return Ok(()),
            Running::Pending(future) => future,
        }
    };
    future.await.map(drop)
}

/// Answers a request that has been routed to `route`.
pub(crate) async fn serve(route: LocalRoute, request: ServiceRequest) -> Served {
    let draining = {
        let (request, payload) = request.into_parts();
        let (shared, in_place);
        let call: &Call = if route.is_shared() {
            shared = Call::shared(route, request);
            &shared
        } else {
            in_place = Call::new(route, request);
            &in_place
        };
        call.begin(payload);
        let outcome = {
            let mut answer = pin!(answer(call));
            poll_fn(|context| poll_catching(answer.as_mut(), context)).await
        };
        if call.route().is_shared() {
            call.end_current();
        }
        // The call ends first, so that no extractor's value and no upload waits for a slow client.
        match call.draining() {
            None => return call.respond(outcome),
            Some(draining) => {
                let served = call.respond(outcome);
                Box::pin(draining.map(|()| served))
            }
        }
    };
    draining.await
}
