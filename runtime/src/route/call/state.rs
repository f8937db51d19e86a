//! All that belongs to one request on its way through one route.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::{Rc, Weak};
use std::sync::Arc;

use actix_web::dev::{Payload, ServiceResponse};
use actix_web::http::header::HeaderValue;
use actix_web::{Error, HttpMessage, HttpRequest, HttpResponse};
use futures_util::future::LocalBoxFuture;

use super::Route;
use super::body::RequestBody;
use super::extractor::{Given, Outcomes, Turns, challenge_for_route};
use super::handler::Stop;
use super::readers::Readers;
use crate::bind::{Binder, Plan};
use crate::error::ApiError;
use crate::request::{Arena, Body, Content, Incoming, Params, Sources, carries_body};
use crate::response::Outbox;

/// The names that choose a route at the service endpoint, the winner first.
pub(crate) const SERVICE_NAMES: &[&str] = &["service", "s"];

/// Marks a request that came through the service endpoint.
pub(crate) struct Dispatched {
    /// A multipart body that the endpoint had to read.
    pub parts: Option<Box<Body>>,
    /// What the endpoint has found wrong, which only a caller with access is told.
    pub refusal: Option<ApiError>,
}

/// Lets `from_request` find the call. It is weak, as the call holds the request that holds this.
struct Current(Weak<Call>);

/// A worker's own handle, so that requests touch no count that is shared between threads.
pub(crate) type LocalRoute = Rc<Arc<Route>>;

pub(super) struct Call {
    request: HttpRequest,
    route: LocalRoute,
    body: RequestBody,
    params: OnceCell<Params>,
    outcomes: Outcomes,
    response: RefCell<Option<HttpResponse>>,
    rare: OnceCell<Box<Rare>>,
    arena: Arena,
    /// The request came through the service endpoint.
    is_dispatched: Cell<bool>,
    /// The call itself if [`shared`](Self::shared) has made it, and else empty.
    this: Weak<Self>,
}

/// What few calls need. A call is part of its future, which has to stay under 1 KiB, as past that size
/// glibc's allocator tidies up on every request.
#[derive(Default)]
struct Rare {
    turns: Turns,
    readers: Readers,
    /// For the 401 of an error whose type cannot carry them.
    challenges: Cell<Vec<HeaderValue>>,
    endpoint_refusal: Cell<Option<ApiError>>,
    given: OnceCell<Rc<Given>>,
}

impl Call {
    #[inline(always)]
    pub fn new(route: LocalRoute, request: HttpRequest) -> Self {
        Self {
            arena: Arena::take(),
            request,
            route,
            body: RequestBody::default(),
            params: OnceCell::new(),
            outcomes: Outcomes::default(),
            response: RefCell::new(None),
            rare: OnceCell::new(),
            is_dispatched: Cell::new(false),
            this: Weak::new(),
        }
    }

    /// A call that extractors can join through `from_request`.
    pub fn shared(route: LocalRoute, request: HttpRequest) -> Rc<Self> {
        Rc::new_cyclic(|this| Self {
            this: Weak::clone(this),
            ..Self::new(route, request)
        })
    }

    /// Takes over the payload, and what the service endpoint and the test client have left in the request.
    #[inline(always)]
    pub fn begin(&self, payload: Payload) {
        let route = self.route();
        self.body
            .incoming()
            .set_source(payload, &route.read_settings.limits);
        if route.settings.service_endpoint.is_some() {
            self.take_dispatched();
        }
        if let Some(given) = self.request.extensions().get::<Rc<Given>>() {
            self.rare()
                .given
                .get_or_init(|| given.meet(&route.extractors));
        }
    }

    fn take_dispatched(&self) {
        if let Some(Dispatched { parts, refusal }) = self.request.extensions_mut().remove() {
            self.body.adopt(parts);
            self.is_dispatched.set(true);
            if refusal.is_some() {
                self.rare().endpoint_refusal.set(refusal);
            }
        }
    }

    /// The call that an extractor of this request joins, if one is under way.
    pub fn current(request: &HttpRequest) -> Option<Rc<Self>> {
        request.extensions().get::<Current>()?.0.upgrade()
    }

    /// From here on, an extractor that `from_request` reaches is part of this call.
    pub fn make_current(&self) {
        self.request
            .extensions_mut()
            .insert(Current(Weak::clone(&self.this)));
    }

