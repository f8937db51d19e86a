//! One argument of a route.

use heck::ToLowerCamelCase;
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Attribute, LitStr, Pat, PatType, Result, Type};

use super::attributes::{OTHERS, SOURCES, take_attributes};
use super::credential::credential;
use super::items::{self, Item, Items};
use super::misplaced;
use super::value::READING_OPTIONS;
use crate::errors::Errors;
use crate::model::{
    Argument, Controller, Cookie, DefaultValue, Input, Output, Source, Supply, Target, Value,
};
use crate::syntax;

pub const OPTIONS: [&str; 8] = [
    "name", "alias", "default", "flat", "merge", "parse", "whole", "separate",
];

pub const OUTPUT_OPTIONS: [&str; 6] = ["name", "header", "cookie", "status", "secure", "max_age"];

pub fn argument(
    typed: &mut PatType,
    controller: &Controller,
    errors: &mut Errors,
) -> Option<Argument> {
    let ident = match &*typed.pat {
        Pat::Ident(pattern) => pattern.ident.unraw().to_string(),
        _ => String::new(),
    };
    let mut value = Value::new(ident, typed.pat.span(), &typed.ty, &typed.attrs, errors);
    let name = value.ident.strip_prefix('_').unwrap_or(&value.ident);
    value.shown = if controller.camel_case {
        name.to_lower_camel_case()
    } else {
        name.into()
    };
    let sources = take_attributes(&mut typed.attrs, &SOURCES);
    let others = take_attributes(&mut typed.attrs, &OTHERS);
    misplaced::on_argument(&mut typed.attrs, errors);
    let find = |wanted: &str| {
        others
            .iter()
            .find(|(name, _)| *name == wanted)
            .map(|(_, attribute)| attribute)
    };
    if let [(first, _), (second, attribute), ..] = &sources[..] {
        errors.on(attribute, format!("an argument has one source, and this has `#[{first}]` already; remove `#[{second}]`, or use neither to read the path, query and body"));
    }
    match syntax::plain_type(&typed.ty) {
        Type::Reference(reference) if reference.mutability.is_some() => {
            if let Some(attribute) = sources
                .first()
                .map(|(_, attribute)| attribute)
                .or(find("rule"))
            {
                errors.on(attribute, "a `&mut` argument is an output, so it has no source and no rules; remove the `&mut` to read it");
            }
            let target = errors.take(target(find("out"), &value, &mut Errors::default()))?;
            Some(Argument::Output(Box::new(Output {
                ty: (*reference.elem).clone(),
                doc: value.doc,
                target,
            })))
        }
        _ => {
            if let Some(attribute) = find("out") {
                errors.on(
                    attribute,
                    "`#[out]` needs a `&mut` argument, as in `total: &mut u64`",
                );
            }
            Some(Argument::Input(Box::new(input(
                value,
                sources.into_iter().next(),
                errors,
            ))))
        }
    }
}

fn input(value: Value, source: Option<(&str, Attribute)>, errors: &mut Errors) -> Input {
    let mut input = Input {
        value,
        supply: Supply::ByType,
        attribute: None,
        name: None,
        aliases: Vec::new(),
        default: None,
        flat: false,
        merge: false,
        whole: false,
        separate: false,
        parse: None,
    };
    let Some((name, attribute)) = source else {
        return input;
    };
    let mut items = Items::of(&attribute, errors);
    if name == "credential" {
        let supply = credential(&attribute, &items.without_text("header", errors));
        input.supply = errors.take(supply).unwrap_or(Supply::Inject);
        input.attribute = Some(attribute);
        // A credential is never escaped.
        input.value.reading.raw = true;
        return input;
    }
    (input.supply, input.value.source) = match name {
        "inject" => (Supply::Inject, None),
        "common" => (Supply::Common, None),
        "file" => (Supply::File, Source::built_in("body")),
        "source" => (Supply::Data, items.text.take().map(Source::Custom)),
        name => (Supply::Data, Source::built_in(name)),
    };
    if name == "source" && input.value.source.is_none() {
        errors.on(
            &attribute,
            "`#[source]` needs the source's name, as in `#[source(\"session\")]`",
        );
    }
    let items = items.without_text("name", errors);
    items::once(&items, &["alias"], errors);
    for item in &items {
        match input.supply {
            Supply::Inject | Supply::Common => {
                errors.on(&item.name, format!("`#[{name}]` takes no options"))
            }
            _ => _ = errors.take(take(&mut input, item, name)),
        }
    }
    if let Some(name) = &input.name {
        input.value.shown = name.value();
    }
    input.attribute = Some(attribute);
    input
}

