//! Which requests of a route have their origin checked.

use actix_web::http::Method;

use crate::route::spec::Action;

/// The requests of a route that are checked.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum OriginCheck {
    None,
    /// The route only reads, but a WebSocket can do anything.
    Upgrades,
    All,
}

impl OriginCheck {
    /// For one of the routes of `action`, in an `Api` that checks origins.
    pub(super) fn of(method: &Method, action: &Action) -> Self {
        let is_safe = |method: &str| matches!(method, "GET" | "HEAD" | "OPTIONS");
        let mut methods = action.routes.iter().flat_map(|route| route.methods);
        // A method that also serves POST may change something when it is called with GET.
        if method == Method::OPTIONS || methods.all(|method| is_safe(method)) {
            Self::Upgrades
        } else {
            Self::All
        }
    }
}
