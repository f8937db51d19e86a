//! The mistakes in one route that the macro cannot see.

use super::conflicts::conflicts;
use super::extractors::Extractors;
use super::pattern::Pattern;
use super::route::{Exposure, Route};
use super::{demands, exact, inspect};
use crate::bind::{Binding, Plan, Supplier};
use crate::describe::{Source, TypeKind, names};
use crate::request::{SERVER_FACTS, is_fact};
use crate::route::spec::{Action, ArgumentSpec};

pub(super) fn route(route: &Route, problems: &mut Vec<String>) {
    let action = route.action();
    problems.extend(inspect::bad_defaults(
        &*action.handler,
        &route.function.plan.bindings,
    ));
    problems.extend(
        route
            .pattern
            .flaw()
            .map(|flaw| format!("the path `{}` {flaw}", route.pattern.shown())),
    );
    if route.read_settings.tail.is_some() && route.pattern.text.ends_with("}*") {
        problems.push("`tail` has nothing to read after a variable that takes the rest".into());
    }
    let raw = route
        .read_settings
        .consumes
        .iter()
        .find(|format| format.is_raw());
    if let Some(format) =
        raw.filter(|_| route.function.admits_body && !route.bindings().any(Binding::sees_request))
    {
        problems.push(format!(
            "`consumes = {:?}` is for a raw body; add a `web::Bytes` argument, or name a format such as \"json\", or one that `Api::decoder` has added",
            format.media_type()
        ));
    }
    variables_are_taken(route, problems);
    skips_name_something(route, problems);
    arguments(route, &route.function.plan, &action.arguments, problems);
    fit_the_route(route, &route.function.plan, problems);
    in_extractors(&route.extractors, problems, |plan, specs, problems| {
        arguments(route, plan, specs, problems);
        fit_the_route(route, plan, problems);
    });
    conflicts(route, problems);
    demands::problems(route, problems);
    for common in route.function.plan.commons() {
        if common.fields.names.is_empty() {
            problems.push(format!(
                "the common parameters `{}` must be a struct with named fields",
                common.ty.key.name()
            ));
        }
    }
}

/// The mistakes of extractors that `from_request` has reached.
pub(super) fn late_extractors(route: &Route, extractors: &Extractors, problems: &mut Vec<String>) {
    in_extractors(extractors, problems, |plan, specs, problems| {
        arguments(route, plan, specs, problems);
        // A route cannot see the variables of an enclosing scope, but a stand-in has them all.
        if route.exposure == Exposure::PlainHandler {
            fit_the_route(route, plan, problems);
        }
    });
}

fn in_extractors(
    extractors: &Extractors,
    problems: &mut Vec<String>,
    check: impl Fn(&Plan, &[ArgumentSpec], &mut Vec<String>),
) {
    for extractor in &extractors.all {
        let mut found = Vec::new();
        check(
            &extractor.function.plan,
            &extractor.spec.arguments,
            &mut found,
        );
        let name = extractor.spec.name;
        problems.extend(
            found
                .iter()
                .map(|problem| format!("in the extractor `{name}`, {problem}")),
        );
    }
}

fn fit_the_route(route: &Route, plan: &Plan, problems: &mut Vec<String>) {
    for binding in &plan.bindings {
        can_be_sent(route, binding, problems);
    }
}

fn arguments(route: &Route, plan: &Plan, specs: &[ArgumentSpec], problems: &mut Vec<String>) {
    for binding in &plan.bindings {
        sources_exist(route, binding, problems);
        options_fit(binding, problems);
        exact::problems(route, binding, problems);
        fields_with_sources_are_at_the_top(binding, problems);
    }
    for (binding, spec) in plan.arguments().iter().zip(specs) {
        sign_in_is_not_sent(binding, spec, problems);
        common_is_available(plan, binding, problems);
    }
}

fn variables_are_taken(route: &Route, problems: &mut Vec<String>) {
    let variables = Pattern::join(&[route.spec().path]).variables;
    for variable in variables.into_iter().filter(|name| !name.starts_with('_')) {
        let takes = |binding: &Binding| {
            let is_field = binding
                .fields
                .names
                .iter()
                .any(|field| names::same(field, variable));
            let is_open = matches!(
                binding.ty.info.kind,
                TypeKind::Map | TypeKind::OpenStruct | TypeKind::Any
            ) && binding.may_be_flat();
            let by_source = binding.sources.contains(&Source::Path)
                && (binding.answers_to(variable)
                    || (binding.takes_path_fields() && (is_field || is_open)));
            let by_field =
                binding.fields.pinned.iter().any(|pinned| {
                    pinned.source == Source::Path && names::same(&pinned.name, variable)
                });
            by_source
                || by_field
                || matches!(
                    binding.ty.supplier,
                    Supplier::Params | Supplier::FromRequest(_)
                )
        };
        if !route.bindings().any(takes) {
            problems.push(format!("nothing takes the path variable `{{{variable}}}`; add an argument of that name, or call it `{{_{variable}}}`"));
        }
    }
}

