//! What the mount decides for the arguments that get a raw body, such as `web::Bytes`.

use actix_web::HttpRequest;
use actix_web::dev::Extensions;
use actix_web::web::PayloadConfig;

use crate::assumptions::payload_limit;
use crate::bind::{Binding, Plan};
use crate::request::{Cap, payload_config};

/// The limit that actix has for `Bytes`.
const DEFAULT_LIMIT: usize = 256 << 10;

/// Marks a `PayloadConfig` that the library has made from a `body_limit`.
struct FromBodyLimit;

pub(crate) struct RawBody {
    /// The method, or an extractor that the mount can see, has a raw argument.
    pub is_taken: bool,
    /// The raw body is taken, and no argument is bound from the body. Only filters and common parameters want values.
    pub is_only_reader: bool,
    /// The `body_limit` of the route or of its controller.
    route_limit: Option<usize>,
    /// The `body_limit` that the app has set for the `Api`.
    api_limit: Option<usize>,
}

impl RawBody {
    pub fn new(plans: &[&Plan], route_limit: Option<usize>, api_limit: Option<usize>) -> Self {
        let bindings = || plans.iter().flat_map(|plan| &plan.bindings);
        let is_taken = bindings().any(|binding| binding.raw_argument().is_some());
        let has_other_reader = plans.iter().any(|plan| plan.has_argument_in_body())
            || bindings().any(Binding::is_params);
        Self {
            is_taken,
            is_only_reader: is_taken && !has_other_reader,
            route_limit,
            api_limit,
        }
    }

    /// The app's `PayloadConfig` outranks the limit of the `Api`, and a route's own limit can only lower it.
    pub fn cap(&self, request: &HttpRequest) -> Cap {
        let of_app =
            payload_config(request).filter(|_| request.app_data::<FromBodyLimit>().is_none());
        let configured = of_app.map(payload_limit);
        match configured.filter(|bytes| self.route_limit.is_none_or(|limit| *bytes < limit)) {
            Some(bytes) => Cap {
                name: "body_limit.config",
                bytes,
            },
            None => Cap::body_limit(self.body_limit().unwrap_or(DEFAULT_LIMIT)),
        }
    }

    fn body_limit(&self) -> Option<usize> {
        self.route_limit.or(self.api_limit)
    }

    /// App data that gives the same limit to middleware and hand-written extractors that take `Bytes`.
    pub fn app_data(&self) -> Option<Extensions> {
        let limit = self.body_limit().filter(|_| self.is_taken)?;
        let mut data = Extensions::new();
        data.insert(PayloadConfig::new(limit));
        data.insert(FromBodyLimit);
        Some(data)
    }
}
