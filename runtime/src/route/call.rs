//! One request on its way through a route: rewrites, filters, extractors, binding, the method.

use std::cell::{Cell, OnceCell};
use std::future::poll_fn;
use std::pin::pin;
use std::rc::Rc;
use std::sync::Arc;

use actix_web::dev::{Payload, ServiceRequest, ServiceResponse};
use actix_web::{Error, HttpMessage, HttpRequest, HttpResponse};
use bumpalo::Bump;

use super::{Route, Settings};
use crate::bind::{AnySlot, Binder};
use crate::error::{ApiError, poll_catching};
use crate::request::{Body, Content, Incoming, Media, Params, Sources, carries_body};
use crate::response::{Envelope, Layout, finish};

/// The names that choose a route at the service endpoint, the winner first.
pub(crate) const SERVICE_NAMES: &[&str] = &["service", "s"];

/// Marks a request that came through the service endpoint.
pub(crate) struct Dispatched {
    /// A multipart body that the endpoint had to read, and which is too large to replay.
    pub parts: Cell<Option<Body>>,
}

type Look<'l> = &'l dyn for<'r> Fn(usize, &mut dyn AnySlot<'r>, &'r Bump);
type Slots<'s, 'r> = [&'s mut dyn AnySlot<'r>];

/// What a generated handler is started with: a request, or at mount an inspection.
#[derive(Clone, Copy)]
pub struct Stage<'r>(Purpose<'r>);

#[derive(Clone, Copy)]
enum Purpose<'r> {
    Serve(&'r Call),
    Inspect(Look<'r>, &'r Bump),
}

impl<'r> Stage<'r> {
    pub(super) fn inspecting(look: Look<'r>, arena: &'r Bump) -> Self {
        Self(Purpose::Inspect(look, arena))
    }

    /// Runs rewrites, filters and extractors, if the route has any.
    ///
    /// # Errors
    /// The refusal of a limit, a rewrite, a filter or an extractor.
    pub async fn prepare(self, slots: &mut Slots<'_, 'r>) -> Result<&'r Call, Error> {
        let call = match self.0 {
            Purpose::Serve(call) => call,
            Purpose::Inspect(look, arena) => {
                slots
                    .iter_mut()
                    .enumerate()
                    .for_each(|(index, slot)| look(index, *slot, arena));
                return Err(ApiError::internal("a handler was only inspected").into());
            }
        };
        if call.needs_slots() {
            // Boxed, so that these rarer steps do not make every handler's future large.
            Box::pin(call.prepare_with(slots)).await?;
        }
        Ok(call)
    }
}

/// A worker's own handle, so that requests touch no count that is shared between threads.
pub(crate) type LocalRoute = Rc<Arc<Route>>;

/// One request to one route.
pub struct Call {
    request: HttpRequest,
    route: LocalRoute,
    incoming: Incoming,
    body: OnceCell<Body>,
    is_dispatched: bool,
    /// An extractor has taken the body.
    is_claimed: Cell<bool>,
    arena: Bump,
}

pub(crate) async fn serve(
    route: LocalRoute,
    request: ServiceRequest,
) -> Result<ServiceResponse, Error> {
    let (request, payload) = request.into_parts();
    let mut call = Call {
        is_dispatched: route.settings.service_endpoint.is_some()
            && request.extensions().contains::<Dispatched>(),
        incoming: Incoming::new(payload, &route.read_settings.limits),
        is_claimed: Cell::new(false),
        body: OnceCell::new(),
        arena: Bump::new(),
        request,
        route,
    };
    // Each future stays under 1 KiB, past which glibc's allocator tidies up on every request.
    let outcome = {
        let mut answer = pin!(call.answer());
        poll_fn(|context| poll_catching(answer.as_mut(), context)).await
    };
    // The uploads go first, so that no file waits for a slow client to be drained.
    call.body.take();
    let response = conclude(
        outcome,
        &call.request,
        &call.incoming,
        &call.route.layout.envelope,
        &call.route.settings,
    )
    .await;
    Ok(ServiceResponse::new(call.request, response))
}

/// Puts a failure in the envelope, and reads away a small body that nothing needed.
#[inline]
pub(crate) async fn conclude(
    outcome: Result<HttpResponse, Error>,
    request: &HttpRequest,
    incoming: &Incoming,
    envelope: &Envelope,
    settings: &Settings,
) -> HttpResponse {
    let response = finish(outcome, request, envelope, &settings.catalogs);
    if incoming.needs_draining(|| Incoming::announced(request.headers())) {
        Box::pin(incoming.drain()).await;
    }
    response
}

impl Call {
    /// The request.
    #[inline]
    #[must_use]
    pub fn request(&self) -> &HttpRequest {
        &self.request
    }

    /// How the route writes a success.
    #[inline]
    #[must_use]
    pub fn layout(&self) -> &Layout {
        &self.route.layout
    }

