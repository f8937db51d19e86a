//! The `Controller` trait.

use super::Api;
use crate::route::{ControllerSpec, ErasedController};

/// A type whose methods are routes. Only [`#[controller]`](macro@crate::controller) implements it.
///
/// ```
/// use actix_controller::prelude::*;
///
/// struct Health;
///
/// #[controller("/health")]
/// impl Health {
///     #[get]
///     fn check() {}
/// }
///
/// // An `Api` takes any controller. One that needs no settings can also mount itself.
/// let api = Api::new().controller(Health);
/// let app = actix_web::App::new().configure(|config| Health.configure(config));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a controller",
    label = "not a controller",
    note = "put `#[controller]` on an impl block of this type; `#[get]`, `#[post]` and the like then need no import"
)]
pub trait Controller: Send + Sync + Sized + 'static {
    /// Mounts this controller alone, with the default settings.
    ///
    /// # Panics
    /// If [`Api::check`](crate::Api::check) would fail.
    fn configure(self, config: &mut actix_web::web::ServiceConfig) {
        Api::new().controller(self).configure(config);
    }

    #[doc(hidden)]
    fn __describe(controller: &mut ControllerSpec<Self>);
}

impl Api {
    /// Adds a controller, which all workers share.
    pub fn controller<C: Controller>(self, controller: C) -> Self {
        self.add(ErasedController::of(controller, C::__describe))
    }
}
