//! Route attributes, and the options that they share with `#[controller]`.

use heck::ToUpperCamelCase;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::spanned::Spanned;
use syn::{Attribute, Error, Expr, Ident, LitStr, Meta, Result, Token, Type};

use super::items::{self, Item, Items};
use super::rule::require_feature;
use crate::errors::Errors;
use crate::model::{Options, Route, RoutePath};
use crate::syntax;

pub const SHARED_OPTIONS: [&str; 17] = [
    "wrap",
    "intercept",
    "describe",
    "guard",
    "envelope",
    "consumes",
    "body_limit",
    "upload_limit",
    "hidden",
    "tag",
    "open",
    "require",
    "public",
    "any_origin",
    "strict",
    "skip",
    "tail",
];
pub const OPTIONS: [&str; 6] = [
    "status",
    "returns",
    "produces",
    "errors",
    "operation_id",
    "tool",
];

pub const REPEATABLE: [&str; 11] = [
    "intercept",
    "describe",
    "tag",
    "produces",
    "require",
    "wrap",
    "guard",
    "consumes",
    "skip",
    "method",
    "common",
];
const QUOTED_PATH: &str = "a path is a string literal that comes first, as in `(\"/books/{id}\")`";

fn variant(choice: &LitStr) -> Ident {
    Ident::new(&choice.value().to_upper_camel_case(), choice.span())
}

