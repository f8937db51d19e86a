//! The client, which holds a mounted `Api`.

use std::fmt;

use actix_service::boxed::BoxService;
use actix_web::dev::ServiceResponse;
use actix_web::http::Method;
use actix_web::test::init_service;
use actix_web::{App, Error};

use super::cookies::CookieJar;
use super::request::Request;
use crate::api::Api;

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
    pub(super) service: BoxService<actix_http::Request, ServiceResponse, Error>,
    pub(super) cookies: Option<CookieJar>,
}

macro_rules! methods {
    ($($name:ident $method:ident)*) => {$(
        #[doc = concat!("Starts a request with the method ", stringify!($method), ".")]
        pub fn $name(&self, uri: impl AsRef<str>) -> Request<'_> {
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
            cookies: None,
        }
    }

    /// Makes the client keep the cookies that replies set, send them with later requests, and forget those that a reply removes.
    #[must_use]
    pub fn keep_cookies(mut self) -> Self {
        self.cookies.get_or_insert_default();
        self
    }

    methods!(get GET post POST put PUT patch PATCH delete DELETE head HEAD options OPTIONS);

    /// Starts a request with any method.
    ///
    /// # Panics
    /// If `uri` is not a valid URI.
    pub fn request(&self, method: Method, uri: impl AsRef<str>) -> Request<'_> {
        Request::new(self, method, uri.as_ref())
    }
}

impl fmt::Debug for Client {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Client").finish_non_exhaustive()
    }
}