fn take(input: &mut Input, item: &Item, source: &str) -> Result<()> {
    let name = || match (source, item.string("id")?) {
        ("header" | "cookie", name) => items::token(name, source),
        (_, name) if name.value().is_empty() => Err(item.error("a name cannot be empty")),
        (_, name) => Ok(name),
    };
    match item.key().as_str() {
        "name" => input.name = Some(name()?),
        "alias" => input.aliases.push(name()?),
        "default" if item.is_word() => input.default = Some(DefaultValue::Trait(item.name.span())),
        "default" => {
            let expr = item.expr("10")?;
            input.default = Some(
                syntax::string(&expr)
                    .cloned()
                    .map_or(DefaultValue::Expression(expr), DefaultValue::Text),
            );
        }
        "flat" => input.flat = item.word()?,
        "merge" => input.merge = item.word()?,
        "whole" if source != "body" => {
            return Err(
                item.error("`whole` makes an argument the whole body, so write `#[body(whole)]`")
            );
        }
        "whole" => input.whole = item.word()?,
        "separate" => input.separate = item.word()?,
        "parse" => input.parse = Some(item.code("parse_colour")?),
        "rename" => return Err(item.error("an argument is renamed with `name = \"…\"`")),
        _ if input.value.reading.take(item)? => {}
        key if super::rule::is_rule(key) => {
            return Err(item.error(format!("`{key}` is a rule; put it in `#[rule(…)]`")));
        }
        _ => {
            return Err(item.unknown("option", &[&OPTIONS, &READING_OPTIONS[..]].concat()));
        }
    }
    Ok(())
}

fn target(attribute: Option<&Attribute>, value: &Value, errors: &mut Errors) -> Result<Target> {
    let mut items = attribute
        .map(|attribute| Items::of(attribute, errors).without_text("name", errors))
        .unwrap_or_default();
    let is_for_cookie = |item: &mut Item| item.name == "secure" || item.name == "max_age";
    let of_cookie: Vec<_> = items.extract_if(.., is_for_cookie).collect();
    if let Some(item) = of_cookie
        .first()
        .filter(|_| items.iter().all(|item| item.name != "cookie"))
    {
        return Err(item.error(format!("`{}` is an attribute of a cookie, as in `#[out(cookie = \"sid\", secure, max_age = 3600)]`", item.name)));
    }
    let item = match &items[..] {
        _ if errors.count() > 0 => {
            return Err(syn::Error::new_spanned(
                attribute,
                "expected `#[out(name = \"…\")]`, `#[out(header = \"…\")]`, `#[out(cookie = \"…\")]` or `#[out(status)]`",
            ));
        }
        [] if value.shown.is_empty() => {
            return Err(syn::Error::new(
                value.span,
                "an output needs a name, as in `total: &mut u64`",
            ));
        }
        [] => return Ok(Target::Body(LitStr::new(&value.shown, value.span))),
        [item] => item,
        [_, second, ..] => {
            return Err(
                second.error("an output goes to one place; use a second argument for another")
            );
        }
    };
    Ok(match item.key().as_str() {
        "name" => Target::Body(items::dotted(item.string("page.total")?)?),
        "header" => Target::Header(items::token(item.string("X-Total-Count")?, "header")?),
        "cookie" => Target::Cookie(cookie(item, &of_cookie)?),
        "status" => item.word().map(|_| Target::Status)?,
        _ => return Err(item.unknown("output option", &OUTPUT_OPTIONS)),
    })
}

fn cookie(name: &Item, attributes: &[Item]) -> Result<Cookie> {
    let find = |wanted: &str| attributes.iter().find(|item| item.name == wanted);
    Ok(Cookie {
        name: items::token(name.string("sid")?, "cookie")?,
        secure: find("secure").map_or(Ok(false), Item::word)?,
        max_age: find("max_age")
            .map(|item| item.code("3600"))
            .transpose()?
            .map(Box::new),
    })
}
