//! The mount errors of arguments that take the body as a stream, or take the connection.

use actix_web::http::Method;
use actix_web::web;

use super::function::Provider;
use super::route::Route;
use crate::bind::{Binding, Takes};
use crate::describe::Source;
use crate::request::carries_body;

pub(super) fn problems(route: &Route, problems: &mut Vec<String>) {
    for binding in route.bindings() {
        problems.extend(binding.ty.demands.and_then(|demands| (demands.flaw)()));
        let ident = binding.argument.ident;
        if binding.takes(Takes::Connection) && route.method != Method::GET {
            problems.push(format!(
                "`{ident}` is a WebSocket, which only GET can open; make the route a `#[get]`"
            ));
        }
    }
    for takes in [Takes::Body, Takes::Connection] {
        if let Some(taker) = route.bindings().find(|binding| binding.takes(takes)) {
            is_only_reader(route, taker, problems);
        }
    }
    if let Some(streamed) = route.bindings().find(|binding| binding.takes(Takes::Body)) {
        nothing_needs_the_whole_body(route, streamed.argument.ident, problems);
    }
}

fn is_only_reader(route: &Route, taker: &Binding, problems: &mut Vec<String>) {
    let ident = taker.argument.ident;
    let is_rival = |other: &&Binding| {
        let is_bound = other.sources.contains(&Source::Body) || other.fields.pins(Source::Body);
        !std::ptr::eq(*other, taker)
            && (takes_payload(other)
                || (taker.takes(Takes::Body) && (is_bound || other.is_params())))
    };
    for other in route.bindings().filter(is_rival) {
        let name = other.shown_name();
        problems.push(format!("`{name}` reads the body, but `{ident}` takes that as a stream; remove `{name}`, or take it from the query string"));
    }
    let functions = route
        .extractors
        .all
        .iter()
        .map(|extractor| &extractor.function);
    let providers = functions
        .chain([&route.function])
        .flat_map(|function| &function.providers);
    let asked: Vec<_> = providers
        .filter_map(|(_, provider)| match provider {
            Provider::Extractor(wanted) => Some(wanted.extractor),
            _ => None,
        })
        .collect();
    for (place, extractor) in route.extractors.all.iter().enumerate() {
        let has_it = extractor
            .function
            .plan
            .bindings
            .iter()
            .any(|binding| std::ptr::eq(binding, taker));
        if has_it
            && extractor.spec.cloner.is_none()
            && asked.iter().filter(|asked| **asked == place).count() > 1
        {
            let name = extractor.spec.name;
            problems.push(format!("the extractor `{name}` would run twice, but `{ident}` can be read only once; take `{name}` once"));
        }
    }
}

/// Whether it is one of the types that are known to read the payload. Any other reader gets a failure when it tries.
fn takes_payload(binding: &Binding) -> bool {
    let key = binding.ty.key;
    binding.takes_unparsed_body()
        || binding.takes(Takes::Connection)
        || key.is_instance_of::<web::Json<()>>()
        || key.is_instance_of::<web::Form<()>>()
}

fn nothing_needs_the_whole_body(route: &Route, ident: &str, problems: &mut Vec<String>) {
    if !carries_body(&route.method) {
        problems.push(format!(
            "`{ident}` is the body, but GET, HEAD and OPTIONS have none; make the route a `#[post]`"
        ));
    }
    if !route.filters.is_empty() {
        problems.push(format!("a filter has to see the whole body, but `{ident}` takes that as a stream; give the route the option `open`, which skips the filters"));
    }
    if !route.settings.rewrites.is_empty() {
        problems.push(format!("a rewrite has to see the whole body, but `{ident}` takes that as a stream; put the route in an `Api` without rewrites"));
    }
}
