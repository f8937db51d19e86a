//! The middleware and the guards that `wrap = …` and `guard = …` name, without their types.

use actix_service::boxed::BoxService;
use actix_service::{ServiceExt, Transform};
use actix_web::Error;
use actix_web::body::MessageBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::guard::Guard;
use futures_util::future::LocalBoxFuture;

pub(crate) type HttpService = BoxService<ServiceRequest, ServiceResponse, Error>;
pub(crate) type Wrap = fn(HttpService) -> Wrapped;
type Wrapped = LocalBoxFuture<'static, Result<HttpService, ()>>;

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not middleware",
    label = "expected what `App::wrap` takes, such as `Logger::default()`",
    note = "to make middleware of an async function, write `actix_web::middleware::from_fn(f)`"
)]
pub trait Middleware {
    fn around(self, inner: HttpService) -> Wrapped;
}

#[diagnostic::do_not_recommend]
impl<M, B> Middleware for M
where
    M: Transform<
            HttpService,
            ServiceRequest,
            Response = ServiceResponse<B>,
            Error = Error,
            InitError = (),
        > + 'static,
    B: MessageBody + 'static,
{
    fn around(self, inner: HttpService) -> Wrapped {
        Box::pin(async move {
            let service = self.new_transform(inner).await?;
            Ok(actix_service::boxed::service(
                service.map(ServiceResponse::map_into_boxed_body),
            ))
        })
    }
}

/// Puts middleware around a service.
pub fn wrap(middleware: impl Middleware, inner: HttpService) -> Wrapped {
    middleware.around(inner)
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a guard",
    label = "expected an actix `Guard`, such as `guard::Host(\"admin.example\")`",
    note = "to make a guard of a closure, write `actix_web::guard::fn_guard(|context| …)`"
)]
pub trait RouteGuard: Guard + 'static {}

#[diagnostic::do_not_recommend]
impl<G: Guard + 'static> RouteGuard for G {}

/// A guard without its type.
pub fn guard(guard: impl RouteGuard) -> Box<dyn Guard> {
    Box::new(guard)
}
