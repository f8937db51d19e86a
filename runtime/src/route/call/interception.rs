//! Runs a route's interceptors around its last steps.

use std::pin::pin;

use actix_web::web::Bytes;
use actix_web::{HttpRequest, HttpResponse, Result};
use futures_util::future::LocalBoxFuture;

use super::from_request::extract;
use super::respond::respond;
use super::runner::Runner;
use super::state::CallState;
use crate::describe::RouteInfo;
use crate::error::ApiError;
use crate::route::plan::Need;
use crate::route::spec::{Call, Intercepted, Provided, Requirement};

/// Runs the method inside the route's interceptors.
pub(super) async fn run_intercepted(call: &CallState, runner: &Runner<'_>) -> HttpResponse {
    Interception { call, runner }.run_from(0).await
}

struct Interception<'r> {
    call: &'r CallState,
    runner: &'r Runner<'r>,
}

impl Intercepted for Interception<'_> {
    fn request(&self) -> &HttpRequest {
        &self.call.request
    }

    fn route(&self) -> &RouteInfo {
        &self.call.route().info
    }

    fn extract(
        &self,
        wanted: Requirement,
        is_optional: bool,
    ) -> LocalBoxFuture<'_, Result<Provided>> {
        let need = if is_optional {
            Need::Optional
        } else {
            Need::Value
        };
        Box::pin(async move { extract(self.call, &wanted, need).await })
    }

    fn body(&self) -> LocalBoxFuture<'_, Result<Bytes, ApiError>> {
        Box::pin(self.call.body.copy(&self.call.request, self.call.route()))
    }

    fn run_from(&self, position: usize) -> LocalBoxFuture<'_, HttpResponse> {
        let (call, route) = (self.call, self.call.route());
        Box::pin(async move {
            let steps = pin!(async {
                let Some(interceptor) = route.interceptors.get(position) else {
                    return self.runner.run(&route.function).await.map(drop);
                };
                let response = interceptor.intercept(Call::new(self, position + 1)).await?;
                call.outbox().keep(response);
                Ok(())
            });
            respond(call, steps).await;
            call.outbox().take()
        })
    }
}
