//! Interceptors, and the `Call` that they get.

use std::fmt;
use std::sync::Arc;

use actix_web::web::Bytes;
use actix_web::{HttpRequest, HttpResponse, Result};
use futures_util::future::LocalBoxFuture;

use super::extractor::Extractor;
use super::handler::Provided;
use super::requirement::Requirement;
use crate::describe::{Operation, RouteInfo};
use crate::error::ApiError;

/// A step around a method, which runs only for a caller who has passed every requirement.
///
/// Add it with [`Api::intercept`](crate::Api::intercept), or with `intercept = …` on a route or a controller. An async function
/// that takes a [`Call`] is an interceptor too.
///
/// ```
/// use actix_controller::{Call, prelude::*};
/// use actix_web::HttpResponse;
///
/// async fn audit(call: Call<'_>) -> actix_web::Result<HttpResponse> {
///     let route = call.route();
///     let response = call.run().await;
///     println!("{} gave {}", route.name(), response.status());
///     Ok(response)
/// }
///
/// let api = Api::new().intercept(audit);
/// ```
///
/// See [interceptors](crate::manual::extending#interceptors) in the manual.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an interceptor",
    label = "expected an `async fn(Call<'_>) -> actix_web::Result<HttpResponse>`, or a type that implements `Interceptor`",
    note = "write a closure as `async |call: Call<'_>| …`; for actix middleware, use `wrap`"
)]
pub trait Interceptor: Send + Sync + 'static {
    /// Answers the call, usually with what [`Call::run`] gives. Write it as an `async fn`.
    ///
    /// # Errors
    /// A failure, which is sent as a method's own would be.
    fn intercept(&self, call: Call<'_>) -> impl Future<Output = Result<HttpResponse>>;

    /// Adds to the operation of each route that the interceptor stands around.
    fn describe(&self, _operation: &mut Operation) {}
}

#[diagnostic::do_not_recommend]
impl<F> Interceptor for F
where
    F: AsyncFn(Call<'_>) -> Result<HttpResponse> + Send + Sync + 'static,
{
    async fn intercept(&self, call: Call<'_>) -> Result<HttpResponse> {
        self(call).await
    }
}

/// An interceptor without its type.
pub(crate) trait AnyInterceptor: Send + Sync {
    fn intercept<'a>(&'a self, call: Call<'a>) -> LocalBoxFuture<'a, Result<HttpResponse>>;

    #[cfg(feature = "openapi")]
    fn describe(&self, operation: &mut Operation);
}

pub(crate) type SharedInterceptor = Arc<dyn AnyInterceptor>;

impl<I: Interceptor> AnyInterceptor for I {
    fn intercept<'a>(&'a self, call: Call<'a>) -> LocalBoxFuture<'a, Result<HttpResponse>> {
        // The call is made inside the future, where its panic is caught.
        Box::pin(async { Interceptor::intercept(self, call).await })
    }

    #[cfg(feature = "openapi")]
    fn describe(&self, operation: &mut Operation) {
        Interceptor::describe(self, operation);
    }
}

/// What a [`Call`] asks of its request. `call/interception.rs` implements it.
pub(crate) trait Intercepted {
    fn request(&self) -> &HttpRequest;
    fn route(&self) -> &RouteInfo;
    fn extract(
        &self,
        wanted: Requirement,
        is_optional: bool,
    ) -> LocalBoxFuture<'_, Result<Provided>>;
    fn body(&self) -> LocalBoxFuture<'_, Result<Bytes, ApiError>>;
    /// Runs the route's interceptors from `position` on, and the method inside them.
    fn run_from(&self, position: usize) -> LocalBoxFuture<'_, HttpResponse>;
}

/// A request whose caller has access, on its way to the method. An [`Interceptor`] gets it.
pub struct Call<'a> {
    intercepted: &'a dyn Intercepted,
    /// The position of the next interceptor.
    next: usize,
}

impl<'a> Call<'a> {
    pub(crate) fn new(intercepted: &'a dyn Intercepted, next: usize) -> Self {
        Self { intercepted, next }
    }

    /// The request.
    #[must_use]
    pub fn request(&self) -> &'a HttpRequest {
        self.intercepted.request()
    }

    /// The route that serves it.
    #[must_use]
    pub fn route(&self) -> &'a RouteInfo {
        self.intercepted.route()
    }

    /// The value of an [extractor](macro@crate::extractor), or of an `Option` of one, as an argument of that type would get it.
    /// An extractor that is `Clone` and has run already does not run again.
    ///
    /// # Errors
    /// The extractor's refusal. An invalid credential is a 401 even for an `Option`.
    pub async fn extract<T: Extractable>(&self) -> Result<T> {
        let wanted = Requirement::of::<T::Extractor>();
        let provided = self.intercepted.extract(wanted, T::IS_OPTIONAL).await?;
        let value = provided.and_then(|value| value.downcast().ok());
        let missing = || ApiError::internal("an extractor was left without a value").into();
        T::of(value.map(|value| *value)).ok_or_else(missing)
    }

    /// The body as it was sent, after decompression. The method still gets it.
    ///
    /// # Errors
    /// A body that is past the route's limits, damaged, or of a type that the route does not consume.
    pub async fn body(&self) -> Result<Bytes> {
        Ok(self.intercepted.body().await?)
    }

    /// Runs the interceptors further inside, the other extractors, binding and the method.
    ///
    /// A failure comes as a response too. It is in the envelope already, and `response.error()` has it. Dropping the
    /// future stops the method.
    pub async fn run(self) -> HttpResponse {
        self.intercepted.run_from(self.next).await
    }
}

/// Leaves out the request, whose headers may hold credentials.
impl fmt::Debug for Call<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Call")
            .field("route", self.route())
            .finish_non_exhaustive()
    }
}

/// An `#[extractor]` type, or an `Option` of one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be extracted from a call",
    label = "not an `#[extractor]` type, nor an `Option` of one",
    note = "get app data from `call.request().app_data()`; wrap a hand-written `FromRequest` in an `#[extractor]` that takes it as an argument"
)]
pub trait Extractable: Sized {
    /// The type without the `Option`.
    type Extractor: Extractor;
    /// Whether there is an `Option`.
    const IS_OPTIONAL: bool;

    /// `None` if the type needs a value, and there is none.
    fn of(value: Option<Self::Extractor>) -> Option<Self>;
}

#[diagnostic::do_not_recommend]
impl<T: Extractor> Extractable for T {
    type Extractor = T;
    const IS_OPTIONAL: bool = false;

    fn of(value: Option<T>) -> Option<T> {
        value
    }
}

#[diagnostic::do_not_recommend]
impl<T: Extractor> Extractable for Option<T> {
    type Extractor = T;
    const IS_OPTIONAL: bool = true;

    fn of(value: Option<T>) -> Option<Self> {
        Some(value)
    }
}
