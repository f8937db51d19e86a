//! Server-sent events.

use std::cell::OnceCell;
use std::fmt::{self, Display, Write};
use std::rc::Rc;
use std::time::Duration;

use actix_web::body::{BoxBody, MessageBody};
use actix_web::http::header::{CONTENT_ENCODING, HeaderValue};
use actix_web::rt::time::timeout;
use actix_web::web::Bytes;
use actix_web::{HttpRequest, HttpResponse, Responder};
use futures_util::{Stream, StreamExt, stream};
use serde::Serialize;

use super::chunks::Chunks;
use super::{Items, items, response, write_line};
use crate::describe::{DescribeReply, Operation, Schema};
use crate::error::{ApiError, Catalogs, WithoutControls};
use crate::response::writer::extend_on_one_line;
use crate::response::{Envelope, ReplyLayout, failure};

const MEDIA_TYPE: &str = "text/event-stream";
const DATA: &[u8] = b"data: ";

/// Appends the line of an event's name or id.
type Field<T> = Box<dyn Fn(&T, &mut Vec<u8>) -> fmt::Result>;

/// A streamed reply of server-sent events, each of which holds a `T` as JSON.
///
/// A failure in mid-stream becomes a last event named `error`, which holds the envelope's failure body.
///
/// ```
/// use actix_controller::{Events, prelude::*};
/// use futures_util::stream;
///
/// struct Jobs;
///
/// #[controller]
/// impl Jobs {
///     #[get("/progress")]
///     fn progress() -> Events<u8> {
///         Events::new(stream::iter([100])).name(|_| "percent")
///     }
/// }
///
/// # actix_web::rt::System::new().block_on(async {
/// # use actix_controller::testing::Client;
/// let client = Client::new(Api::new().controller(Jobs)).await;
/// assert_eq!(client.get("/progress").await.text(), "event: percent\ndata: 100\n\n");
/// # });
/// ```
///
/// See [streams](crate::manual::outputs#streams) in the manual.
#[must_use]
pub struct Events<T> {
    items: Items<T>,
    name: Option<Field<T>>,
    id: Option<Field<T>>,
    keep_alive: Duration,
    retry: Option<Duration>,
    ending: Option<String>,
    sends_text: bool,
}

impl<T: 'static> Events<T> {
    /// Sends each item of `stream` when it is made.
    pub fn new(stream: impl Stream<Item = T> + 'static) -> Self {
        Self::try_new(stream.map(Ok::<T, ApiError>))
    }

    /// Sends each item of a stream that may fail, and ends at its first `Err`. The error is an [`ApiError`] or a
    /// type that derives it. Convert any other with `.map_err(ApiError::internal)`.
    pub fn try_new<E: Into<ApiError>>(stream: impl Stream<Item = Result<T, E>> + 'static) -> Self {
        Self {
            items: items(stream),
            name: None,
            id: None,
            keep_alive: Duration::from_secs(15),
            retry: None,
            ending: None,
            sends_text: false,
        }
    }

    /// Gives each event a name. Control characters in it are percent-encoded.
    pub fn name<D: Display>(mut self, name: impl Fn(&T) -> D + 'static) -> Self {
        self.name = Some(field(b"event: ", name));
        self
    }

    /// Gives each event an id, which a browser that reconnects sends as `Last-Event-ID`. Control
    /// characters in it are percent-encoded.
    pub fn id<D: Display>(mut self, id: impl Fn(&T) -> D + 'static) -> Self {
        self.id = Some(field(b"id: ", id));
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

    /// Sends a last event with `text` as its data, once the stream has ended without a failure.
    pub fn end_with(mut self, text: impl Into<String>) -> Self {
        self.ending = Some(text.into());
        self
    }

    /// Sends an item that serialises as a JSON string as its text, with one `data:` for each line.
    /// The client reads every line end as a line feed.
    pub fn strings_as_text(mut self) -> Self {
        self.sends_text = true;
        self
    }

    /// Tells a browser, at the start, how long to wait before it reconnects.
    pub fn retry(mut self, wait: Duration) -> Self {
        self.retry = Some(wait);
        self
    }
}

/// How a failure in mid-stream is written. It travels in the extensions of the response, so that the
/// route finds it however the events are wrapped. Outside a controller, a failure is a problem.
#[derive(Clone, Default)]
pub(in crate::response) struct FailureStyle(Rc<OnceCell<(Envelope, Catalogs)>>);

