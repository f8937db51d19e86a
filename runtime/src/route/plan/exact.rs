//! The mount errors of `required` and `whole`.

use super::route::Route;
use crate::bind::Binding;
use crate::describe::{Format, Source, TypeInfo, TypeKind};

pub(super) fn problems(route: &Route, binding: &Binding, problems: &mut Vec<String>) {
    required_can_be_absent(binding, problems);
    let method = &route.function.plan;
    let Some(whole) = method.whole_body.map(|place| &method.bindings[place]) else {
        return;
    };
    let ident = whole.argument.ident;
    if !std::ptr::eq(binding, whole) {
        if binding.sources.contains(&Source::Body) || binding.fields.pins(Source::Body) {
            let name = binding.shown_name();
            problems.push(format!("`{name}` reads the body, but `{ident}` is the whole body; take `{name}` from the query string, or make it a field of `{ident}`"));
        }
        return;
    }
    if let Some(pinned) = whole
        .fields
        .pinned
        .iter()
        .find(|pinned| pinned.source != Source::Body)
    {
        problems.push(format!("`{ident}` is the whole body, so its field `{}` cannot come from the {}; make that an argument", pinned.field.name(), pinned.source));
    }
    if whole.ty.info.is_files() {
        problems.push(format!(
            "`{ident}` is an upload, which JSON cannot hold; remove `whole`, or take `web::Bytes`"
        ));
    }
    let is_json = |format: &&Format| {
        **format == Format::Json
            || route
                .read_settings
                .customizations
                .decoder(format.media_type())
                .is_some()
    };
    if let Some(format) = route
        .read_settings
        .consumes
        .iter()
        .find(|format| !is_json(format))
    {
        problems.push(format!("`{ident}` is a whole JSON body, so the route cannot consume {}; remove that from `consumes`", format.media_type()));
    }
}

fn required_can_be_absent(binding: &Binding, problems: &mut Vec<String>) {
    let mut check = |name: &str, info: &TypeInfo| {
        if info.option_depth == 0
            && !matches!(info.kind, TypeKind::List(_) | TypeKind::Map | TypeKind::Any)
        {
            problems.push(format!(
                "`{name}` is required already; `required` is for a list, a map or an `Option`"
            ));
        }
    };
    if binding.argument.reading.required.is_some() {
        check(binding.argument.ident, &binding.ty.info);
    }
    binding.ty.shape.walk(&mut |field, _| {
        if field.reading.required.is_some() {
            check(field.name(), &(field.info)());
        }
    });
}
