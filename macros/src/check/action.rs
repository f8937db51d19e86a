//! One small check for each way that a route can be wrong.

use heck::ToLowerCamelCase;
use syn::{LitStr, Type};

use super::rules;
use crate::errors::{Errors, nearest};
use crate::model::{Action, Controller, Input, Route, Source, Supply, Target, Value};
use crate::syntax;

pub fn action(action: &Action, controller: &Controller, errors: &mut Errors) {
    let values: Vec<&Value> = action.inputs().map(|input| &input.value).collect();
    for input in action.inputs() {
        let before = errors.count();
        for check in [
            is_a_fitting_credential,
            has_a_name,
            can_be_owned,
            says_who_fills_it,
            has_a_variable,
            has_a_body,
            is_a_server_value,
            options_agree,
            is_exact_in_a_way_that_works,
        ] {
            if errors.count() == before {
                check(input, action, controller, errors);
            }
        }
        rules::value(&input.value, &values, errors);
    }
    routes_are_new(action, controller, errors);
    outputs_differ(action, errors);
}

fn is_a_fitting_credential(input: &Input, action: &Action, _: &Controller, errors: &mut Errors) {
    let Supply::Credential(variant, _) = input.supply else {
        return;
    };
    let is_pair = matches!(syntax::plain_type(syntax::without_option(&input.value.ty)), Type::Tuple(tuple) if tuple.elems.len() == 2);
    if !action.routes.is_empty() {
        errors.on(&input.attribute, "a credential stands only in an `#[extractor]`, whose function verifies it; take that extractor here");
    } else if let Some(rule) = input.value.rules.first() {
        errors.on(
            &rule.name,
            "a credential has no rules, as a bad one is a 401; check it in the function",
        );
    } else if is_pair != (variant == "Basic") {
        errors.on(
            &input.value.ty,
            "`basic` gives `(String, String)`, and any other credential one value, such as `&str`",
        );
    }
}

fn has_a_name(input: &Input, _: &Action, _: &Controller, errors: &mut Errors) {
    // Without an attribute it may be an extractor; if not, the mount check finds it nameless.
    if input.value.shown.is_empty()
        && matches!(input.supply, Supply::Data | Supply::File)
        && !(input.flat || input.whole)
    {
        errors.at(input.value.span, "this argument is bound by name, but is a pattern; give it a name, or add `name = \"…\"` or `flat`");
    }
}

fn can_be_owned(input: &Input, _: &Action, _: &Controller, errors: &mut Errors) {
    match syntax::plain_type(&input.value.ty) {
        ty @ Type::Reference(_) if !syntax::is_str(ty) => errors.on(
            ty,
            "`&str` is the only shared reference that a route can take; take this by value",
        ),
        ty if syntax::mentions(ty, &["impl".into()]) => errors.on(
            ty,
            "a route's argument needs a concrete type, not `impl Trait`",
        ),
        _ => {}
    }
}

/// Only declared bounds can be seen of a type parameter, and a tuple of strings is an extractor.
fn says_who_fills_it(input: &Input, _: &Action, controller: &Controller, errors: &mut Errors) {
    let ty = &input.value.ty;
    let what = match syntax::plain_type(syntax::without_option(ty)) {
        _ if input.supply != Supply::ByType => return,
        Type::Tuple(_) => "a tuple",
        _ if syntax::mentions(ty, &controller.generic_names()) => "a generic type",
        _ => return,
    };
    errors.on(ty, format!("{what} could be client data or an extractor; say which with `#[bind]`, another source attribute, or `#[inject]`"));
}

fn has_a_variable(input: &Input, action: &Action, controller: &Controller, errors: &mut Errors) {
    let has_tail = controller.options.tail.is_some()
        || action
            .routes
            .iter()
            .any(|route| route.options.tail.is_some());
    if input.value.source != Some(Source::BuiltIn("Path"))
        || has_tail
        || action.routes.is_empty()
        || controller.prefix.is_broken
    {
        return;
    }
    let paths = action
        .routes
        .iter()
        .map(|route| &route.path)
        .chain([&controller.prefix]);
    let variables: Vec<_> = paths
        .flat_map(|path| &path.variables)
        .map(String::as_str)
        .collect();
    let argument_name = input.value.ident.trim_start_matches('_');
    let mut names: Vec<_> = input
        .name
        .iter()
        .chain(&input.aliases)
        .map(LitStr::value)
        .collect();
    if input.name.is_none() {
        names.extend([argument_name.into(), argument_name.to_lower_camel_case()]);
    }
    // A struct takes variables by its fields' names, which the mount check can see.
    let is_scalar = syntax::is_primitive(&input.value.ty);
    if (is_scalar || variables.is_empty())
        && !names.iter().any(|name| variables.contains(&name.as_str()))
    {
        let fix = match nearest(&names[0], &variables)
            .or(variables.first().copied().filter(|_| variables.len() == 1))
        {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => {
                "add it to the path, or drop `#[path]` if it comes from an outer prefix or scope"
                    .into()
            }
        };
        errors.at(
            input.value.span,
            format!("the path has no variable `{{{}}}`; {fix}", names[0]),
        );
    }
}

