//! All that belongs to one request on its way through one route.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;
use std::sync::Arc;

use actix_web::dev::Payload;
use actix_web::{HttpMessage, HttpRequest};

use super::Route;
use super::body::RequestBody;
use super::definition::Exposure;
use super::extractor::{self, Outcomes};
use crate::bind::{Binder, Plan};
use crate::error::ApiError;
use crate::request::{Arena, Body, Content, Params, Sources, carries_body};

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

pub(super) struct Call {
    request: HttpRequest,
    route: LocalRoute,
    body: RequestBody,
    params: OnceCell<Params>,
    outcomes: Outcomes,
    arena: Arena,
    is_dispatched: bool,
}

impl Call {
    #[inline]
    pub fn new(route: LocalRoute, request: HttpRequest, payload: Payload) -> Self {
        if route.exposure != Exposure::None && !route.is_alone() {
            extractor::forget(&request);
        }
        Self {
            is_dispatched: route.settings.service_endpoint.is_some()
                && request.extensions().contains::<Dispatched>(),
            body: RequestBody::new(payload, &route.read_settings.limits),
            params: OnceCell::new(),
            outcomes: Outcomes::default(),
            arena: Arena::take(),
            request,
            route,
        }
    }

    #[inline]
    pub fn request(&self) -> &HttpRequest {
        &self.request
    }

    #[inline]
    pub fn route(&self) -> &Route {
        &self.route
    }

    #[inline]
    pub fn body(&self) -> &RequestBody {
        &self.body
    }

    #[inline]
    pub fn outcomes(&self) -> &Outcomes {
        &self.outcomes
    }

    #[inline]
    pub fn arena(&self) -> &Arena {
        &self.arena
    }

    #[inline]
    pub fn binder<'r>(&'r self, plan: &'r Plan) -> Binder<'r> {
        let sources = Sources::new(&self.request, &self.route.read_settings, &self.arena);
        let reserved = if self.is_dispatched {
            SERVICE_NAMES
        } else {
            &[]
        };
        Binder::new(plan, sources, self.body.for_plan(plan), reserved)
    }

    /// Fails with what the service endpoint has found wrong, if the request came that way.
    #[inline]
    pub fn check_endpoint(&self) -> Result<(), ApiError> {
        if !self.is_dispatched {
            return Ok(());
        }
        let take = |dispatched: &Dispatched| dispatched.refusal.take();
        let refusal = self.request.extensions().get().and_then(take);
        refusal.map_or(Ok(()), Err)
    }

    pub async fn rewrite_and_filter(&self) -> Result<(), ApiError> {
        let params = self.params().await?;
        for filter in self.route.filters() {
            filter(params.clone()).await?;
        }
        Ok(())
    }

    /// The whole request, as the rewrites have left it.
    pub async fn params(&self) -> Result<&Params, ApiError> {
        if let Some(params) = self.params.get() {
            return Ok(params);
        }
        let (request, route, settings) = (&self.request, self.route(), &self.route.read_settings);
        let (mut body, mut decoded) = (Body::default(), Ok(()));
        if carries_body(&route.method) {
            let media = self.body.admit(request, route).await?;
            body = self.body.receive(request, route, &media).await?;
            decoded = body.decode(request, &media, settings);
        }
        let info = Arc::clone(&route.info);
        let mut params = Params::new(request.clone(), Arc::clone(settings), info, body);
        for rewrite in &route.settings.rewrites {
            rewrite(&mut params)?;
        }
        // A rewrite may have made sense of a body that cannot be decoded as it was sent.
        if matches!(params.received().content, Content::Unread) {
            decoded?;
        }
        params.received().check(&settings.limits)?;
        // A filter must never pass a request because it could not see all of it.
        params.read(|_| {})?;
        self.body.keep(params.received().clone());
        Ok(self.params.get_or_init(|| params))
    }

    /// Drops the body with its temporary files.
    #[inline]
    pub fn release(&mut self) {
        self.body.release();
        self.params.take();
    }
}
