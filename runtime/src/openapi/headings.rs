//! The names and texts of operations and tags.

use heck::ToTitleCase;
use serde_json::{Value, json};

use super::schemas::explain;
use crate::request::Tail;
use crate::route::{Pattern, Route};

/// An operation's names and texts. The first paragraph of the doc comment is its summary.
pub(super) fn heading(route: &Route) -> Value {
    let action = route.action();
    let mut operation = json!({ "operationId": route.info.operation_id(), "tags": tags_of(route) });
    let (summary, description) = action.doc.split_once("\n\n").unwrap_or((action.doc, ""));
    operation["summary"] = match summary {
        "" => action.name.to_title_case().into(),
        _ => summary.replace('\n', " ").into(),
    };
    if action.deprecated {
        operation["deprecated"] = true.into();
    }
    explain(&mut operation, description.trim());
    let tail = route.read_settings.tail.as_ref().map(|tail| match tail {
        Tail::Pairs => "/name/value".to_owned(),
        Tail::Positional(names) => names.iter().flat_map(|name| ["/{", name, "}"]).collect(),
    });
    if let Some(tail) = tail.filter(|tail| !tail.is_empty()) {
        let note = format!(
            "Values may follow the path: `{}{tail}`.",
            route.pattern.text
        );
        explain(&mut operation, &note);
    }
    if let Some(path) = &route.settings.service_endpoint
        && !route.streams_body
    {
        let endpoint = Pattern::join(&[&route.settings.prefix, path]);
        let note = format!(
            "Also served at `{}?s={}`.",
            endpoint.shown(),
            route.service_name()
        );
        explain(&mut operation, &note);
    }
    operation
}

/// The route's own, else its controller's, else the controller's name.
fn tags_of(route: &Route) -> &[&'static str] {
    match &route.spec().options.tags[..] {
        [] => controller_tags(route),
        tags => tags,
    }
}

fn controller_tags(route: &Route) -> &[&'static str] {
    match &route.controller.options.tags[..] {
        [] => std::slice::from_ref(&route.controller.name),
        tags => tags,
    }
}

/// Each tag once, in the order of declaration, with the doc comment of the first controller that has it.
pub(super) fn tags(routes: &[&Route]) -> Vec<Value> {
    let mut tags = Vec::<Value>::new();
    for name in routes.iter().flat_map(|route| tags_of(route)) {
        if tags.iter().all(|tag| tag["name"] != *name) {
            let mut tag = json!({ "name": name });
            let owner = routes
                .iter()
                .find(|route| controller_tags(route).contains(name));
            explain(&mut tag, owner.map_or("", |route| route.controller.doc));
            tags.push(tag);
        }
    }
    tags
}
