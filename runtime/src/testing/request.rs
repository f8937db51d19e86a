//! A request that is put together, and sent.

use std::fmt;
use std::pin::Pin;
use std::rc::Rc;

use actix_web::body::BoxBody;
use actix_web::http::Method;
use actix_web::http::header::{AUTHORIZATION, CONTENT_LENGTH, CONTENT_TYPE, COOKIE, HeaderValue};
use actix_web::test::TestRequest;
use actix_web::web::Bytes;
use actix_web::{HttpMessage, HttpResponse};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Serialize;

use super::client::Client;
use super::response::Response;
use super::stream::ResponseStream;
use crate::route::{Extractor, GivenValues};

const BOUNDARY: &str = "actix-controller-7f3a9c1e5b2d4086";

/// A request of a [`Client`], which is sent when it is awaited.
///
/// ```
/// # use actix_controller::{prelude::*, testing::Client};
/// # struct Echo;
/// # #[controller]
/// # impl Echo {
/// #     #[post("/echo")]
/// #     fn echo(text: String) -> String { text }
/// # }
/// # actix_web::rt::System::new().block_on(async {
/// # let client = Client::new(Api::new().controller(Echo)).await;
/// let request = client.post("/echo").header("accept-language", "en").form(&[("text", "hi")]);
/// assert_eq!(request.await.status(), 200);
/// # });
/// ```
#[must_use = "a request is sent only when it is awaited"]
pub struct Request<'c> {
    client: &'c Client,
    inner: TestRequest,
    uri: String,
    parts: Vec<u8>,
    given: GivenValues,
}

fn encode(text: &str) -> impl fmt::Display {
    const RESERVED: &percent_encoding::AsciiSet = &NON_ALPHANUMERIC
        .remove(b'-')
        .remove(b'_')
        .remove(b'.')
        .remove(b'*');
    utf8_percent_encode(text, RESERVED)
}

fn encode_pairs(pairs: &[(impl AsRef<str>, impl AsRef<str>)]) -> String {
    let pairs: Vec<_> = pairs
        .iter()
        .map(|(name, value)| format!("{}={}", encode(name.as_ref()), encode(value.as_ref())))
        .collect();
    pairs.join("&")
}

/// A name as browsers write it in a part's header.
fn quote(name: &str) -> String {
    name.replace('"', "%22")
        .replace('\r', "%0D")
        .replace('\n', "%0A")
}

impl<'c> Request<'c> {
    pub(super) fn new(client: &'c Client, method: Method, uri: &str) -> Self {
        let peer = std::net::SocketAddr::from(([127, 0, 0, 1], 0));
        Self {
            client,
            inner: TestRequest::with_uri(uri).method(method).peer_addr(peer),
            uri: uri.into(),
            parts: Vec::new(),
            given: GivenValues::default(),
        }
    }

    /// Encodes `pairs`, and adds them to the query string.
    pub fn query(mut self, pairs: &[(impl AsRef<str>, impl AsRef<str>)]) -> Self {
        let separator = if self.uri.contains('?') { '&' } else { '?' };
        self.uri = format!("{}{separator}{}", self.uri, encode_pairs(pairs));
        self.inner = self.inner.uri(&self.uri);
        self
    }

    /// Adds a header.
    ///
    /// # Panics
    /// If HTTP does not allow the name or the value.
    pub fn header(mut self, name: &str, value: impl AsRef<[u8]>) -> Self {
        let value = HeaderValue::from_bytes(value.as_ref()).expect("a valid header value");
        self.inner = self.inner.append_header((name, value));
        self
    }

    /// Adds `Authorization: Bearer …`.
    ///
    /// # Panics
    /// If HTTP does not allow the token in a header.
    pub fn bearer(self, token: impl AsRef<str>) -> Self {
        self.header(AUTHORIZATION.as_str(), format!("Bearer {}", token.as_ref()))
    }

    /// Adds a cookie.
    pub fn cookie(self, name: &str, value: &str) -> Self {
        self.header(COOKIE.as_str(), format!("{name}={}", encode(value)))
    }

