//! A reply that is read as it arrives.

use std::fmt;
use std::future::poll_fn;
use std::pin::Pin;

use actix_web::HttpResponse;
use actix_web::body::{BoxBody, MessageBody};
use actix_web::http::StatusCode;
use actix_web::web::{Bytes, BytesMut};

/// A reply whose body is read line by line, or event by event. Dropping it drops the server's stream.
///
/// ```
/// use actix_controller::{Events, prelude::*, testing::Client};
/// use futures_util::stream;
///
/// struct Feed;
///
/// #[controller]
/// impl Feed {
///     #[get("/feed")]
///     fn endless() -> Events<u32> {
///         Events::new(stream::iter(1..))
///     }
/// }
///
/// # actix_web::rt::System::new().block_on(async {
/// let client = Client::new(Api::new().controller(Feed)).await;
/// let mut feed = client.get("/feed").stream().await;
/// assert_eq!(feed.event().await.unwrap().data(), "1");
/// # });
/// ```
pub struct ResponseStream {
    head: HttpResponse<()>,
    /// `None` once it has ended.
    body: Option<BoxBody>,
    unread: BytesMut,
}

/// The next chunk of a body.
pub(super) async fn next_chunk(body: &mut BoxBody) -> Option<Bytes> {
    let next = poll_fn(|context| Pin::new(&mut *body).poll_next(context)).await?;
    Some(next.expect("a body that can be read"))
}

impl ResponseStream {
    pub(super) fn new(response: HttpResponse) -> Self {
        let (head, body) = response.into_parts();
        Self {
            head,
            body: Some(body),
            unread: BytesMut::new(),
        }
    }

    /// The HTTP status.
    #[must_use]
    pub fn status(&self) -> StatusCode {
        self.head.status()
    }

    /// The first header of this name, if it is there and is UTF-8.
    #[must_use]
    pub fn header(&self, name: &str) -> Option<&str> {
        str::from_utf8(self.head.headers().get(name)?.as_bytes()).ok()
    }

    /// The next line without its line end, or `None` at the end of the body.
    ///
    /// # Panics
    /// If the server breaks the stream off, or the line is not UTF-8.
    pub async fn line(&mut self) -> Option<String> {
        let length = loop {
            if let Some(end) = memchr::memchr(b'\n', &self.unread) {
                break end + 1;
            }
            let Some(body) = &mut self.body else {
                break Some(self.unread.len()).filter(|length| *length > 0)?;
            };
            match next_chunk(body).await {
                Some(chunk) => self.unread.extend_from_slice(&chunk),
                None => self.body = None,
            }
        };
        let line = self.unread.split_to(length);
        let line = str::from_utf8(&line).expect("a line that is UTF-8");
        Some(line.trim_end_matches(['\r', '\n']).into())
    }

    /// The next server-sent event, or `None` at the end of the body. Comments are skipped.
    ///
    /// # Panics
    /// If [`line`](Self::line) does.
    pub async fn event(&mut self) -> Option<Event> {
        let (mut name, mut id, mut data) = (None, None, Vec::new());
        loop {
            let line = self.line().await?;
            let (field, value) = line.split_once(':').unwrap_or((&line, ""));
            let value = value.strip_prefix(' ').unwrap_or(value).to_owned();
            match field {
                "event" => name = Some(value),
                "id" => id = Some(value),
                "data" => data.push(value),
                _ if !line.is_empty() => {}
                _ if data.is_empty() => (name, id) = (None, None),
                _ => {
                    return Some(Event {
                        name,
                        id,
                        data: data.join("\n"),
                    });
                }
            }
        }
    }
}

impl fmt::Debug for ResponseStream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ResponseStream")
            .field("status", &self.status())
            .finish_non_exhaustive()
    }
}

/// One server-sent event of a [`ResponseStream`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Event {
    name: Option<String>,
    id: Option<String>,
    data: String,
}

impl Event {
    /// Its name, if it has one.
    #[must_use]
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Its id, if it has one.
    #[must_use]
    pub fn id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    /// Its data, with a line feed between its lines.
    #[must_use]
    pub fn data(&self) -> &str {
        &self.data
    }
}
