//! The body of one call: admitted by its headers, read once, and replayed to whoever wants it.

use std::cell::{Cell, OnceCell};

use actix_web::HttpRequest;
use actix_web::dev::Payload;
use actix_web::web::Bytes;

use crate::bind::Plan;
use crate::error::ApiError;
use crate::request::{
    Arena, Body, Cap, Content, Incoming, Media, ReadSettings, Sources, carries_body,
};
use crate::route::plan::{EarlyLimit, Exposure, Route};

#[derive(Default)]
pub(super) struct RequestBody {
    incoming: Incoming,
    content: OnceCell<Body>,
    /// A multipart body that the service endpoint had to read, and which is too large to replay.
    parts: Cell<Option<Box<Body>>>,
    claimant: Cell<Claimant>,
    /// Why a body that seemed to be only for a raw argument did not parse. Any other reader fails with it.
    parse_failure: OnceCell<ApiError>,
}

/// Who has taken the body as a whole.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd, Eq, Ord)]
enum Claimant {
    #[default]
    Nobody,
    RawArgument,
    /// A hand-written `FromRequest`.
    FromRequest,
    Stream,
}

/// The failure of any other reader of a body that is streamed.
fn second_reader(route: &Route) -> ApiError {
    let name = route.rust_name();
    ApiError::internal(format!(
        "{name} takes its body as a stream, so no interceptor or other extractor can read that body"
    ))
}

fn check_not_streamed(route: &Route) -> Result<(), ApiError> {
    if route.streams_body {
        return Err(second_reader(route));
    }
    Ok(())
}

impl RequestBody {
    pub fn new(incoming: Incoming, parts: Option<Box<Body>>) -> Self {
        Self {
            incoming,
            parts: Cell::new(parts),
            ..Self::default()
        }
    }

    pub fn content(&self) -> Option<&Body> {
        self.content.get()
    }

    pub fn incoming(&self) -> &Incoming {
        &self.incoming
    }

