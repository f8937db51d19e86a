//! A route that does nothing, so that the requirements of the `Api` can guard the messages that call no tool.

use std::sync::Arc;

use crate::api::Controller;
use crate::bind::Binding;
use crate::openapi::standalone::Arguments;
use crate::route::{ErasedController, Route, Settings, routes_of};

struct Endpoint;

#[actix_controller_macros::controller(crate = "crate", name = "Mcp")]
impl Endpoint {
    #[post]
    fn handshake() {}
}

/// `None` if the `Api` has no requirements.
pub(super) fn gate(settings: &Settings, problems: &mut Vec<String>) -> Option<Arc<Route>> {
    settings.requirements.first()?;
    let settings = Arc::new(Settings {
        prefix: settings.prefix.clone(),
        limits: settings.limits,
        catalogs: settings.catalogs.clone(),
        customizations: settings.customizations.clone(),
        requirements: settings.requirements.clone(),
        escape_html: settings.escape_html,
        ..Settings::default()
    });
    let controller = Arc::new(ErasedController::of(Endpoint, Endpoint::__describe));
    let customizations = Arc::new(settings.customizations.clone());
    let mut found = Vec::new();
    let route = routes_of(&controller, &settings, &customizations, &mut found).pop()?;

    let arguments = Arguments::of(&route);
    let needed = arguments.all.iter().filter(|argument| argument.is_required);
    found.extend(needed.map(|argument| {
        format!(
            "an extractor needs `{}` from the {}",
            argument.name, argument.source
        )
    }));
    let raw = route
        .bindings()
        .filter(|binding| binding.takes_unparsed_body());
    found.extend(
        raw.map(Binding::shown_name)
            .map(|name| format!("an extractor needs the body as `{name}`")),
    );
    found.extend(arguments.problems);
    problems.extend(found.first().map(|found| {
        let found = found.trim_start_matches("Endpoint::handshake: ");
        format!("`Api::require` also guards the handshake of `mcp`, which has no path, query or body inputs, but {found}; move that requirement to the controllers")
    }));
    Some(Arc::new(route))
}
