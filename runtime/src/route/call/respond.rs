//! The response for some steps of a call, however they end.

use std::future::poll_fn;
use std::pin::Pin;

use actix_web::HttpResponse;

use super::challenges::challenge_for_route;
use super::state::CallState;
use crate::error::poll_catching;
use crate::route::spec::Stop;

/// What `steps` have left in the outbox, or else their failure or their panic in the route's envelope.
pub(super) async fn respond(
    call: &CallState,
    mut steps: Pin<&mut impl Future<Output = Result<(), Stop>>>,
) -> HttpResponse {
    let outcome = poll_fn(|context| poll_catching(steps.as_mut(), context)).await;
    let mut response = call.outbox().deliver(outcome, &|| call.take_challenges());
    challenge_for_route(&mut response, &call.route().extractors);
    response
}
