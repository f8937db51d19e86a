//! The body of one call: admitted by its headers, read once, and replayed to whoever wants it.

use std::cell::{Cell, OnceCell};

use actix_web::HttpRequest;
use actix_web::dev::Payload;

use super::Route;
use super::definition::{EarlyLimit, Exposure};
use crate::bind::Plan;
use crate::error::ApiError;
use crate::request::{Body, Content, Incoming, Media, carries_body};

#[derive(Default)]
pub(super) struct RequestBody {
    incoming: Incoming,
    content: OnceCell<Body>,
    /// A multipart body that the service endpoint had to read, and which is too large to replay.
    parts: Cell<Option<Box<Body>>>,
    /// A hand-written `FromRequest` has taken the payload.
    is_claimed: Cell<bool>,
}

impl RequestBody {
    pub fn adopt(&self, parts: Option<Box<Body>>) {
        self.parts.set(parts);
    }

    pub fn content(&self) -> Option<&Body> {
        self.content.get()
    }

    pub fn incoming(&self) -> &Incoming {
        &self.incoming
    }

    /// Refuses a body that its headers show to be unacceptable, and writes its type to `media`.
    #[inline]
    pub async fn admit<'r>(
        &self,
        request: &'r HttpRequest,
        route: &Route,
        media: &mut Media<'r>,
    ) -> Result<(), ApiError> {
        let settings = &*route.read_settings;
        *media = Media::of(request.headers());
        // A body without a type is refused once it is bound, but nothing binds a raw one.
        let is_judged =
            !media.essence.is_empty() || settings.consumes.iter().any(|format| format.is_raw());
        if is_judged && !media.is_allowed(settings) {
            // Some clients label every request, with a body or without.
            if Box::pin(self.incoming.is_empty(request.headers())).await {
                *media = Media::default();
                return Ok(());
            }
            return Err(Media::refusal(settings));
        }
        let is_limited = match route.early_limit {
            EarlyLimit::AnyBody => true,
            EarlyLimit::BindableBody => media.can_be_bound(settings),
            EarlyLimit::None => false,
        };
        if is_limited {
            Body::limit(request, media, &self.incoming, &settings.limits)?;
        }
        if route.exposure >= Exposure::Payload {
            self.incoming.record(settings.limits.body);
        }
        Ok(())
    }

    /// Reads an admitted body for `plan`, unless that has been done or the body is not for it.
    #[inline]
    pub async fn load(
        &self,
        request: &HttpRequest,
        route: &Route,
        plan: &Plan,
        media: &Media<'_>,
    ) -> Result<(), ApiError> {
        let settings = &*route.read_settings;
        let is_for_another = self.may_pass_over(plan) && !media.can_be_bound(settings);
        if self.content.get().is_some() || is_for_another {
            return Ok(());
        }
        // Only an extractor that `from_request` has reached finds a body without a limit here.
        let is_limited = !matches!(route.early_limit, EarlyLimit::None);
        let mut body = if is_limited && Body::is_plain(request, media) {
            Body::unread(self.incoming.collect(request.headers()).await?)
        } else {
            Box::pin(self.receive(request, route, media)).await?
        };
        body.decode(request, media, settings)?;
        self.keep(body);
        Ok(())
    }

    /// An admitted body in any format and coding, which is not decoded unless it has been kept.
    pub async fn receive(
        &self,
        request: &HttpRequest,
        route: &Route,
        media: &Media<'_>,
    ) -> Result<Body, ApiError> {
        let settings = &*route.read_settings;
        if let Some(body) = self.content.get() {
            return Ok(body.clone());
        }
        Body::limit(request, media, &self.incoming, &settings.limits)?;
        if let Some(body) = self.parts.take() {
            return body.check(&settings.limits).map(|()| *body);
        }
        let body = Body::receive(request, media, &self.incoming, settings).await?;
        if matches!(body.content, Content::Unread) && !media.is_allowed(settings) {
            return Err(Media::refusal(settings));
        }
        Ok(body)
    }

    /// Makes `body` the one that is bound, unless there is one already.
    #[inline]
    pub fn keep(&self, body: Body) {
        self.content.get_or_init(|| body);
    }

    /// The body that `plan` is bound from.
    #[inline]
    pub fn for_plan(&self, plan: &Plan) -> Option<&Body> {
        let body = self.content.get()?;
        // Only a rewrite can give JSON to a route that reads no body.
        let is_read = plan.reads_body() || matches!(body.content, Content::Json(_));
        (is_read && (!self.may_pass_over(plan) || body.has_names())).then_some(body)
    }

    /// Whether a body without names in it is someone else's, and so no fault.
    #[inline]
    fn may_pass_over(&self, plan: &Plan) -> bool {
        self.is_claimed.get() || (plan.reads_body() && !plan.needs_body())
    }

    /// Offers the payload, from its start, to a hand-written `FromRequest`.
    pub fn lend<R>(&self, request: &HttpRequest, start: impl FnOnce(&mut Payload) -> R) -> R {
        if !carries_body(request.method()) {
            return self.incoming.lend(start);
        }
        let mut payload = self.incoming.replay();
        let started = start(&mut payload);
        if matches!(payload, Payload::None) {
            self.is_claimed.set(true);
        }
        started
    }
}