impl Options {
    /// Takes `item` if it is a shared option.
    pub fn take(&mut self, item: &Item) -> Result<bool> {
        match item.key().as_str() {
            "wrap" => self.wraps.push(item.code("Logger::default()")?),
            "guard" => self
                .guards
                .push(item.code("guard::Host(\"admin.example\")")?),
            "intercept" => self.interceptors.push(item.code("audit")?),
            "describe" => self.describers.push(item.code("my_function")?),
            "envelope" => self.envelope = Some(item.code("Envelope::status()")?),
            "consumes" => self.consumes.push(format(item)?),
            "body_limit" => self.body_limit = Some(item.code("64 * 1024")?),
            "upload_limit" => self.upload_limit = Some(item.code("5 * 1024 * 1024")?),
            "hidden" => self.hidden = item.word()?,
            "require" => self.requirements.push(requirement(item)?),
            "public" => self.public = item.word()?,
            "any_origin" => self.any_origin = item.word()?,
            "strict" => {
                let message = "write `strict`, or `strict = false` to lift it";
                self.strict = Some(item.value().map_err(|_| item.error(message))?);
            }
            "tag" => self.tags.push(item.name_string("Books")?),
            "open" => self.open = item.word()?,
            "skip" => self.skip.extend(
                item.list("sign")?
                    .iter()
                    .map(skipped)
                    .collect::<Result<Vec<_>>>()?,
            ),
            "tail" => self.tail = Some(variant(&item.choice(&["pairs", "positional"])?)),
            "path" | "prefix" => return Err(item.error(QUOTED_PATH)),
            // A constant, which a macro cannot read.
            key if item.is_word() && key == key.to_uppercase() => {
                return Err(item.error(QUOTED_PATH));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}

/// These have names of their own, such as `json`. As raw types they would not be bound.
const BOUND_MEDIA_TYPES: [&str; 4] = [
    "application/json",
    "application/x-www-form-urlencoded",
    "multipart/form-data",
    "application/xml",
];

fn format(item: &Item) -> Result<TokenStream> {
    let is_raw = |text: &str| text.contains('/') && !BOUND_MEDIA_TYPES.contains(&text);
    let text = item
        .string("json")
        .ok()
        .filter(|text| is_raw(&text.value()));
    let Some(text) = text else {
        return Ok(
            variant(&item.choice(&["json", "form", "multipart", "xml"])?).into_token_stream(),
        );
    };
    let value = text.value();
    if value
        .split_once('/')
        .is_some_and(|(kind, subtype)| items::is_token(kind) && items::is_token(subtype))
    {
        return Ok(quote!(Raw(#text)));
    }
    let message = "expected one media type without parameters, such as \"image/png\" or \"image/*\"; repeat `consumes` for another";
    Err(Error::new_spanned(text, message))
}

fn requirement(item: &Item) -> Result<(Type, Vec<Expr>)> {
    let parser = |input: ParseStream<'_>| {
        let (ty, mut scopes) = (input.parse()?, Vec::new());
        while input.parse::<Option<Token![,]>>()?.is_some() && !input.is_empty() {
            let scope = input.parse()?;
            if !may_be_scope(&scope) {
                return Err(input.error("not a scope"));
            }
            scopes.push(scope);
        }
        Ok((ty, scopes))
    };
    parser.parse2(item.tokens("Me")?).map_err(|_: Error| {
        item.error("`require` takes one extractor and then its scopes, as in `require(Me, \"orders:read\")`; repeat it for another")
    })
}

/// A name with small letters is a second extractor's, as a constant has only capitals.
fn may_be_scope(scope: &Expr) -> bool {
    match syntax::plain(scope) {
        Expr::Path(path) => {
            let name = path.path.segments.last().map(|last| last.ident.to_string());
            name.is_some_and(|name| !name.contains(char::is_lowercase))
        }
        Expr::Lit(_) => syntax::string(scope).is_some(),
        _ => true,
    }
}

fn skipped(name: &Expr) -> Result<String> {
    let ident = match syntax::plain(name) {
        Expr::Path(path) => path.path.get_ident().map(|ident| ident.unraw().to_string()),
        other => syntax::string(other).map(LitStr::value),
    };
    ident.ok_or_else(|| Error::new_spanned(name, "expected the name of a common parameter"))
}

fn media_type(text: LitStr) -> Result<LitStr> {
    let value = text.value();
    let essence = value.split(';').next().unwrap_or_default().trim_end();
    let is_pair = essence
        .split_once('/')
        .is_some_and(|(kind, subtype)| items::is_token(kind) && items::is_token(subtype));
    if is_pair && value.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return Ok(text);
    }
    Err(Error::new_spanned(
        text,
        "expected one media type, such as \"text/csv\" or \"image/*\"; repeat `produces` for another",
    ))
}

fn failure_status(status: &Expr) -> Result<u16> {
    let number = syntax::number(status).and_then(|(digits, _)| digits.parse().ok());
    number
        .filter(|status| (400..600).contains(status))
        .ok_or_else(|| {
            Error::new_spanned(
                status,
                "expected a status from 400 to 599, as in `errors(403, 404)`",
            )
        })
}

/// `default_path` is what an attribute without a path stands for.
pub fn route(attribute: &Attribute, name: &str, default_path: &str, errors: &mut Errors) -> Route {
    let items = match &attribute.meta {
        Meta::List(list) if list.tokens.to_string().starts_with('/') => {
            errors.on(&list.tokens, QUOTED_PATH);
            Items::default()
        }
        _ => Items::of(attribute, errors),
    };
    let path = items
        .text
        .as_ref()
        .map(|text| RoutePath::parse(text, errors));
    let mut route = Route {
        span: attribute.meta.span(),
        methods: if name == "route" {
            Vec::new()
        } else {
            vec![name.to_uppercase()]
        },
        path: path
            .unwrap_or_else(|| RoutePath::literal(default_path.into(), attribute.meta.span())),
        options: Options::default(),
        status: None,
        returns: None,
        produces: Vec::new(),
        operation_id: None,
        tool: None,
        errors: None,
    };
    items::once(&items.named, &REPEATABLE, errors);
    for item in &items.named {
        errors.take(take(&mut route, item, name));
    }
    if name == "route" && items.named.iter().all(|item| item.name != "method") {
        errors.on(attribute, "`#[route]` needs its methods, as in `#[route(\"/x\", method = \"GET\", method = \"POST\")]`");
    }
    route
}

fn take(route: &mut Route, item: &Item, attribute: &str) -> Result<()> {
    match item.key().as_str() {
        "method" if attribute == "route" => {
            let method = items::token(item.string("GET")?, "method")?;
            if method.value() != method.value().to_uppercase() {
                return Err(Error::new_spanned(
                    &method,
                    format!(
                        "HTTP methods are in capitals: {:?}",
                        method.value().to_uppercase()
                    ),
                ));
            }
            route.methods.push(method.value());
        }
        "method" => {
            return Err(item.error(format!(
                "`#[{attribute}]` has its method already; use `#[route]` for several"
            )));
        }
        "status" => {
            let status = item
                .value::<u16>()
                .ok()
                .filter(|status| (200..600).contains(status));
            route.status = Some(status.ok_or_else(|| {
                item.error("`status` takes a number from 200 to 599, as in `status = 201`")
            })?);
        }
        "returns" => route.returns = Some(items::dotted(item.string("books")?)?),
        "produces" => route.produces.push(media_type(item.string("text/csv")?)?),
        "operation_id" => route.operation_id = Some(item.name_string("GetBook")?),
        "tool" => {
            require_feature(&item.name, "mcp", cfg!(feature = "mcp"))?;
            let name = (!item.is_word()).then(|| item.string("add_book"));
            route.tool = Some(name.transpose()?);
        }
        "errors" => {
            route.errors = Some(
                item.list("403, 404")?
                    .iter()
                    .map(failure_status)
                    .collect::<Result<_>>()?,
            )
        }
        "rename_all" | "name" | "namespace" | "common" | "auto" => {
            return Err(item.error(format!(
                "`{}` is an option of `#[controller]`, not of a route",
                item.name
            )));
        }
        _ if route.options.take(item)? => {}
        _ => {
            return Err(item.unknown("route option", &[&SHARED_OPTIONS[..], &OPTIONS].concat()));
        }
    }
    Ok(())
}