fn skips_name_something(route: &Route, problems: &mut Vec<String>) {
    let commons = route.function.plan.commons();
    for skip in route
        .spec()
        .options
        .skip
        .iter()
        .chain(&route.controller.options.skip)
    {
        if !commons
            .iter()
            .flat_map(|common| &common.fields.names)
            .any(|field| names::is_skipped_by(field, skip))
        {
            problems.push(format!("`skip({skip})` names no common parameter"));
        }
    }
}

fn sources_exist(route: &Route, binding: &Binding, problems: &mut Vec<String>) {
    let of_argument = binding.sources.iter().map(|source| {
        (
            *source,
            binding.names[0].as_str(),
            !binding.may_be_flat() && binding.argument.source.is_some(),
        )
    });
    for (source, name, is_pinned) in of_argument.chain(
        binding
            .fields
            .pinned
            .iter()
            .map(|pinned| (pinned.source, pinned.name.as_str(), true)),
    ) {
        match source {
            Source::Custom(source)
                if route.read_settings.customizations.source(source).is_none() =>
            {
                problems.push(format!(
                    "the source `{source}` is unknown; add it with `Api::source(\"{source}\", …)`"
                ));
            }
            Source::Server if is_pinned && !SERVER_FACTS.iter().any(|fact| is_fact(fact, name)) => {
                problems.push(format!(
                    "`{name}` is not a server value; they are {}",
                    SERVER_FACTS.join(", ")
                ));
            }
            _ => {}
        }
    }
}

fn options_fit(binding: &Binding, problems: &mut Vec<String>) {
    let (argument, info) = (&binding.argument, &binding.ty.info);
    let mut complain = |problem: &str| problems.push(format!("`{}` {problem}", argument.ident));
    let is_list = matches!(
        info.kind,
        TypeKind::List(_) | TypeKind::Tuple | TypeKind::Any
    );
    if (argument.reading.split.is_some() || argument.merge) && !is_list {
        complain("has `split` or `merge`, but is not a list");
    }
    if binding.is_from_client()
        && binding.may_be_named()
        && !binding.may_be_flat()
        && binding.names[0].is_empty()
    {
        complain(&format!(
            "of type `{}` is bound by name, but has none",
            binding.ty.key.name()
        ));
    }
    if argument.flat && !binding.may_be_flat() {
        complain("has `flat`, but is not a struct, a map or an enum with data");
    }
    if info.is_files() && binding.sources != [Source::Body] {
        complain("is an upload, which only a body can hold");
    }
}

fn sign_in_is_not_sent(binding: &Binding, spec: &ArgumentSpec, problems: &mut Vec<String>) {
    let extractor = spec.extractor.map(|describe| describe());
    if let Some(spec) = extractor.filter(|spec| spec.signs_in() && binding.is_from_client()) {
        problems.push(format!(
            "`{1}` would be sent by the client, but `{0}` signs the caller in; take `{0}` or `Option<{0}>` without an attribute, or say `#[body]` or `#[query]` if the client is to send it",
            spec.name, binding.argument.ident
        ));
    }
}

fn can_be_sent(route: &Route, binding: &Binding, problems: &mut Vec<String>) {
    let (argument, info) = (&binding.argument, &binding.ty.info);
    let mut complain = |problem: &str| problems.push(format!("`{}` {problem}", argument.ident));
    let reads_body = |action: &Action| {
        action
            .routes
            .iter()
            .flat_map(|route| route.methods)
            .any(|method| !matches!(*method, "GET" | "HEAD" | "OPTIONS"))
    };
    if info.is_files() && !reads_body(route.action()) {
        complain("is an upload, but GET, HEAD and OPTIONS have no body");
    }
    if binding.sources == [Source::Path]
        && argument.source.is_some()
        && !binding.may_be_flat()
        && route.read_settings.tail.is_none()
    {
        let has_it = |path: &str| {
            Pattern::join(&[&route.settings.prefix, route.controller.prefix, path])
                .variables
                .iter()
                .any(|name| binding.answers_to(name))
        };
        if !route.action().routes.iter().any(|spec| has_it(spec.path)) {
            complain("is `#[path]`, but the path has no such variable");
        }
    }
}

fn fields_with_sources_are_at_the_top(binding: &Binding, problems: &mut Vec<String>) {
    binding.ty.shape.walk(&mut |field, is_top| {
        if field.source.is_some() && !is_top {
            problems.push(format!(
                "the field `{}` names its source, so its struct cannot be bound below the top level, as it is in `{}`",
                field.name(),
                binding.ty.key.name()
            ));
        }
    });
}

fn common_is_available(plan: &Plan, binding: &Binding, problems: &mut Vec<String>) {
    if !matches!(binding.ty.supplier, Supplier::Common(_)) {
        return;
    }
    let commons = plan.commons();
    let ident = binding.argument.ident;
    match commons.iter().find(|common| common.ty.common() == binding.ty.common()) {
        None => problems.push(format!("`#[common] {ident}` asks for `{}`, which neither `Api::common` nor the controller's `common` declares", binding.ty.key.name())),
        Some(common) if !common.cancelled().is_empty() => {
            problems.push(format!("`#[common] {ident}` cannot be filled, because this route replaces or skips `{}`", common.cancelled()[0]));
        }
        Some(common) if common.is_optional() && !binding.is_optional() => problems.push(format!("`#[common] {ident}` must be an `Option` on an `open` route")),
        Some(_) => {}
    }
}