    /// Refuses a body that its headers show to be unacceptable, and gives its type.
    pub async fn admit<'r>(
        &self,
        request: &'r HttpRequest,
        route: &Route,
    ) -> Result<Media<'r>, ApiError> {
        let settings = &*route.read_settings;
        let media = Media::of(request.headers());
        // A body without a type is refused once it is bound, but nothing binds a raw one.
        let is_judged =
            !media.essence.is_empty() || settings.consumes.iter().any(|format| format.is_raw());
        if is_judged && !media.is_allowed(settings) {
            // Some clients label every request, with a body or without.
            if self.incoming.is_empty(request.headers()).await {
                return Ok(Media::default());
            }
            return Err(Media::refusal(settings));
        }
        // The stream has its own limit, and nothing is kept for another reader.
        if route.streams_body {
            return Ok(media);
        }
        let is_limited = match route.early_limit {
            EarlyLimit::AnyBody => true,
            EarlyLimit::BindableBody => media.can_be_bound(settings),
            EarlyLimit::None => false,
        };
        // A `PayloadConfig` may let a raw argument have more than could be parsed.
        let raw_cap = route.raw_body.is_taken.then(|| route.raw_body.cap(request));
        let widened = |cap: Cap| raw_cap.filter(|raw| raw.bytes > cap.bytes).unwrap_or(cap);
        if is_limited {
            self.incoming.limit(
                widened(Body::cap(&media, &settings.limits)),
                request.headers(),
            )?;
        }
        if route.exposure >= Exposure::Payload {
            self.incoming
                .record(widened(Cap::body_limit(settings.limits.body)).bytes);
        }
        Ok(media)
    }

    /// The admitted body for a raw argument.
    pub async fn raw(&self, request: &HttpRequest, route: &Route) -> Result<Bytes, ApiError> {
        check_not_streamed(route)?;
        self.claim(Claimant::RawArgument);
        Body::receive_raw(request, &self.incoming, route.raw_body.cap(request)).await
    }

    /// The whole body, which stays for those who read it later.
    pub async fn copy(&self, request: &HttpRequest, route: &Route) -> Result<Bytes, ApiError> {
        check_not_streamed(route)?;
        if !(carries_body(&route.method) || route.raw_body.is_taken) {
            return Ok(Bytes::new());
        }
        let media = self.admit(request, route).await?;
        let cap = if route.raw_body.is_taken {
            route.raw_body.cap(request)
        } else {
            Body::cap(&media, &route.read_settings.limits)
        };
        Body::receive_raw(request, &self.incoming, cap).await
    }

    /// The payload for the one argument that streams it.
    pub fn stream(&self, route: &Route) -> Result<Payload, ApiError> {
        // A plain handler has no route that could have been planned for it.
        let is_planned = route.streams_body || route.exposure == Exposure::PlainHandler;
        if !is_planned || self.claimant.replace(Claimant::Stream) == Claimant::Stream {
            return Err(ApiError::internal(format!(
                "{} can stream its body only once, and not in an extractor that stands in a wrapper or that an interceptor asks for",
                route.rust_name()
            )));
        }
        Ok(self.incoming.replay())
    }

    fn claim(&self, claimant: Claimant) {
        self.claimant.set(self.claimant.get().max(claimant));
    }

    /// Reads an admitted body for `plan`, unless that has been done or the body is not for it. If the call has locks,
    /// the caller has to hold the lock for parsing.
    pub async fn load(
        &self,
        request: &HttpRequest,
        route: &Route,
        plan: &Plan,
        media: &Media<'_>,
    ) -> Result<(), ApiError> {
        let is_for_another = self.may_pass_over(plan) && !media.can_be_bound(&route.read_settings);
        if self.content.get().is_none() && !is_for_another {
            let (body, decoded) = self.receive(request, route, media).await?;
            decoded?;
            self.keep(body);
        }
        if plan.has_argument_in_body() {
            self.check_parsed()?;
        }
        Ok(())
    }

    /// An admitted body in any format and coding, and whether it could be decoded.
    pub async fn receive(
        &self,
        request: &HttpRequest,
        route: &Route,
        media: &Media<'_>,
    ) -> Result<(Body, Result<(), ApiError>), ApiError> {
        check_not_streamed(route)?;
        if let Some(body) = self.content.get() {
            return Ok((body.clone(), Ok(())));
        }
        if route.raw_body.is_taken
            && let Some(body) = Box::pin(self.receive_as_raw(request, route, media)).await?
        {
            return Ok((body, Ok(())));
        }
        let settings = &*route.read_settings;
        let mut body = match self.start(request, settings, media)? {
            Some(parts) => *parts,
            None => Body::receive(request, media, &self.incoming, settings).await?,
        };
        let decoded = body.decode(request, media, settings);
        Ok((body, decoded))
    }

    /// The body of a route that has a raw argument, unless that body is to be bound like any other.
    async fn receive_as_raw(
        &self,
        request: &HttpRequest,
        route: &Route,
        media: &Media<'_>,
    ) -> Result<Option<Body>, ApiError> {
        let raw = &route.raw_body;
        let can_be_bound = media.can_be_bound(&route.read_settings);
        if can_be_bound && (!raw.is_only_reader || self.claimant.get() == Claimant::FromRequest) {
            return Ok(None);
        }
        let bytes = Body::receive_raw(request, &self.incoming, raw.cap(request)).await?;
        if can_be_bound {
            match self.parse(request, &route.read_settings, media).await {
                Err(failure) if failure.status().is_client_error() => {
                    _ = self.parse_failure.set(failure);
                }
                parsed => return parsed.map(Some),
            }
        }
        Ok(Some(Body::unread(bytes)))
    }

    /// A body whose values can all be listed.
    async fn parse(
        &self,
        request: &HttpRequest,
        settings: &ReadSettings,
        media: &Media<'_>,
    ) -> Result<Body, ApiError> {
        let mut body = match self.start(request, settings, media)? {
            Some(parts) => *parts,
            None => Body::receive(request, media, &self.incoming, settings).await?,
        };
        body.decode(request, media, settings)?;
        Sources::new(request, settings, &Arena::take()).add_body(&body, &|_| false)?;
        Ok(body)
    }

    /// Holds the body to the limit of its type, and gives its parts if an endpoint has read them already.
    fn start(
        &self,
        request: &HttpRequest,
        settings: &ReadSettings,
        media: &Media<'_>,
    ) -> Result<Option<Box<Body>>, ApiError> {
        let cap = Body::cap(media, &settings.limits);
        self.incoming.limit(cap, request.headers())?;
        let parts = self.parts.take();
        if let Some(parts) = &parts {
            parts.check(&settings.limits)?;
        }
        Ok(parts)
    }

    /// Fails if the body has been let through without values, which a filter could then not check.
    fn check_parsed(&self) -> Result<(), ApiError> {
        let Some(failure) = self.parse_failure.get() else {
            return Ok(());
        };
        Err(failure.repeat())
    }

    /// Makes `body` the one that is bound, unless there is one already.
    pub fn keep(&self, body: Body) {
        _ = self.content.set(body);
    }

    /// The body that `plan` is bound from.
    pub fn for_plan(&self, plan: &Plan) -> Option<&Body> {
        let body = self.content.get()?;
        // Only a rewrite can give JSON to a route that reads no body.
        let is_read = plan.reads_body() || matches!(body.content, Content::Json(_));
        (is_read && (!self.may_pass_over(plan) || body.has_names())).then_some(body)
    }

    /// Whether another argument reads a body such as `[1, 2]`, so that this plan may ignore it.
    fn may_pass_over(&self, plan: &Plan) -> bool {
        let is_claimed = self.claimant.get() != Claimant::Nobody && plan.whole_body.is_none();
        is_claimed || (plan.reads_body() && !plan.needs_body())
    }

    /// Offers the payload, from its start, to a hand-written `FromRequest`.
    pub fn lend<R>(
        &self,
        request: &HttpRequest,
        route: &Route,
        start: impl FnOnce(&mut Payload) -> R,
    ) -> Result<R, ApiError> {
        if !carries_body(request.method()) {
            return Ok(self.incoming.lend(start));
        }
        if route.streams_body {
            let mut payload = Payload::from(Bytes::new());
            let started = start(&mut payload);
            return match payload {
                Payload::None => Err(second_reader(route)),
                _ => Ok(started),
            };
        }
        let mut payload = self.incoming.replay();
        let started = start(&mut payload);
        if matches!(payload, Payload::None) {
            self.claim(Claimant::FromRequest);
            self.check_parsed()?;
        }
        Ok(started)
    }
}
