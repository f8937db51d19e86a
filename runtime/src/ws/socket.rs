//! The argument that opens a socket.

use std::fmt;
use std::future::{Ready, poll_fn, ready};
use std::marker::PhantomData;
use std::pin::pin;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use actix_http::ws::{CloseCode, HandshakeError, handshake_response, verify_handshake};
use actix_web::dev::Payload;
use actix_web::http::StatusCode;
use actix_web::http::header::{SEC_WEBSOCKET_VERSION, TRANSFER_ENCODING, UPGRADE};
use actix_web::{FromRequest, HttpRequest, HttpResponse, rt};
use futures_util::future::join;
use serde::de::DeserializeOwned;

use super::connection::Connection;
use super::frames::FrameReader;
use super::inbox::Inbox;
use super::outgoing::Outgoing;
use super::response_body::ResponseBody;
use super::{Receiver, Sender};
use crate::bind::{Demands, JsonReader, Takes, ValidatedItem, demanding};
use crate::error::{ApiError, Message, poll_catching};
use crate::json_binder::JsonBinder;
use crate::request::check_origin;
use crate::response::log;
use crate::route::{LocalRoute, current_route};
use crate::validate::Validate;

/// An argument that upgrades its request to a WebSocket, which receives `In` and sends `Out`, each as JSON.
///
/// Sign-in and the other arguments are settled before the upgrade. A request from a page of another site is refused,
/// unless the route has `any_origin`. A request that is no upgrade is a 426.
///
/// ```
/// use actix_controller::{prelude::*, testing::Client, ws::WebSocket};
/// use actix_web::HttpResponse;
/// use futures_util::StreamExt;
///
/// struct Doubler;
///
/// #[controller]
/// impl Doubler {
///     #[get("/double")]
///     fn double(socket: WebSocket<u8, u16>) -> HttpResponse {
///         socket.accept(async |mut numbers, results| {
///             while let Some(number) = numbers.next().await {
///                 results.send(&(u16::from(number?) * 2)).await?;
///             }
///             Ok(())
///         })
///     }
/// }
///
/// # actix_web::rt::System::new().block_on(async {
/// let client = Client::new(Api::new().controller(Doubler)).await;
/// let mut socket = client.get("/double").websocket().await.unwrap();
/// socket.send(&21).await;
/// assert_eq!(socket.recv().await.unwrap(), 42);
/// # });
/// ```
#[must_use = "a socket opens only with the response of `accept`"]
pub struct WebSocket<In, Out> {
    request: HttpRequest,
    route: Option<LocalRoute>,
    payload: Payload,
    reader: Box<JsonReader<In>>,
    keep_alive: Duration,
    sent: PhantomData<fn(&Out)>,
}

impl<In: 'static, Out: 'static> WebSocket<In, Out> {
    /// Pings after this long a silence, in place of 15 seconds, and ends a connection that stays silent for as long again.
    /// Zero switches both off.
    pub fn keep_alive(mut self, silence: Duration) -> Self {
        self.keep_alive = if silence.is_zero() {
            Duration::MAX
        } else {
            silence
        };
        self
    }

    /// Starts `function` for this socket, and gives the response that the method has to return.
    ///
    /// The function runs to its end even if the client leaves, and the socket then closes. If it returns a 4xx, that failure is sent first.
    /// A 5xx or a panic is logged.
    #[must_use = "a socket opens only with this response"]
    pub fn accept<F>(self, function: F) -> HttpResponse
    where
        F: AsyncFnOnce(Receiver<In>, Sender<Out>) -> Result<(), ApiError> + 'static,
    {
        let inbox = Rc::<Inbox>::default();
        let outgoing = Arc::new(Outgoing::new(self.keep_alive < Duration::MAX));
        let limits = self.route.as_ref().map(|route| route.read_settings.limits);
        let connection = Connection {
            payload: self.payload,
            frames: FrameReader::new(limits.unwrap_or_default().body),
            inbox: Rc::clone(&inbox),
            outgoing: Arc::clone(&outgoing),
            keep_alive: self.keep_alive,
        };
        let receiver = Receiver {
            inbox,
            reader: self.reader,
        };
        let sender = Sender::new(Arc::clone(&outgoing));
        let (request, closing) = (self.request.clone(), Arc::clone(&outgoing));
        let function = async move {
            let mut running = pin!(async move { function(receiver, sender).await });
            let outcome = poll_fn(|context| poll_catching(running.as_mut(), context)).await;
            close(&closing, outcome, &request);
        };
        rt::spawn(join(connection.run(), function));

        let head = handshake_response(self.request.head()).finish();
        let body = ResponseBody {
            outgoing,
            request: self.request,
            route: self.route,
        };
        HttpResponse::from(head.set_body(body)).map_into_boxed_body()
    }
}