impl FailureStyle {
    pub fn set_for(response: &HttpResponse, layout: &ReplyLayout) {
        if let Some(Self(style)) = response.extensions().get() {
            style.get_or_init(|| (layout.envelope.clone(), layout.catalogs.clone()));
        }
    }

    fn event(&self, error: ApiError, request: &HttpRequest) -> Bytes {
        let (envelope, catalogs) = self.0.get_or_init(Default::default);
        error_event(failure(
            error.into(),
            request,
            envelope,
            catalogs,
            &Vec::new,
        ))
    }
}

impl<T: Serialize + 'static> Responder for Events<T> {
    type Body = BoxBody;

    fn respond_to(self, request: &HttpRequest) -> HttpResponse {
        let Self {
            items,
            name,
            id,
            keep_alive,
            retry,
            ending,
            sends_text,
        } = self;
        let events = Chunks::new(items, move |item: &T, chunk: &mut Vec<u8>| {
            for write_field in [&name, &id].into_iter().flatten() {
                write_field(item, chunk).map_err(ApiError::internal)?;
            }
            write_data(item, sends_text, chunk)
        });
        let events = events.chain(stream::iter(ending).map(|text| {
            let mut event = Vec::new();
            write_text(&text, &mut event);
            Ok(event.into())
        }));
        let style = FailureStyle::default();
        // The future below has room for its state twice, so a box keeps an idle stream small.
        let state = Some((events.boxed_local(), style.clone(), request.clone()));
        let chunks = stream::unfold(state, move |state| async move {
            let (mut events, style, request) = state?;
            // The timer is armed only if no event is ready.
            let chunk = match timeout(keep_alive, events.next()).await {
                Ok(Some(Ok(event))) => event,
                Ok(Some(Err(error))) => return Some((Ok(style.event(error, &request)), None)),
                Ok(None) => return None,
                Err(_) => Bytes::from_static(b": keep-alive\n\n"),
            };
            Some((Ok(chunk), Some((events, style, request))))
        });
        let start = retry.map(|wait| Ok(format!("retry: {}\n\n", wait.as_millis()).into()));
        let mut response = response(MEDIA_TYPE, request, stream::iter(start).chain(chunks));
        // An event stream is mostly idle, and `Compress` would keep an encoder's window for each one.
        let identity = HeaderValue::from_static("identity");
        response.headers_mut().insert(CONTENT_ENCODING, identity);
        response.extensions_mut().insert(style);
        response
    }
}

fn field<T, D: Display, const N: usize>(
    label: &'static [u8; N],
    value: impl Fn(&T) -> D + 'static,
) -> Field<T> {
    Box::new(move |item, event| {
        event.extend_from_slice(label);
        write!(WithoutControls(event), "{}", value(item))?;
        event.push(b'\n');
        Ok(())
    })
}

/// Appends the data of `item`, and ends the event.
fn write_data<T: Serialize>(
    item: &T,
    sends_text: bool,
    event: &mut Vec<u8>,
) -> Result<(), ApiError> {
    let start = event.len();
    event.extend_from_slice(DATA);
    write_line(item, event)?;
    let json = &event[start + DATA.len()..];
    if sends_text && json.starts_with(b"\"") {
        let text: String = serde_json::from_slice(json).map_err(ApiError::internal)?;
        event.truncate(start);
        write_text(&text, event);
    } else {
        event.push(b'\n');
    }
    Ok(())
}

/// Appends `text` as data, and ends the event. A client ends a line at CR, LF or both.
fn write_text(text: &str, event: &mut Vec<u8>) {
    for line in text.split("\r\n").flat_map(|part| part.split(['\r', '\n'])) {
        event.extend_from_slice(DATA);
        event.extend_from_slice(line.as_bytes());
        event.push(b'\n');
    }
    event.push(b'\n');
}

fn error_event(failure: HttpResponse) -> Bytes {
    let mut event = b"event: error\ndata: ".to_vec();
    let json = failure.into_body().try_into_bytes().unwrap_or_default();
    extend_on_one_line(&mut event, &json);
    event.extend_from_slice(b"\n\n");
    event.into()
}

impl<T> DescribeReply for Events<T> {
    type Data = T;

    fn describe(operation: &mut Operation, item: Schema) {
        operation.stream(MEDIA_TYPE, item);
    }
}

impl<T> fmt::Debug for Events<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Events").finish_non_exhaustive()
    }
}
