//! The order of the steps of a request, which is a security promise.

use std::future::poll_fn;
use std::pin::pin;

use actix_web::dev::{Payload, ServiceRequest, ServiceResponse};
use actix_web::{Error, HttpRequest, HttpResponse};

use super::Settings;
use super::body::RequestBody;
use super::call::{Call, LocalRoute};
use super::handler::{Invocation, Stop};
use super::providers::Runner;
use crate::error::{ApiError, poll_catching};
use crate::response::{Envelope, finish};

/// Every step after actix's guards and the middleware. The body is read when a step first needs it.
#[inline]
async fn answer(call: &Call) -> Result<HttpResponse, Error> {
    let route = call.route();
    let mut runner = Runner::new(call, &route.extractors);

    if route.is_filtered() {
        Box::pin(call.rewrite_and_filter()).await?;
    }
    for wanted in &route.function.sign_ins {
        runner.require(*wanted).await?;
    }
    runner.bar_after_faults(&route.function.sign_ins);
    for wanted in &route.extractors.required {
        runner.require(*wanted).await?;
        runner.bar_after_faults(&[*wanted]);
    }
    call.check_endpoint()?;

    // The other extractors in the order of the arguments, then binding, rules and the method.
    let mut method = Invocation::new(call, &route.function);
    let reply = runner.run(&mut method, &*route.action().handler).await;
    reply.map_err(Stop::into_error)
}

/// Answers a request that has been routed to `route`.
pub(crate) async fn serve(
    route: LocalRoute,
    request: ServiceRequest,
) -> Result<ServiceResponse, Error> {
    let (request, payload) = request.into_parts();
    let mut call = Call::new(route, request, payload);
    let outcome = {
        let mut answer = pin!(answer(&call));
        poll_fn(|context| poll_catching(answer.as_mut(), context)).await
    };
    // The uploads go first, so that no file waits for a slow client to be drained.
    call.release();
    if let Some(draining) = call.body().draining(call.request()) {
        draining.await;
    }
    let route = call.route();
    let (envelope, catalogs) = (&route.layout.envelope, &route.settings.catalogs);
    let response = finish(outcome, call.request(), envelope, catalogs);
    Ok(ServiceResponse::new(call.request().clone(), response))
}

/// Answers with a failure in the envelope, where there is no route to call.
pub(crate) async fn conclude(
    error: ApiError,
    request: &HttpRequest,
    payload: Payload,
    envelope: &Envelope,
    settings: &Settings,
) -> HttpResponse {
    if let Some(draining) = RequestBody::new(payload, &settings.limits).draining(request) {
        draining.await;
    }
    finish(Err(error.into()), request, envelope, &settings.catalogs)
}