    /// No extractor joins the call after this, even if the app still holds a future of `from_request`.
    pub fn end_current(&self) {
        self.request.extensions_mut().remove::<Current>();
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
    pub fn outbox(&self) -> Outbox<'_> {
        Outbox::new(&self.request, &self.route.layout, &self.response)
    }

    #[inline]
    pub fn arena(&self) -> &Arena {
        &self.arena
    }

    #[cold]
    fn rare(&self) -> &Rare {
        self.rare.get_or_init(Box::default)
    }

    #[inline]
    pub fn given(&self) -> Option<&Given> {
        self.rare.get()?.given.get().map(Rc::as_ref)
    }

    pub fn turns(&self) -> &Turns {
        &self.rare().turns
    }

    pub fn check_for_cycle(&self) -> Result<(), ApiError> {
        self.rare.get().map_or(Ok(()), |rare| rare.turns.check())
    }

    /// The functions that have read the request so far, if there are any.
    pub fn readers(&self) -> Option<&Readers> {
        self.rare.get().map(|rare| &rare.readers)
    }

    pub fn readers_to_add_to(&self) -> &Readers {
        &self.rare().readers
    }

    #[inline]
    pub fn binder<'r>(&'r self, plan: &'r Plan, body: Option<&'r Body>) -> Binder<'r> {
        let sources = Sources::new(&self.request, &self.route.read_settings, &self.arena);
        let reserved = if self.is_dispatched.get() {
            SERVICE_NAMES
        } else {
            &[]
        };
        Binder::new(plan, sources, body, reserved)
    }

    /// Gives an extractor's failure its `WWW-Authenticate`, should it turn out to be a 401.
    #[cold]
    pub fn challenge(&self, error: &Error, challenges: Vec<HeaderValue>) {
        match error.as_error::<ApiError>() {
            Some(error) => error.challenge(challenges),
            None => {
                let innermost = Some(self.take_challenges()).filter(|known| !known.is_empty());
                self.rare().challenges.set(innermost.unwrap_or(challenges));
            }
        }
    }

    pub fn take_challenges(&self) -> Vec<HeaderValue> {
        let rare = self.rare.get();
        rare.map(|rare| rare.challenges.take()).unwrap_or_default()
    }

    /// Fails if two of the functions so far have got different values for one name.
    #[inline]
    pub fn check_agreement(&self) -> Result<(), Stop> {
        let faults = self.readers().and_then(Readers::disagreements);
        faults.map_or(Ok(()), |faults| Err(Stop::Faults(faults)))
    }

    /// Fails with what the service endpoint has found wrong, if the request came that way.
    #[inline]
    pub fn check_endpoint(&self) -> Result<(), ApiError> {
        self.rare
            .get()
            .and_then(|rare| rare.endpoint_refusal.take())
            .map_or(Ok(()), Err)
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
        let _turn = self.body.turn_to_parse().await;
        if let Some(params) = self.params.get() {
            return Ok(params);
        }
        let (request, route, settings) = (&self.request, self.route(), &self.route.read_settings);
        let (mut body, mut decoded) = (Body::default(), Ok(()));
        if carries_body(&route.method) {
            let media = self.body.admit(request, route).await?;
            (body, decoded) = self.body.receive(request, route, &media).await?;
        }
        let info = Arc::clone(&route.info);
        let mut params = Params::new(request.clone(), Arc::clone(settings), info, body);
        for rewrite in &route.settings.rewrites {
            rewrite(&mut params)?;
        }
        // A rewrite may have made sense of a body that cannot be decoded as it was sent.
        if matches!(params.received().content, Content::Unread) {
            decoded?;
        } else {
            params.received().check(&settings.limits)?;
        }
        // A filter must never pass a request because it could not see all of it.
        params.read(|_| {})?;
        self.body.keep(params.received().clone());
        Ok(self.params.get_or_init(|| params))
    }

    /// The work of reading away a small body that nothing needed, if there is one.
    #[inline]
    pub fn draining(&self) -> Option<LocalBoxFuture<'static, ()>> {
        // The app still holds a future of `from_request`, which may want the body.
        if self.this.strong_count() > 1 {
            return None;
        }
        let announced = || Incoming::announced(self.request.headers());
        self.body.incoming().draining(announced)
    }

    /// The response borrows nothing, so the call can end before a streamed reply begins.
    #[inline]
    pub fn respond(&self, outcome: Result<(), Stop>) -> Result<ServiceResponse, Error> {
        let mut served = self.outbox().deliver(outcome, &|| self.take_challenges())?;
        challenge_for_route(served.response_mut(), &self.route.extractors);
        Ok(served)
    }
}