fn close(outgoing: &Outgoing, outcome: Result<(), ApiError>, request: &HttpRequest) {
    match outcome {
        Ok(()) => outgoing.close(CloseCode::Normal, None),
        Err(error) if error.status().is_server_error() => {
            log(&error.into(), request);
            outgoing.close(CloseCode::Error, None);
        }
        Err(error) => outgoing.close(CloseCode::Policy, Some(error)),
    }
}

fn check_handshake(request: &HttpRequest) -> Result<(), ApiError> {
    // `verify_handshake` takes more, but actix hands the connection over only for such a request.
    let headers = request.headers();
    let is_handed_over = !headers.contains_key(TRANSFER_ENCODING)
        && headers
            .get(UPGRADE)
            .is_some_and(|protocol| protocol.as_bytes().eq_ignore_ascii_case(b"websocket"));
    match verify_handshake(request.head()) {
        Ok(()) if is_handed_over => Ok(()),
        Err(HandshakeError::BadWebsocketKey) => {
            Err(ApiError::malformed(Message::new("malformed.handshake")))
        }
        _ => Err(ApiError::of_kind(
            StatusCode::UPGRADE_REQUIRED,
            Message::new("kind.upgrade_required"),
        )
        .with_header(UPGRADE, "websocket")
        .with_header(SEC_WEBSOCKET_VERSION, "13")),
    }
}

impl<In: DeserializeOwned + Validate, Out> WebSocket<In, Out> {
    fn of(request: &HttpRequest, payload: &mut Payload) -> Result<Self, ApiError> {
        check_handshake(request)?;
        // A route checks the origin before sign-in, but only for a socket that its mount can see.
        let route = current_route(request);
        match &route {
            Some(route) if route.allows_any_origin() => {}
            Some(route) => check_origin(request, &route.settings.trusted_origins)?,
            None => check_origin(request, &[])?,
        }
        Ok(Self {
            reader: Box::new(JsonBinder::of(request).reader()?),
            request: request.clone(),
            route,
            payload: payload.take(),
            keep_alive: Duration::from_secs(15),
            sent: PhantomData,
        })
    }
}

impl<In: DeserializeOwned + Validate, Out> FromRequest for WebSocket<In, Out> {
    type Error = ApiError;
    type Future = Ready<Result<Self, ApiError>>;

    fn from_request(request: &HttpRequest, payload: &mut Payload) -> Self::Future {
        ready(Self::of(request, payload))
    }
}

demanding!([In: 'static, Out: 'static] WebSocket<In, Out>, [In: DeserializeOwned + ValidatedItem] => Demands {
    takes: Takes::Connection,
    flaw: JsonReader::<In>::flaw,
});

#[cfg(feature = "openapi")]
impl<In: Validate, Out> crate::describe::InputDispatch<WebSocket<In, Out>> {
    /// A socket has two types of data, which is one more than `DescribeInput` has room for.
    #[must_use]
    pub fn describer(&self) -> crate::describe::InputDescriber<In, Out> {
        crate::describe::InputDescriber::new(|operation, [receives, sends]| {
            let description = "The connection becomes a WebSocket. Each message is JSON text.";
            operation.success = Some(("101", serde_json::json!({ "description": description })));
            operation.messages = Some((receives.bound_as(In::__shape), sends));
            operation.failure(426, "The request is no WebSocket handshake");
        })
    }
}

impl<In, Out> fmt::Debug for WebSocket<In, Out> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WebSocket").finish_non_exhaustive()
    }
}
