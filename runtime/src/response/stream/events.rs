//! Server-sent events.

use std::fmt::{self, Display};
use std::time::Duration;

use actix_web::body::{BoxBody, MessageBody};
use actix_web::rt::time::timeout;
use actix_web::web::Bytes;
use actix_web::{HttpRequest, HttpResponse, Responder};
use futures_util::{Stream, StreamExt, stream};
use serde::Serialize;

use super::{Items, end_line, frames, items, response, write_line};
use crate::error::{ApiError, Catalogs};
use crate::response::reply::without_controls;
use crate::response::{Envelope, finish};

type Field<T> = Option<Box<dyn Fn(&T) -> String>>;

/// A reply of server-sent events, each a `T` as JSON. See the [manual](crate::manual::outputs).
///
/// A failure in mid-stream is a last event named `error`, which holds the envelope's failure body.
#[must_use]
pub struct Events<T> {
    items: Items<T>,
    name: Field<T>,
    id: Field<T>,
    keep_alive: Duration,
}

impl<T: 'static> Events<T> {
    /// Sends each item of `stream` when it is made.
    pub fn new(stream: impl Stream<Item = T> + 'static) -> Self {
        Self::try_new(stream.map(Ok::<T, ApiError>))
    }

    /// The same for a stream that may fail.
    pub fn try_new<E: Into<ApiError>>(stream: impl Stream<Item = Result<T, E>> + 'static) -> Self {
        Self {
            items: items(stream),
            name: None,
            id: None,
            keep_alive: Duration::from_secs(15),
        }
    }

    /// Gives each event a name. Control characters in it are percent-encoded.
    pub fn name<D: Display>(mut self, name: impl Fn(&T) -> D + 'static) -> Self {
        self.name = Some(Box::new(move |item| without_controls(name(item))));
        self
    }

    /// Gives each event an id, which a browser that reconnects sends as `Last-Event-ID`. Control
    /// characters in it are percent-encoded.
    pub fn id<D: Display>(mut self, id: impl Fn(&T) -> D + 'static) -> Self {
        self.id = Some(Box::new(move |item| without_controls(id(item))));
        self
    }

    /// Sends a comment after this long a silence, in place of 15 seconds. Zero sends none.
    pub fn keep_alive(mut self, silence: Duration) -> Self {
        self.keep_alive = if silence.is_zero() {
            Duration::MAX
        } else {
            silence
        };
        self
    }
}

impl<T: Serialize + 'static> Events<T> {
    pub(in crate::response) fn respond(
        self,
        request: &HttpRequest,
        envelope: Envelope,
        catalogs: Catalogs,
    ) -> HttpResponse {
        let Self {
            items,
            name,
            id,
            keep_alive,
        } = self;
        let events = frames(items, move |item| {
            let mut event = Vec::with_capacity(128);
            for (field, value) in [("event: ", &name), ("id: ", &id)] {
                if let Some(value) = value {
                    event.extend_from_slice([field, &value(item), "\n"].concat().as_bytes());
                }
            }
            event.extend_from_slice(b"data: ");
            write_line(item, &mut event)?;
            event.push(b'\n');
            Ok(event)
        });
        let own = request.clone();
        let last = move |error: ApiError| {
            error_event(finish(
                Err(error.into()),
                &own,
                &envelope,
                &catalogs,
                &Vec::new,
            ))
        };
        let chunks = stream::unfold(Some((events, last)), move |state| async move {
            let (mut events, last) = state?;
            let chunk = match timeout(keep_alive, events.next()).await {
                Ok(Some(Ok(event))) => event,
                Ok(Some(Err(error))) => return Some((Ok(last(error)), None)),
                Ok(None) => return None,
                Err(_) => Bytes::from_static(b": keep-alive\n\n"),
            };
            Some((Ok(chunk), Some((events, last))))
        });
        response("text/event-stream", request, chunks)
    }
}

fn error_event(failure: HttpResponse) -> Bytes {
    let mut event = b"event: error\ndata: ".to_vec();
    let start = event.len();
    event.extend(failure.into_body().try_into_bytes().unwrap_or_default());
    end_line(&mut event, start);
    event.push(b'\n');
    event.into()
}

/// Outside a controller, a failure is a problem.
impl<T: Serialize + 'static> Responder for Events<T> {
    type Body = BoxBody;

    fn respond_to(self, request: &HttpRequest) -> HttpResponse {
        self.respond(request, Envelope::bare(), Catalogs::default())
    }
}

impl<T> fmt::Debug for Events<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Events").finish_non_exhaustive()
    }
}
