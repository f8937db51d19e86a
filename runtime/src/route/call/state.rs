//! All that belongs to one request on its way through one route.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::{Rc, Weak};
use std::sync::Arc;

use actix_web::dev::Payload;
use actix_web::http::header::HeaderValue;
use actix_web::{Error, HttpMessage, HttpRequest, HttpResponse};
use futures_util::future::LocalBoxFuture;

use super::agreement::Agreement;
use super::body::RequestBody;
use super::given::GivenValues;
use super::locks::ExtractorLocks;
use super::outcomes::Outcomes;
use crate::bind::{Binder, Plan};
use crate::describe::Credential;
use crate::error::ApiError;
use crate::request::credential::{self, Malformed};
use crate::request::{Arena, Body, Incoming, Node, Params, Sources};
use crate::response::Outbox;
use crate::route::plan::{Exposure, Route};
use crate::route::spec::Stop;

/// What an endpoint has to tell the route of a request that did not come by the route's own path.
#[derive(Default)]
pub(crate) struct Dispatched {
    /// A multipart body that the endpoint had to read.
    pub parts: Option<Box<Body>>,
    /// What the endpoint has found wrong, which only a caller with access is told.
    pub refusal: Option<ApiError>,
    /// The names that have chosen the route, and are not for its arguments.
    pub reserved: &'static [&'static str],
}

impl Dispatched {
    /// A copy without the refusal, for an extractor that middleware runs. The request keeps the original for the route.
    pub(super) fn for_middleware(request: &HttpRequest) -> Self {
        let copy = |original: &Self| Self {
            parts: original.parts.clone(),
            refusal: None,
            reserved: original.reserved,
        };
        request.extensions().get().map(copy).unwrap_or_default()
    }
}

/// Lets `from_request` find the call. The pointer is weak, because the call holds the request that holds this.
struct Current(Weak<CallState>);

/// A worker's own handle, so that requests touch no count that is shared between threads.
pub(crate) type LocalRoute = Rc<Arc<Route>>;

/// The route that is serving `request`, for the `FromRequest` of an argument. A plain actix handler has none.
pub(crate) fn current_route(request: &HttpRequest) -> Option<LocalRoute> {
    let call = CallState::current(request)?;
    (!call.route.settings.is_stand_in).then(|| Rc::clone(&call.route))
}

pub(super) struct CallState {
    pub request: HttpRequest,
    route: LocalRoute,
    pub body: RequestBody,
    pub params: OnceCell<Params>,
    pub outcomes: Outcomes,
    /// There are locks only if the app's code gets the request, and so can start an extractor at any time.
    /// The plan alone runs its extractors one after another. Over a socket, locking them would cost a small
    /// request about 5% more CPU time.
    pub locks: Option<Box<ExtractorLocks>>,
    /// `None` unless two of the route's functions may read one name.
    pub agreement: Option<Box<Agreement>>,
    pub given: Option<Rc<GivenValues>>,
    pub arena: Arena,
    response: RefCell<Option<HttpResponse>>,
    /// The challenges for the 401 of an error whose type cannot carry them.
    challenges: Cell<Vec<HeaderValue>>,
    reserved: &'static [&'static str],
    endpoint_refusal: Cell<Option<ApiError>>,
}

impl CallState {
    /// Takes over the payload, and what the test client has left in the request.
    pub fn new(
        route: LocalRoute,
        request: HttpRequest,
        payload: Payload,
        dispatched: Dispatched,
    ) -> Rc<Self> {
        let Dispatched {
            parts,
            refusal,
            reserved,
        } = dispatched;
        let given = request.extensions().get::<Rc<GivenValues>>().cloned();
        Rc::new(Self {
            body: RequestBody::new(Incoming::new(payload, &route.read_settings.limits), parts),
            params: OnceCell::new(),
            outcomes: Outcomes::default(),
            locks: (route.exposure != Exposure::None).then(Box::default),
            agreement: route.compares_names.then(Box::default),
            given: given.inspect(|given| given.enter_route(&route.extractors)),
            arena: Arena::take(),
            response: RefCell::new(None),
            challenges: Cell::default(),
            endpoint_refusal: Cell::new(refusal),
            reserved,
            request,
            route,
        })
    }

    /// The call that an extractor of this request joins, if one is under way.
    pub fn current(request: &HttpRequest) -> Option<Rc<Self>> {
        request.extensions().get::<Current>()?.0.upgrade()
    }

    fn can_be_joined(&self) -> bool {
        self.locks.is_some()
    }

    /// From here on, an extractor that `from_request` reaches is part of this call.
    pub fn make_current(self: &Rc<Self>) {
        if self.can_be_joined() {
            self.request
                .extensions_mut()
                .insert(Current(Rc::downgrade(self)));
        }
    }

    /// Ends the call, and gives the work of reading away a small body that nothing has needed.
    pub fn end(self: &Rc<Self>) -> Option<LocalBoxFuture<'static, ()>> {
        if self.can_be_joined() {
            self.request.extensions_mut().remove::<Current>();
        }
        // If the app still holds a future of `from_request`, that future may want the body.
        if Rc::strong_count(self) > 1 {
            return None;
        }
        self.body
            .incoming()
            .draining(|| Incoming::announced(self.request.headers()))
    }

    pub fn route(&self) -> &Route {
        &self.route
    }

    pub fn outbox(&self) -> Outbox<'_> {
        Outbox::new(&self.request, &self.route.layout, &self.response)
    }

    pub fn binder<'r>(&'r self, plan: &'r Plan, body: Option<&'r Body>) -> Binder<'r> {
        let sources = Sources::new(&self.request, &self.route.read_settings, &self.arena);
        Binder::new(plan, sources, body, self.reserved)
    }

    /// The value of a credential, or `None` if it was not sent.
    pub fn credential(&self, credential: Credential) -> Result<Option<Node<'_>>, Malformed> {
        credential::read(
            credential,
            &self.request,
            &self.route.read_settings.limits,
            &self.arena,
        )
    }

    pub fn has_credential(&self, credential: Credential) -> bool {
        !matches!(self.credential(credential), Ok(None))
    }

    /// Gives an extractor's failure its `WWW-Authenticate`, should the failure turn out to be a 401.
    pub fn challenge(&self, error: &Error, challenges: Vec<HeaderValue>) {
        match error.as_error::<ApiError>() {
            Some(error) => error.challenge(challenges),
            None => {
                let innermost = Some(self.take_challenges()).filter(|known| !known.is_empty());
                self.challenges.set(innermost.unwrap_or(challenges));
            }
        }
    }

    pub fn take_challenges(&self) -> Vec<HeaderValue> {
        self.challenges.take()
    }

    /// Fails if two of the functions so far have got different values for one name.
    pub fn check_agreement(&self) -> Result<(), Stop> {
        self.agreement.as_deref().map_or(Ok(()), Agreement::check)
    }

    /// Fails with what an endpoint has found wrong, if the request came that way.
    pub fn check_endpoint(&self) -> Result<(), ApiError> {
        self.endpoint_refusal.take().map_or(Ok(()), Err)
    }
}