    /// Supplies the value of an [extractor](macro@crate::extractor) for this one request. Its function
    /// does not run and its credential is not read, but its scopes are still checked.
    ///
    /// # Panics
    /// When the request is sent, if its route never asks for a `T`.
    pub fn given<T: Extractor>(mut self, value: T) -> Self {
        self.given.add(value);
        self
    }

    /// Sends `value` as JSON.
    ///
    /// # Panics
    /// If it does not serialise.
    pub fn json(self, value: &(impl Serialize + ?Sized)) -> Self {
        self.body(
            "application/json",
            serde_json::to_vec(value).expect("a value that serialises"),
        )
    }

    /// Sends an urlencoded form.
    pub fn form(self, pairs: &[(impl AsRef<str>, impl AsRef<str>)]) -> Self {
        self.body("application/x-www-form-urlencoded", encode_pairs(pairs))
    }

    /// Sends any bytes.
    ///
    /// # Panics
    /// If HTTP does not allow `content_type` as a header's value.
    pub fn body(mut self, content_type: &str, bytes: impl AsRef<[u8]>) -> Self {
        let bytes = Bytes::copy_from_slice(bytes.as_ref());
        self.inner = self
            .inner
            .insert_header((CONTENT_TYPE, content_type))
            .insert_header((CONTENT_LENGTH, bytes.len()))
            .set_payload(bytes);
        self
    }

    /// Adds a text part to a multipart body.
    pub fn text(self, name: &str, value: &str) -> Self {
        self.part(&format!("name=\"{}\"", quote(name)), value.as_bytes())
    }

    /// Adds a file to a multipart body.
    pub fn file(
        self,
        name: &str,
        file_name: &str,
        content_type: &str,
        bytes: impl AsRef<[u8]>,
    ) -> Self {
        let head = format!(
            "name=\"{}\"; filename=\"{}\"\r\nContent-Type: {content_type}",
            quote(name),
            quote(file_name)
        );
        self.part(&head, bytes.as_ref())
    }

    fn part(mut self, head: &str, bytes: &[u8]) -> Self {
        let head = format!("--{BOUNDARY}\r\nContent-Disposition: form-data; {head}\r\n\r\n");
        self.parts
            .extend([head.as_bytes(), bytes, b"\r\n"].concat());
        self
    }

    /// Sends the request, and returns as soon as the headers of the reply have come.
    pub async fn stream(self) -> ResponseStream {
        ResponseStream::new(self.start(|_| {}).await)
    }

    /// Sends the request after a last `change` to it, and gives the reply with its body unread.
    pub(super) async fn start(
        mut self,
        change: impl FnOnce(&mut actix_http::Request),
    ) -> HttpResponse {
        if !self.parts.is_empty() {
            let body = [
                std::mem::take(&mut self.parts),
                format!("--{BOUNDARY}--\r\n").into(),
            ]
            .concat();
            self = self.body(&format!("multipart/form-data; boundary={BOUNDARY}"), body);
        }
        let (mut request, given) = (self.inner.to_request(), Rc::new(self.given));
        if !given.is_empty() {
            request.extensions_mut().insert(Rc::clone(&given));
        }
        let jar = self.client.cookies.as_ref();
        if let Some(cookies) = jar.and_then(|jar| jar.header_for(request.path())) {
            // The first cookie of a name counts, so those that the test has added win.
            request.headers_mut().append(COOKIE, cookies);
        }
        change(&mut request);
        let is_head = request.method() == Method::HEAD;
        let outcome = self.client.service.call(request).await;
        if let Some(name) = given.unused() {
            panic!("a `{name}` was given, but the route never asks for one");
        }
        let response: HttpResponse =
            outcome.map_or_else(|error| error.error_response(), Into::into);
        if let Some(jar) = jar {
            jar.take_from(response.headers());
        }
        // A server sends no body in answer to HEAD.
        if is_head {
            response.set_body(BoxBody::new(()))
        } else {
            response
        }
    }
}

impl<'c> IntoFuture for Request<'c> {
    type Output = Response;
    type IntoFuture = Pin<Box<dyn Future<Output = Response> + 'c>>;

    fn into_future(self) -> Self::IntoFuture {
        Box::pin(async { Response::read(self.start(|_| {}).await).await })
    }
}

impl fmt::Debug for Request<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Request").finish_non_exhaustive()
    }
}
