//! The order of the steps of a request, which is a security promise.

use std::future::poll_fn;
use std::pin::pin;
use std::rc::Rc;

use actix_web::dev::{Payload, ServiceRequest, ServiceResponse};
use actix_web::{Error, HttpRequest, HttpResponse};

use super::Settings;
use super::body::RequestBody;
use super::call::{Call, LocalRoute};
use super::extractor::Purpose;
use super::handler::{Invocation, Running};
use super::providers::Runner;
use crate::error::{ApiError, poll_catching};
use crate::response::{Envelope, finish};

type Served = Result<ServiceResponse, Error>;

/// Every step after actix's guards and the middleware. The body is read when a step first needs it.
#[inline]
async fn answer(call: &Call, shared: Option<&Rc<Call>>) -> Result<HttpResponse, Error> {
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
    if let Some(call) = shared {
        Call::make_current(call);
    }

    // The extractors that sign in, with their scopes. A fault in their inputs ends the request.
    for wanted in &route.extractors.sign_ins {
        runner.obtain(wanted, Purpose::Check).await?;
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
        match runner.start(&mut method, &*route.action().handler)? {
            Running::Done(reply) => return reply,
            Running::Pending(future) => future,
        }
    };
    future.await
}

/// Answers a request that has been routed to `route`.
pub(crate) async fn serve(route: LocalRoute, request: ServiceRequest) -> Served {
    if route.is_shared() {
        return Box::pin(serve_shared(route, request)).await;
    }
    let (request, payload) = request.into_parts();
    let mut call = Call::new(route, request, payload);
    let outcome = {
        let mut answer = pin!(answer(&call, None));
        poll_fn(|context| poll_catching(answer.as_mut(), context)).await
    };
    let response = call.respond(outcome);
    if let Some(draining) = call.draining() {
        draining.await;
    }
    Ok(response)
}

/// The same with the call on the heap, where extractors can join it through `from_request`.
async fn serve_shared(route: LocalRoute, request: ServiceRequest) -> Served {
    let (request, payload) = request.into_parts();
    let call = Rc::new(Call::new(route, request, payload));
    let outcome = {
        let mut answer = pin!(answer(&call, Some(&call)));
        poll_fn(|context| poll_catching(answer.as_mut(), context)).await
    };
    let mut call = Call::reclaim(call);
    let response = call.respond(outcome);
    if let Some(draining) = call.draining() {
        draining.await;
    }
    Ok(response)
}

/// Answers with a failure in the envelope, where there is no route to call.
pub(crate) async fn conclude(
    error: ApiError,
    request: &HttpRequest,
    payload: Payload,
    envelope: &Envelope,
    settings: &Settings,
) -> HttpResponse {
    let mut body = RequestBody::new(payload, None, &settings.limits);
    if body.needs_draining(request) {
        Box::pin(body.drain()).await;
    }
    finish(
        Err(error.into()),
        request,
        envelope,
        &settings.catalogs,
        &Vec::new,
    )
}
