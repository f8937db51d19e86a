//! A type that derives `ApiError`, with its `#[api_error(…)]` attributes.

use heck::ToSnakeCase;
use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{
    Attribute, Data, DeriveInput, Error, Expr, Field, Fields, Ident, LitStr, Result, Token,
    parse_quote,
};

use super::items::{self, Item, Items};
use crate::errors::Errors;
use crate::model::{ErrorCase, ErrorType, HeaderValue, Marked, Treatment};
use crate::syntax;

pub const OPTIONS: [&str; 8] = [
    "status",
    "kind",
    "code",
    "field",
    "data",
    "header",
    "expose",
    "transparent",
];

/// A struct or a variant.
struct Subject<'i> {
    ident: &'i Ident,
    attributes: &'i [Attribute],
    fields: &'i Fields,
}

pub fn error_type(input: &DeriveInput, errors: &mut Errors) -> ErrorType {
    let ident = &input.ident;
    let mut type_options = options(&input.attrs, errors);
    let mut krate = parse_quote!(::actix_controller);
    for item in type_options.extract_if(.., |item| item.name == "crate") {
        krate = errors.take(item.value()).unwrap_or(krate);
    }
    let mut cases = Vec::new();
    match &input.data {
        Data::Struct(data) => {
            let subject = Subject {
                ident,
                attributes: &input.attrs,
                fields: &data.fields,
            };
            cases.push(case(quote!(#ident), &subject, &type_options, errors));
        }
        Data::Enum(data) => {
            if let Some(item) = type_options.first() {
                errors.on(
                    &item.name,
                    format!(
                        "`{}` goes on a variant; an enum takes only `crate`",
                        item.name
                    ),
                );
            }
            for variant in &data.variants {
                let (name, items) = (&variant.ident, options(&variant.attrs, errors));
                let subject = Subject {
                    ident: name,
                    attributes: &variant.attrs,
                    fields: &variant.fields,
                };
                cases.push(case(quote!(#ident::#name), &subject, &items, errors));
            }
        }
        Data::Union(data) => errors.on(
            data.union_token,
            "`ApiError` is derived for an enum or a struct",
        ),
    }
    ErrorType {
        krate,
        ident: ident.clone(),
        generics: input.generics.clone(),
        cases,
        mentions_deprecated: syntax::mentions(input, &["deprecated".into()]),
    }
}

fn is_ours(attribute: &&Attribute) -> bool {
    attribute.path().is_ident("api_error")
}

fn options(attributes: &[Attribute], errors: &mut Errors) -> Vec<Item> {
    let mut all = Vec::new();
    for attribute in attributes.iter().filter(is_ours) {
        let before = errors.count();
        let items = Items::of(attribute, errors).without_text("kind", errors);
        if items.is_empty() && errors.count() == before {
            errors.on(
                attribute,
                "`#[api_error]` needs a status, as in `#[api_error(status = 404)]`",
            );
        }
        all.extend(items);
    }
    items::once(&all, &["header"], errors);
    all
}

/// One with a mistake expands as if it had no attribute, so that its uses still compile.
fn case(
    path: TokenStream,
    subject: &Subject<'_>,
    items: &[Item],
    errors: &mut Errors,
) -> ErrorCase {
    let on_fields = subject.fields.iter().flat_map(|field| &field.attrs);
    for attribute in on_fields.filter(is_ours) {
        errors.on(
            attribute,
            "`#[api_error]` goes on the variant or the struct, not on a field",
        );
    }
    let treatment = errors.take(treatment(subject, items));
    ErrorCase {
        path,
        treatment: treatment.unwrap_or(Treatment::Unmarked),
    }
}

fn treatment(subject: &Subject<'_>, items: &[Item]) -> Result<Treatment> {
    if let Some(item) = items.iter().find(|item| !OPTIONS.contains(&&*item.key())) {
        return Err(item.unknown("error option", &OPTIONS));
    }
    let find = |name: &str| items.iter().find(|item| item.name == name);
    let Some(first) = items.first() else {
        return Ok(Treatment::Unmarked);
    };
    if let Some(item) = find("transparent") {
        return transparent(subject.fields, item, items);
    }
    let status = find("status").ok_or_else(|| {
        first.error(format!(
            "`{}` needs a `status` beside it, as in `status = 409`",
            first.name
        ))
    })?;
    let text =
        |name: &str, example: &str| find(name).map(|item| item.name_string(example)).transpose();
    let own_kind = || subject.ident.unraw().to_string().to_snake_case();
    Ok(Treatment::Marked(Box::new(Marked {
        status: status
            .value::<u16>()
            .ok()
            .filter(|status| (400..600).contains(status))
            .ok_or_else(|| {
                status.error("`status` takes a number from 400 to 599, as in `status = 404`")
            })?,
        kind: text("kind", "sold_out")?.map_or_else(own_kind, |kind| kind.value()),
        doc: syntax::doc(subject.attributes),
        code: find("code").map(|item| item.code("1001")).transpose()?,
        field: text("field", "email")?,
        data: find("data").map_or(Ok(Vec::new()), |item| data(subject.fields, item))?,
        headers: items
            .iter()
            .filter(|item| item.name == "header")
            .map(|item| header(subject.fields, item))
            .collect::<Result<_>>()?,
        expose: find("expose").map_or(Ok(false), |item| expose(subject, item))?,
    })))
}

fn header(fields: &Fields, item: &Item) -> Result<(LitStr, HeaderValue)> {
    let example = r#""Retry-After" = seconds"#;
    let parser = |input: ParseStream<'_>| {
        let name = input.parse()?;
        input.parse::<Token![=]>()?;
        Ok((name, input.parse::<Expr>()?))
    };
    let (name, value) = parser.parse2(item.tokens(example)?).map_err(|_: Error| {
        item.error(format!("`header` takes one name and its value, as in `header({example})`; repeat it for another"))
    })?;
    let name = items::token(name, "header")?;
    if let Some(text) = syntax::string(&value) {
        return Ok((name, HeaderValue::Text(text.clone())));
    }
    let is_named = |field: &&Field| match (syntax::plain(&value), &field.ident) {
        (Expr::Path(path), Some(ident)) => path.path.is_ident(ident),
        _ => false,
    };
    let field = fields.iter().find(is_named).ok_or_else(|| {
        Error::new_spanned(
            &value,
            "expected a string literal or a named field, as in `RateLimited { seconds: u32 }`",
        )
    })?;
    Ok((name, HeaderValue::Field(Box::new(field.clone()))))
}

/// The message of an error with a cause may quote that cause, which no client should read.
fn expose(subject: &Subject<'_>, item: &Item) -> Result<bool> {
    let mut on_fields = subject.fields.iter().flat_map(|field| &field.attrs);
    let is_cause = |attribute: &Attribute| {
        ["from", "source"]
            .iter()
            .any(|name| attribute.path().is_ident(name))
    };
    let is_transparent = |attribute: &Attribute| {
        attribute.path().is_ident("error")
            && attribute
                .parse_args::<Ident>()
                .is_ok_and(|word| word == "transparent")
    };
    if on_fields.any(is_cause) || subject.attributes.iter().any(is_transparent) {
        return Err(item.error("`expose` could reveal the cause of this error; remove it, or expose a variant without `#[from]`, `#[source]` or `transparent`"));
    }
    item.word()
}

fn transparent(fields: &Fields, item: &Item, items: &[Item]) -> Result<Treatment> {
    item.word()?;
    if let Some(other) = items.iter().find(|other| other.name != "transparent") {
        return Err(other.error(format!(
            "`transparent` leaves everything to the inner error; remove `{}`",
            other.name
        )));
    }
    let mut all = fields.members().zip(fields);
    match (all.next(), all.next()) {
        (Some((member, field)), None) => Ok(Treatment::Transparent(member, Box::new(field.ty.clone()))),
        _ => Err(item.error("`transparent` needs exactly one field, the error to pass on; otherwise write `status = …`")),
    }
}

fn data(fields: &Fields, item: &Item) -> Result<Vec<syn::Field>> {
    item.word()?;
    match fields {
        Fields::Named(named) if !fields.is_empty() => Ok(named.named.iter().cloned().collect()),
        _ => Err(item
            .error("`data` sends fields by their names; name them, as in `SoldOut { left: u32 }`")),
    }
}
