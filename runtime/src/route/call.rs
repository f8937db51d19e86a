//! One request on its way through a route, with its body.

use std::cell::{Cell, OnceCell};
use std::future::poll_fn;
use std::pin::pin;
use std::rc::Rc;
use std::sync::Arc;

use actix_web::dev::{Payload, ServiceRequest, ServiceResponse};
use actix_web::{Error, HttpMessage, HttpRequest, HttpResponse};
use futures_util::FutureExt;
use futures_util::future::LocalBoxFuture;

use super::extractor::Progress;
use super::{Route, Settings, Stage};
use crate::bind::{Binder, Plan};
use crate::error::{ApiError, poll_catching};
use crate::request::{Arena, Body, Content, Incoming, Media, Params, Sources, carries_body};
use crate::response::{Envelope, finish};

/// The names that choose a route at the service endpoint, the winner first.
pub(crate) const SERVICE_NAMES: &[&str] = &["service", "s"];

/// Marks a request that came through the service endpoint.
pub(crate) struct Dispatched {
    /// A multipart body that the endpoint had to read, and which is too large to replay.
    pub parts: Cell<Option<Body>>,
    /// What the endpoint has found wrong, which only a caller with access is told.
    pub refusal: Cell<Option<ApiError>>,
}

/// A worker's own handle, so that requests touch no count that is shared between threads.
pub(crate) type LocalRoute = Rc<Arc<Route>>;

/// One request to one route.
pub(super) struct Call {
    pub request: HttpRequest,
    pub route: LocalRoute,
    pub incoming: Incoming,
    pub body: OnceCell<Body>,
    pub params: OnceCell<Params>,
    pub progress: Progress,
    pub is_dispatched: bool,
    /// A hand-written extractor has taken the body.
    pub is_claimed: Cell<bool>,
    pub arena: Arena,
}

pub(crate) async fn serve(
    route: LocalRoute,
    request: ServiceRequest,
) -> Result<ServiceResponse, Error> {
    let (request, payload) = request.into_parts();
    let mut call = Call::new(route, request, payload);
    // Each future stays under 1 KiB, past which glibc's allocator tidies up on every request.
    let outcome = {
        let mut answer = pin!(call.answer());
        poll_fn(|context| poll_catching(answer.as_mut(), context)).await
    };
    // The uploads go first, so that no file waits for a slow client to be drained.
    call.body.take();
    call.params.take();
    if let Some(draining) = draining(&call.request, &call.incoming) {
        draining.await;
    }
    let (envelope, catalogs) = (&call.route.layout.envelope, &call.route.settings.catalogs);
    let response = finish(outcome, &call.request, envelope, catalogs);
    Ok(ServiceResponse::new(call.request, response))
}

/// Answers with a failure in the envelope, where there is no call.
pub(crate) async fn conclude(
    error: ApiError,
    request: &HttpRequest,
    payload: Payload,
    envelope: &Envelope,
    settings: &Settings,
) -> HttpResponse {
    if let Some(draining) = draining(request, &Incoming::new(payload, &settings.limits)) {
        draining.await;
    }
    finish(Err(error.into()), request, envelope, &settings.catalogs)
}

/// Reads away a small body that nothing needed, if there is one.
#[inline]
fn draining<'i>(request: &HttpRequest, incoming: &'i Incoming) -> Option<LocalBoxFuture<'i, ()>> {
    let is_needed = incoming.needs_draining(|| Incoming::announced(request.headers()));
    is_needed.then(|| incoming.drain().boxed_local())
}

impl Call {
    #[inline]
    pub fn new(route: LocalRoute, request: HttpRequest, payload: Payload) -> Self {
        Self {
            is_dispatched: route.settings.service_endpoint.is_some()
                && request.extensions().contains::<Dispatched>(),
            incoming: Incoming::new(payload, &route.read_settings.limits),
            is_claimed: Cell::new(false),
            body: OnceCell::new(),
            params: OnceCell::new(),
            progress: Progress::default(),
            arena: Arena::take(),
            request,
            route,
        }
    }

    #[inline]
    pub fn binder<'r>(&'r self, plan: &'r Plan) -> Binder<'r> {
        let route = &**self.route;
        // Only a rewrite can give JSON to a route that reads no body.
        let is_read = |body: &&Body| plan.reads_body() || matches!(body.content, Content::Json(_));
        let body = self
            .body
            .get()
            .filter(is_read)
            .filter(|body| !self.may_pass_over_body(plan) || body.has_names());
        let reserved = if self.is_dispatched {
            SERVICE_NAMES
        } else {
            &[]
        };
        Binder::new(
            plan,
            Sources::new(&self.request, &route.read_settings, &self.arena),
            body,
            reserved,
        )
    }

    /// Whether a body without names in it is someone else's, and so no fault.
    #[inline]
    fn may_pass_over_body(&self, plan: &Plan) -> bool {
        self.is_claimed.get() || (plan.reads_body() && !plan.needs_body())
    }

    #[inline]
    async fn answer(&self) -> Result<HttpResponse, Error> {
        let route = &**self.route;
        if route.is_screened {
            self.screen().await?;
        }
        if !route.plan.injects {
            self.prepare_without_slots().await?;
        }
        route.action().handler.handle(Stage::serving(self)).await
    }

    pub async fn load_body(&self, plan: &Plan, media: &Media<'_>) -> Result<(), ApiError> {
        let read_settings = &*self.route.read_settings;
        let is_passed_over = self.may_pass_over_body(plan) && !media.can_be_bound(read_settings);
        if plan.reads_body() && self.body.get().is_none() && !is_passed_over {
            Body::limit(&self.request, media, &self.incoming, &read_settings.limits)?;
            self.keep(self.receive(media).await?, media)?;
        }
        Ok(())
    }

    #[inline]
    pub fn keep(&self, mut body: Body, media: &Media<'_>) -> Result<(), ApiError> {
        body.decode(&self.request, media, &self.route.read_settings)?;
        self.body.get_or_init(|| body);
        Ok(())
    }

    /// Refuses a body that its headers show to be unacceptable.
    #[inline]
    pub async fn admit(&self) -> Result<Media<'_>, ApiError> {
        let (route, read_settings) = (&*self.route, &*self.route.read_settings);
        if !carries_body(&route.method) {
            return Ok(Media::default());
        }
        let media = Media::of(self.request.headers());
        if !media.essence.is_empty() && !media.is_allowed(read_settings) {
            // Some clients label every request, with a body or without.
            if Box::pin(self.incoming.is_empty(self.request.headers())).await {
                return Ok(Media::default());
            }
            return Err(Media::refusal(read_settings));
        }
        if (route.reads_body && media.can_be_bound(read_settings))
            || route.shows_params
            || read_settings.limits.chosen
        {
            Body::limit(&self.request, &media, &self.incoming, &read_settings.limits)?;
        }
        if route.replays_body {
            self.incoming.record(read_settings.limits.body);
        }
        Ok(media)
    }

    pub async fn receive(&self, media: &Media<'_>) -> Result<Body, ApiError> {
        let read_settings = &*self.route.read_settings;
        if self.is_dispatched
            && let Some(body) = self
                .request
                .extensions()
                .get::<Dispatched>()
                .and_then(|dispatched| dispatched.parts.take())
        {
            return body.check(&read_settings.limits).map(|()| body);
        }
        let body = Body::receive(&self.request, media, &self.incoming, read_settings).await?;
        if matches!(body.content, Content::Unread) && !media.is_allowed(read_settings) {
            return Err(Media::refusal(read_settings));
        }
        Ok(body)
    }
}
