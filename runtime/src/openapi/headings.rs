//! The names and texts of operations and tags.

use std::collections::{HashMap, HashSet};

use heck::ToTitleCase;
use serde_json::{Value, json};

use super::components::unique;
use super::schemas::explain;
use crate::request::Tail;
use crate::route::{Pattern, Route};

/// An operation's names and texts. The first paragraph of the doc comment is its summary.
pub(super) fn heading(route: &Route, id: &str) -> Value {
    let action = route.action();
    let mut operation = json!({ "operationId": id, "tags": tags_of(route) });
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
    if let Some(path) = &route.settings.service_endpoint {
        let endpoint = Pattern::join(&[&route.settings.prefix, path]);
        let note = format!(
            "Also served at `{}?s={}`.",
            endpoint.shown(),
            service(route)
        );
        explain(&mut operation, &note);
    }
    operation
}

/// `Books.show`, after the controller's namespace if it has one.
fn service(route: &Route) -> String {
    match route.controller.namespace {
        Some(namespace) => format!("{namespace}.{}", route.info.name),
        None => route.info.name.clone(),
    }
}

/// The route's `operation_id`, or else its name; where routes share it, with the method, and if need be the path. So no id
/// depends on the order of declaration, or on `prefix`.
pub(super) fn operation_ids(routes: &[&Route]) -> Vec<String> {
    let choices = |route: &&Route| {
        let name = service(route);
        let with_method = format!("{name}.{}", route.info.method.to_ascii_lowercase());
        let path = Pattern::join(&[route.controller.prefix, route.spec().path]).text;
        let words = path.split(|letter: char| !letter.is_alphanumeric());
        let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        let with_path = format!("{with_method}.{}", words.join("_"));
        [name, with_method, with_path.trim_end_matches('.').into()]
    };
    let choices: Vec<_> = routes.iter().map(choices).collect();
    let mut uses = HashMap::<_, usize>::new();
    for choice in choices.iter().flat_map(|candidates| &candidates[..2]) {
        *uses.entry(choice).or_default() += 1;
    }
    let mut taken = HashSet::new();
    let choose = |candidates: &[String; 3]| {
        let id = candidates[..2].iter().find(|choice| uses[choice] == 1);
        unique(id.unwrap_or(&candidates[2]), &mut taken)
    };
    let derived = choices.iter().map(choose).zip(routes);
    derived
        .map(|(id, route)| route.spec().operation_id.map_or(id, Into::into))
        .collect()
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
