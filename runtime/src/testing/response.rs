//! A reply that has been read to its end.

use actix_web::HttpResponse;
use actix_web::http::StatusCode;
use actix_web::http::header::HeaderMap;
use actix_web::web::Bytes;
use serde::de::DeserializeOwned;

/// The reply to a [`Request`](super::Request), with its whole body.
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
    pub(super) async fn read(response: HttpResponse) -> Self {
        let (head, body) = response.into_parts();
        Self {
            status: head.status(),
            headers: head.headers().clone(),
            body: actix_web::body::to_bytes(body)
                .await
                .expect("a body that can be read"),
        }
    }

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