    /// A binder for this request.
    #[inline]
    #[must_use]
    pub fn binder(&self) -> Binder<'_> {
        let route = &**self.route;
        // Only a rewrite can give JSON to a route that reads no body.
        let is_read =
            |body: &&Body| route.plan.reads_body() || matches!(body.content, Content::Json(_));
        let body = self
            .body
            .get()
            .filter(is_read)
            .filter(|body| !self.may_pass_over_body() || body.has_names());
        let reserved = if self.is_dispatched {
            SERVICE_NAMES
        } else {
            &[]
        };
        Binder::new(
            &route.plan,
            Sources::new(&self.request, &route.read_settings, &self.arena),
            body,
            reserved,
        )
    }

    /// Whether a body without names in it is someone else's, and so no fault.
    #[inline]
    fn may_pass_over_body(&self) -> bool {
        self.is_claimed.get() || (self.route.plan.reads_body() && !self.route.plan.needs_body())
    }

    #[inline]
    fn needs_slots(&self) -> bool {
        self.route.shows_params || self.route.plan.injects
    }

    #[inline]
    async fn answer(&self) -> Result<HttpResponse, Error> {
        self.prepare_alone().await?;
        let handler = &self.route.action().handler;
        handler.handle(Stage(Purpose::Serve(self))).await
    }

    /// All that comes before binding, if that can be done without the handler.
    #[inline]
    async fn prepare_alone(&self) -> Result<(), ApiError> {
        if self.needs_slots() || !carries_body(&self.route.method) {
            return Ok(());
        }
        let media = self.admit().await?;
        if !self.route.plan.reads_body() {
            return Ok(());
        }
        if Body::is_plain(&self.request, &media) {
            let bytes = self.incoming.collect(self.request.headers()).await?;
            return self.keep(Body::unread(bytes), &media);
        }
        Box::pin(self.load_body(&media)).await
    }

    async fn prepare_with<'r>(&self, slots: &mut Slots<'_, 'r>) -> Result<(), Error> {
        let media = self.admit().await?;
        if self.route.shows_params {
            Box::pin(self.show_params(&media, slots)).await?;
        }
        self.inject(slots).await?;
        Ok(self.load_body(&media).await?)
    }

    async fn load_body(&self, media: &Media<'_>) -> Result<(), ApiError> {
        let read_settings = &*self.route.read_settings;
        let is_passed_over = self.may_pass_over_body() && !media.can_be_bound(read_settings);
        if self.route.plan.reads_body() && self.body.get().is_none() && !is_passed_over {
            Body::limit(&self.request, media, &self.incoming, &read_settings.limits)?;
            self.keep(self.receive(media).await?, media)?;
        }
        Ok(())
    }

    #[inline]
    fn keep(&self, mut body: Body, media: &Media<'_>) -> Result<(), ApiError> {
        body.decode(&self.request, media, &self.route.read_settings)?;
        self.body.get_or_init(|| body);
        Ok(())
    }

    /// Refuses a body that its headers show to be unacceptable.
    #[inline]
    async fn admit(&self) -> Result<Media<'_>, ApiError> {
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
        if (route.plan.reads_body() && media.can_be_bound(read_settings))
            || route.shows_params
            || read_settings.limits.chosen
        {
            Body::limit(&self.request, &media, &self.incoming, &read_settings.limits)?;
        }
        if route.plan.injects {
            self.incoming.record(read_settings.limits.body);
        }
        Ok(media)
    }

    async fn receive(&self, media: &Media<'_>) -> Result<Body, ApiError> {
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

    async fn show_params<'r>(
        &self,
        media: &Media<'_>,
        slots: &mut Slots<'_, 'r>,
    ) -> Result<(), ApiError> {
        let (route, read_settings) = (&*self.route, &self.route.read_settings);
        let mut body = if carries_body(&route.method) {
            self.receive(media).await?
        } else {
            Body::default()
        };
        // A rewrite may make sense of a body that cannot be decoded as it is.
        let decoded = body.decode(&self.request, media, read_settings);
        let mut params = Params::new(
            self.request.clone(),
            Arc::clone(read_settings),
            Arc::clone(&route.info),
            body,
        );
        for rewrite in &route.settings.rewrites {
            rewrite(&mut params)?;
        }
        if matches!(params.received().content, Content::Unread) {
            decoded?;
        }
        params.received().check(&read_settings.limits)?;
        // A filter must never pass a request because it could not see all of it.
        params.read(|_| {})?;
        for filter in route.settings.filters.iter().filter(|_| !route.is_open) {
            filter(params.clone()).await?;
        }
        slots.iter_mut().for_each(|slot| slot.give_params(&params));
        self.body.get_or_init(|| params.received().clone());
        Ok(())
    }

    async fn inject<'r>(&self, slots: &mut Slots<'_, 'r>) -> Result<(), Error> {
        let bindings = &self.route.plan.bindings;
        for (slot, _) in slots
            .iter_mut()
            .zip(bindings)
            .filter(|(_, binding)| binding.is_injected())
        {
            let extraction = if carries_body(&self.route.method) {
                let mut payload = self.incoming.replay();
                let extraction = slot.inject(&self.request, &mut payload);
                self.is_claimed
                    .set(self.is_claimed.get() || matches!(payload, Payload::None));
                extraction
            } else {
                self.incoming
                    .lend(|payload| slot.inject(&self.request, payload))
            };
            if let Some(extraction) = extraction {
                extraction
                    .await
                    .map_err(|error| self.incoming.refusal().map_or(error, Into::into))?;
            }
        }
        Ok(())
    }
}
