//! The response for some steps of a call, however they end.

use std::future::poll_fn;
use std::pin::Pin;
use std::task::{Poll, ready};

use actix_web::http::StatusCode;

use super::challenges::challenge_for_route;
use super::state::CallState;
use crate::error::poll_catching;
use crate::route::spec::Stop;

/// Runs `steps`. Afterwards the outbox holds their response, or the response for their failure or panic.
pub(super) fn respond(
    call: &CallState,
    mut steps: Pin<&mut impl Future<Output = Result<(), Stop>>>,
) -> impl Future<Output = ()> {
    poll_fn(move |context| {
        let outcome = ready!(poll_catching(steps.as_mut(), context));
        let outbox = call.outbox();
        outbox.settle(outcome, &|| call.take_challenges());
        if let Some(mut response) = outbox.response_mut()
            && response.status() == StatusCode::UNAUTHORIZED
        {
            challenge_for_route(&mut response, &call.route().extractors);
        }
        Poll::Ready(())
    })
}