fn has_a_body(input: &Input, action: &Action, _: &Controller, errors: &mut Errors) {
    let mut methods = action.routes.iter().flat_map(|route| &route.methods);
    if input.value.source == Some(Source::BuiltIn("Body"))
        && !action.routes.is_empty()
        && methods.all(|method| matches!(method.as_str(), "GET" | "HEAD" | "OPTIONS"))
    {
        errors.on(
            &input.attribute,
            "GET, HEAD and OPTIONS requests have no body; use `#[query]`, or make this a `#[post]`",
        );
    }
}

fn is_a_server_value(input: &Input, _: &Action, _: &Controller, errors: &mut Errors) {
    // The runtime has the same list, which a macro crate cannot import, and checks it at mount.
    const FACTS: [&str; 7] = [
        "request_method",
        "request_uri",
        "request_scheme",
        "query_string",
        "server_name",
        "server_protocol",
        "remote_addr",
    ];
    let name = input.name.as_ref().map_or_else(
        || input.value.ident.trim_start_matches('_').into(),
        |name| name.value().to_lowercase(),
    );
    let is_named = |fact: &&str| *fact == name || fact.replace('_', "") == name;
    if input.value.source == Some(Source::BuiltIn("Server"))
        && !input.flat
        && !FACTS.iter().any(is_named)
    {
        errors.at(
            input.name.as_ref().map_or(input.value.span, LitStr::span),
            crate::errors::unknown("server value", &name, &FACTS),
        );
    }
}

fn options_agree(input: &Input, _: &Action, _: &Controller, errors: &mut Errors) {
    let reading = &input.value.reading;
    if let (Supply::Inject, Some(rule)) = (&input.supply, input.value.rules.first()) {
        errors.on(
            &rule.name,
            "an injected argument does not come from the client, so it cannot have rules",
        );
    } else if input.flat
        && (input.name.is_some() || reading.converts() || input.parse.is_some() || input.merge)
    {
        errors.on(&input.attribute, "`flat` reads an object field by field, so it cannot go with `name`, `split`, `json`, `timestamp`, `merge` or `parse`");
    } else if input.parse.is_some() && (reading.json || reading.timestamp.is_some()) {
        errors.on(
            &input.attribute,
            "`parse` reads the text itself, so it cannot go with `json` or `timestamp`",
        );
    }
}

fn is_exact_in_a_way_that_works(
    input: &Input,
    action: &Action,
    _: &Controller,
    errors: &mut Errors,
) {
    let is_in_extractor = action.routes.is_empty();
    let has_name = input.name.is_some() || !input.aliases.is_empty();
    let converts = input.value.reading.converts() || input.parse.is_some();
    if let Some(rule) = input
        .value
        .rule_named("required")
        .filter(|_| input.default.is_some())
    {
        errors.on(
            &rule.name,
            "an argument with a default is never missing; remove `required`, or the `default`",
        );
    } else if input.separate && is_in_extractor {
        errors.on(
            &input.attribute,
            "what an extractor reads is always compared; put `separate` on the method's argument",
        );
    } else if input.whole && is_in_extractor {
        errors.on(&input.attribute, "only a method can take the whole body; let the extractor take `web::Bytes`, or the values that it needs");
    } else if input.whole && (has_name || input.flat || input.merge || converts) {
        errors.on(&input.attribute, "`whole` reads the body as it is, so it cannot go with `name`, `alias`, `flat`, `merge`, `split`, `json`, `timestamp` or `parse`");
    }
}

/// Two routes under different `#[cfg]`s may never meet, so those are left to the mount check.
fn routes_are_new(action: &Action, controller: &Controller, errors: &mut Errors) {
    fn plain<'r>(
        action: &'r Action,
        routes: &'r [Route],
    ) -> impl Iterator<Item = (&'r Action, &'r Route)> {
        routes
            .iter()
            .filter(|route| route.options.guards.is_empty() && action.cfgs.is_empty())
            .map(move |route| (action, route))
    }
    let outline = |route: &Route| route.path.outline.trim_end_matches('/').to_owned();
    for (at, route) in action.routes.iter().enumerate() {
        if let Some(name) = route
            .path
            .variables
            .iter()
            .find(|name| controller.prefix.variables.contains(name))
        {
            errors.at(
                route.path.span,
                format!(
                    "the controller's prefix has the variable `{{{name}}}` already; rename one"
                ),
            );
        }
        let mut earlier = controller
            .actions
            .iter()
            .flat_map(|other| plain(other, &other.routes))
            .chain(plain(action, &action.routes[..at]));
        let clash = earlier.find_map(|(other, same)| {
            Some((
                other,
                route.methods.iter().find(|method| {
                    same.methods.contains(method) && outline(same) == outline(route)
                })?,
            ))
        });
        if let Some((other, method)) =
            clash.filter(|_| plain(action, std::slice::from_ref(route)).next().is_some())
        {
            errors.at(route.span, format!("`{}` already serves {method} on this path; change the path, or give one of them a `guard`", other.ident));
        }
    }
}

fn outputs_differ(action: &Action, errors: &mut Errors) {
    let mut taken = Vec::new();
    for output in action.outputs() {
        let place = match &output.target {
            Target::Body(name) => format!("the field `{}`", name.value()),
            Target::Cookie(cookie) => format!("the cookie `{}`", cookie.name.value()),
            Target::Status => "the status".into(),
            Target::Header(_) => continue,
        };
        if taken.contains(&place) {
            errors.on(&output.ty, format!("another output already writes {place}"));
        }
        taken.push(place);
    }
}
