//! Calls an [`Api`] in-process. See the [manual](crate::manual::testing).

use std::fmt;
use std::pin::Pin;
use std::rc::Rc;

use actix_service::boxed::BoxService;
use actix_web::dev::ServiceResponse;
use actix_web::http::header::{CONTENT_LENGTH, CONTENT_TYPE, COOKIE, HeaderMap, HeaderValue};
use actix_web::http::{Method, StatusCode};
use actix_web::test::{TestRequest, init_service};
use actix_web::web::Bytes;
use actix_web::{App, Error, HttpMessage};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Api;
use crate::route::{Extractor, GivenValues};

const BOUNDARY: &str = "actix-controller-7f3a9c1e5b2d4086";

/// Sends requests to an [`Api`] without a socket. It is meant for tests, so its methods panic on misuse.
///
/// ```
/// use actix_controller::{prelude::*, testing::Client};
///
/// struct Echo;
///
/// #[controller]
/// impl Echo {
///     #[post("/echo")]
///     fn echo(text: String) -> String {
///         text
///     }
/// }
///
/// # actix_web::rt::System::new().block_on(async {
/// let client = Client::new(Api::new().controller(Echo)).await;
/// assert_eq!(client.post("/echo?text=hi").await.json(), "hi");
/// # });
/// ```
pub struct Client {
    service: BoxService<actix_http::Request, ServiceResponse, Error>,
}

macro_rules! methods {
    ($($name:ident $method:ident)*) => {$(
        #[doc = concat!("Starts a request with the method ", stringify!($method), ".")]
        pub fn $name(&self, uri: &str) -> Request<'_> {
            self.request(Method::$method, uri)
        }
    )*};
}

impl Client {
    /// Mounts `api` in an app of its own.
    ///
    /// # Panics
    /// If [`Api::check`] fails.
    pub async fn new(api: Api) -> Self {
        Self {
            service: actix_service::boxed::service(init_service(App::new().service(api)).await),
        }
    }

    methods!(get GET post POST put PUT patch PATCH delete DELETE head HEAD options OPTIONS);

    /// Starts a request with any method.
    ///
    /// # Panics
    /// If `uri` is not a valid URI.
    pub fn request(&self, method: Method, uri: &str) -> Request<'_> {
        let is_head = method == Method::HEAD;
        let peer = std::net::SocketAddr::from(([127, 0, 0, 1], 0));
        Request {
            client: self,
            inner: TestRequest::with_uri(uri).method(method).peer_addr(peer),
            is_head,
            parts: Vec::new(),
            given: GivenValues::default(),
        }
    }
}

impl fmt::Debug for Client {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Client").finish_non_exhaustive()
    }
}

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
    is_head: bool,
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

/// A name as browsers write it in a part's header.
fn quote(name: &str) -> String {
    name.replace('"', "%22")
        .replace('\r', "%0D")
        .replace('\n', "%0A")
}

impl Request<'_> {
    /// Adds a header.
    ///
    /// # Panics
    /// If HTTP does not allow the name or the value.
    pub fn header(mut self, name: &str, value: impl AsRef<[u8]>) -> Self {
        let value = HeaderValue::from_bytes(value.as_ref()).expect("a valid header value");
        self.inner = self.inner.append_header((name, value));
        self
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
        let pairs: Vec<_> = pairs
            .iter()
            .map(|(name, value)| format!("{}={}", encode(name.as_ref()), encode(value.as_ref())))
            .collect();
        self.body("application/x-www-form-urlencoded", pairs.join("&"))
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

    async fn send(mut self) -> Response {
        if !self.parts.is_empty() {
            let body = [
                std::mem::take(&mut self.parts),
                format!("--{BOUNDARY}--\r\n").into(),
            ]
            .concat();
            self = self.body(&format!("multipart/form-data; boundary={BOUNDARY}"), body);
        }
        let (request, given) = (self.inner.to_request(), Rc::new(self.given));
        if !given.is_empty() {
            request.extensions_mut().insert(Rc::clone(&given));
        }
        let outcome = self.client.service.call(request).await;
        if let Some(name) = given.unused() {
            panic!("a `{name}` was given, but the route never asks for one");
        }
        let (head, body) = outcome
            .map_or_else(|error| error.error_response(), Into::into)
            .into_parts();
        let body = actix_web::body::to_bytes(body)
            .await
            .expect("a body that can be read");
        // A server sends no body in answer to HEAD.
        Response {
            status: head.status(),
            headers: head.headers().clone(),
            body: if self.is_head { Bytes::new() } else { body },
        }
    }
}

impl<'c> IntoFuture for Request<'c> {
    type Output = Response;
    type IntoFuture = Pin<Box<dyn Future<Output = Response> + 'c>>;

    fn into_future(self) -> Self::IntoFuture {
        Box::pin(self.send())
    }
}

impl fmt::Debug for Request<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Request").finish_non_exhaustive()
    }
}

/// The reply to a [`Request`], with its whole body.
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
/// let reply = client.post("/echo").await;
/// assert_eq!(reply.status(), 400);
/// assert_eq!(reply.header("content-type"), Some("application/problem+json"));
/// assert_eq!(reply.json()["errors"][0]["code"], "missing");
/// # });
/// ```
#[derive(Debug, Clone)]
pub struct Response {
    status: StatusCode,
    headers: HeaderMap,
    body: Bytes,
}

impl Response {
    /// The HTTP status.
    #[must_use]
    pub fn status(&self) -> StatusCode {
        self.status
    }

    /// The first header of this name, if it is there and is UTF-8.
    #[must_use]
    pub fn header(&self, name: &str) -> Option<&str> {
        str::from_utf8(self.headers.get(name)?.as_bytes()).ok()
    }

    /// All headers.
    #[must_use]
    pub fn headers(&self) -> &HeaderMap {
        &self.headers
    }

    /// The body.
    #[must_use]
    pub fn bytes(&self) -> &[u8] {
        &self.body
    }

    /// The body as text.
    ///
    /// # Panics
    /// If it is not UTF-8.
    #[must_use]
    #[track_caller]
    pub fn text(&self) -> &str {
        str::from_utf8(&self.body).expect("a body that is UTF-8")
    }

    /// The body as JSON.
    ///
    /// # Panics
    /// If it is not JSON.
    #[must_use]
    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        self.json_as()
    }

    /// The body as a `T`.
    ///
    /// # Panics
    /// If it is not the JSON of a `T`.
    #[must_use]
    #[track_caller]
    pub fn json_as<T: DeserializeOwned>(&self) -> T {
        match serde_json::from_slice(&self.body) {
            Ok(value) => value,
            Err(error) => panic!(
                "the body of this {} is not the expected JSON ({error}): {:?}",
                self.status, self.body
            ),
        }
    }
}
