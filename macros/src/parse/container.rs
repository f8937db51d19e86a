//! A struct or enum that derives `Validate`.

use quote::quote;
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Fields, Member, Result, parse_quote};

use super::items::{self, Item, Items};
use super::serde::{Serde, rename_field, rename_variant};
use super::value::READING_OPTIONS;
use super::{rule, warnings};
use crate::errors::Errors;
use crate::model::{Container, Field, FieldDefault, Source, Tagging, Value, Variant};
use crate::syntax;

pub fn container(item: &DeriveInput, errors: &mut Errors) -> Container {
    let (serde, rules) = (Serde::of(&item.attrs), rule::rules(&item.attrs, errors));
    let mut container = Container {
        krate: rules
            .krate
            .unwrap_or_else(|| parse_quote!(::actix_controller)),
        ident: item.ident.clone(),
        generics: item.generics.clone(),
        tagging: None,
        is_opaque: serde.has(&["untagged", "from", "try_from", "remote"]),
        is_untagged: serde.has(&["untagged"]) && !serde.has(&["from", "try_from", "remote"]),
        is_converted: serde.has(&["from", "try_from"]),
        variants: Vec::new(),
        rules: rules.rules,
        warnings: Vec::new(),
        mentions_deprecated: syntax::mentions(item, &["deprecated".into()]),
    };
    if let Some(attribute) = item
        .attrs
        .iter()
        .find(|attribute| attribute.path().is_ident("bind"))
    {
        errors.on(attribute, "`#[bind]` goes on a field; to pin a whole struct, give the argument a source attribute");
    }
    let is_checked = container.is_converted || warnings::has_function(&container.rules);
    let mut variant = |path,
                       names,
                       variant_serde: &Serde,
                       declared: &Fields,
                       style: Option<String>,
                       errors: &mut Errors| {
        let fields = declared.iter().zip(declared.members());
        let variant = Variant {
            path,
            names,
            transparent: serde.has(&["transparent"])
                || matches!(declared, Fields::Unnamed(tuple) if tuple.unnamed.len() == 1),
            deny_unknown: serde.has(&["deny_unknown_fields"]),
            is_opaque: variant_serde.has(&[
                "untagged",
                "with",
                "deserialize_with",
                "skip",
                "skip_deserializing",
            ]),
            fields: fields
                .map(|(declared, member)| {
                    field(
                        declared,
                        member,
                        style.as_deref(),
                        serde.has(&["default"]),
                        errors,
                    )
                })
                .collect(),
        };
        for (declared, field) in declared.iter().zip(&variant.fields) {
            let is_checked = is_checked || warnings::has_function(&field.value.rules);
            container
                .warnings
                .extend(warnings::of_field(&declared.attrs, is_checked));
        }
        container.variants.push(variant);
    };
    match &item.data {
        Data::Struct(data) => variant(
            quote!(Self),
            vec![item.ident.to_string()],
            &serde,
            &data.fields,
            serde.text("rename_all"),
            errors,
        ),
        Data::Enum(data) => {
            for declared in &data.variants {
                if let Some(attribute) = declared.attrs.iter().find(|attribute| {
                    attribute.path().is_ident("rule") || attribute.path().is_ident("bind")
                }) {
                    errors.on(attribute, "this goes on a field of the variant; for the whole value, put `#[rule(check = …)]` on the enum");
                }
                let (variant_serde, ident) = (Serde::of(&declared.attrs), &declared.ident);
                let names = variant_serde.names(rename_variant(
                    &ident.unraw().to_string(),
                    serde.text("rename_all").as_deref(),
                ));
                variant(
                    quote!(Self::#ident),
                    names,
                    &variant_serde,
                    &declared.fields,
                    variant_serde
                        .text("rename_all")
                        .or(serde.text("rename_all_fields")),
                    errors,
                );
            }
            container.tagging = Some(match (serde.text("tag"), serde.text("content")) {
                (Some(tag), Some(content)) => Tagging::Adjacent(tag, content),
                (Some(tag), None) => Tagging::Internal(tag),
                (None, _) => Tagging::External,
            });
        }
        Data::Union(data) => errors.on(
            data.union_token,
            "`Validate` can be derived for structs and enums only",
        ),
    }
    let (ident, (_, arguments, _)) = (&item.ident, item.generics.split_for_impl());
    for field in container
        .variants
        .iter_mut()
        .flat_map(|variant| &mut variant.fields)
    {
        syntax::replace_self(&mut field.value.ty, &parse_quote!(#ident #arguments));
    }
    container
}

fn field(
    declared: &syn::Field,
    member: Member,
    style: Option<&str>,
    has_default: bool,
    errors: &mut Errors,
) -> Field {
    let serde = Serde::of(&declared.attrs);
    let ident = declared
        .ident
        .as_ref()
        .map(|ident| ident.unraw().to_string());
    let names = ident
        .as_ref()
        .map(|ident| serde.names(rename_field(ident, style)))
        .unwrap_or_default();
    let span = declared
        .ident
        .as_ref()
        .map_or(declared.ty.span(), syn::Ident::span);
    let mut value = Value::new(
        ident.unwrap_or_default(),
        span,
        &declared.ty,
        &declared.attrs,
        errors,
    );
    value.shown = names.first().cloned().unwrap_or_default();
    for attribute in declared
        .attrs
        .iter()
        .filter(|attribute| attribute.path().is_ident("bind"))
    {
        let items = Items::of(attribute, errors).without_text("source", errors);
        items::once(&items, &[], errors);
        for item in &items {
            // The rules may depend on the option that failed, and would only add errors.
            if errors.take(take(&mut value, item)).is_none() {
                value.rules.clear();
            }
        }
    }
    let default = match serde.function("default") {
        Some(function) => Some(FieldDefault::Function(function)),
        None if serde.has(&["default"]) => Some(FieldDefault::Trait),
        None => has_default.then_some(FieldDefault::Container),
    };
    Field {
        value,
        member,
        names,
        flatten: serde.has(&["flatten"]),
        is_skipped: serde.has(&["skip", "skip_deserializing"]),
        default,
        with: serde.function("deserialize_with").or_else(|| {
            serde
                .function("with")
                .map(|module| parse_quote!(#module::deserialize))
        }),
    }
}

fn take(value: &mut Value, item: &Item) -> Result<()> {
    let source = match item.key().as_str() {
        "source" => Source::Custom(item.string("session")?),
        "default" if !item.is_word() => return Err(item.error(default_hint(value, item)?)),
        "name" | "rename" | "alias" | "default" => return Err(item.error("a field's names and default are serde's: use `#[serde(rename = …)]`, `#[serde(alias = …)]` or `#[serde(default)]`")),
        _ if value.reading.take(item)? => return Ok(()),
        key if rule::is_rule(key) => return Err(item.error(format!("`{key}` is a rule; put it in `#[rule(…)]`"))),
        key => {
            let known = [&["path", "query", "body", "header", "cookie", "server", "source"], &READING_OPTIONS[..]].concat();
            Source::built_in(key).filter(|_| item.is_word()).ok_or_else(|| item.unknown("option", &known))?
        }
    };
    match value.source.replace(source) {
        Some(_) => Err(item.error("a field has one source; remove one")),
        None => Ok(()),
    }
}

/// A bare `#[serde(default)]` would give 0 or empty text in place of the value that was meant.
fn default_hint(value: &Value, item: &Item) -> Result<String> {
    let (default, function) = (item.expr("10")?, format!("default_{}", value.ident));
    Ok(format!(
        "a field's default is serde's: use `#[serde(default = \"{function}\")]`, with a function `{function}` that returns `{}`",
        quote!(#default)
    ))
}
