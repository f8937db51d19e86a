//! An impl block with its methods. Our attributes are taken off it, as rustc does not know them.

use heck::ToSnakeCase;
use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{
    Attribute, FnArg, GenericParam, ImplItem, ImplItemFn, ItemImpl, ReceiverKind, Result,
    ReturnType, Safety, Signature, Visibility, parse_quote,
};

use super::attributes::{ROUTE_ATTRIBUTES, take_attributes};
use super::items::{self, Item, Items};
use super::route::{self, REPEATABLE, SHARED_OPTIONS};
use super::{argument, conditions, misplaced};
use crate::errors::Errors;
use crate::model::{Action, Controller, Options, Receiver, Route, RoutePath};
use crate::syntax;

/// What any impl block says of its type. `attribute` is the macro's name.
pub(super) fn block(block: &ItemImpl, attribute: &str, errors: &mut Errors) -> Controller {
    if let Some((path, _)) = &block.trait_ {
        errors.on(
            path,
            format!("`#[{attribute}]` goes on an inherent impl block, not on the impl of a trait"),
        );
    }
    let ident = syntax::last_segment(&block.self_ty)
        .map(|(name, _)| name)
        .unwrap_or_default();
    Controller {
        krate: parse_quote!(::actix_controller),
        impl_token: block.impl_token,
        self_ty: (*block.self_ty).clone(),
        generics: block.generics.clone(),
        name: ident
            .strip_suffix("Controller")
            .filter(|name| !name.is_empty())
            .unwrap_or(&ident)
            .into(),
        ident,
        namespace: None,
        prefix: RoutePath::literal(String::new(), Span::call_site()),
        doc: syntax::doc(&block.attrs),
        camel_case: false,
        commons: Vec::new(),
        options: Options::default(),
        actions: Vec::new(),
        mentions_deprecated: syntax::mentions(block, &["deprecated".into()]),
    }
}

pub fn controller(options: TokenStream, block: &mut ItemImpl, errors: &mut Errors) -> Controller {
    let mut controller = self::block(block, "controller", errors);
    let items = Items::parse(options, errors);
    if let Some(prefix) = &items.text {
        controller.prefix = RoutePath::parse(prefix, errors);
    }
    items::once(&items.named, &REPEATABLE, errors);
    for item in &items.named {
        errors.take(take(&mut controller, item));
    }
    let is_auto = items.named.iter().any(|item| item.name == "auto");
    for item in std::mem::take(&mut block.items) {
        let ImplItem::Fn(method) = item else {
            block.items.push(item);
            continue;
        };
        let outcomes = conditions::outcomes(method);
        let is_conditional = outcomes.len() > 1;
        for mut method in outcomes {
            let before = errors.count();
            let routes = routes(&mut method, &controller, is_auto, errors);
            if !routes.is_empty() {
                let action = action(&mut method, routes, &controller, errors);
                controller
                    .actions
                    .extend((errors.count() == before).then_some(action));
            } else if is_conditional {
                misplaced::strip_arguments(&mut method.sig);
            } else {
                misplaced::on_plain_method(&mut method, errors);
            }
            errors.limit_to(before, &cfgs(&method));
            block.items.push(ImplItem::Fn(method));
        }
    }
    controller
}

pub const OPTIONS: [&str; 6] = ["name", "namespace", "rename_all", "common", "auto", "crate"];

fn take(controller: &mut Controller, item: &Item) -> Result<()> {
    match item.key().as_str() {
        "crate" => controller.krate = item.value()?,
        "name" => controller.name = item.string("User")?.value(),
        "namespace" => controller.namespace = Some(item.string("Admin")?),
        "rename_all" => {
            controller.camel_case =
                item.choice(&["camelCase", "snake_case"])?.value() == "camelCase"
        }
        "common" => controller
            .commons
            .push(syn::parse2(item.code("Client")?.into_token_stream())?),
        "auto" => _ = item.word()?,
        "status" | "returns" | "produces" | "errors" | "operation_id" => {
            return Err(item.error(format!(
                "`{}` is an option of a route, not of `#[controller]`",
                item.name
            )));
        }
        _ if controller.options.take(item)? => {}
        _ => {
            return Err(item.unknown(
                "controller option",
                &[&SHARED_OPTIONS[..], &OPTIONS].concat(),
            ));
        }
    }
    Ok(())
}

pub(super) fn cfgs(method: &ImplItemFn) -> Vec<Attribute> {
    let is_cfg = |attribute: &&Attribute| attribute.path().is_ident("cfg");
    method.attrs.iter().filter(is_cfg).cloned().collect()
}

pub(super) fn action(
    method: &mut ImplItemFn,
    routes: Vec<Route>,
    controller: &Controller,
    errors: &mut Errors,
) -> Action {
    misplaced::on_route(&mut method.attrs, errors);
    signature(&method.sig, errors);
    let arguments = method
        .sig
        .inputs
        .iter_mut()
        .filter_map(|input| match input {
            FnArg::Typed(typed) => argument::argument(typed, controller, errors),
            FnArg::Receiver(_) => None,
        });
    let arguments = arguments.collect();
    // The framework dictates the signature, so lints that would change it do not apply.
    method.attrs.push(parse_quote!(#[allow(clippy::unused_async, clippy::future_not_send, clippy::unused_self, clippy::needless_pass_by_value, clippy::too_many_arguments, clippy::option_option, clippy::trivially_copy_pass_by_ref)]));
    Action {
        ident: method.sig.ident.clone(),
        doc: syntax::doc(&method.attrs),
        deprecated: method
            .attrs
            .iter()
            .any(|attribute| attribute.path().is_ident("deprecated")),
        cfgs: cfgs(method),
        receiver: method.sig.receiver().map(|receiver| {
            if is_shared(&receiver.kind) {
                Receiver::Shared
            } else {
                Receiver::Reference
            }
        }),
        is_async: method.sig.asyncness.is_some(),
        return_span: match &method.sig.output {
            ReturnType::Type(_, ty) => syntax::name_span(ty),
            ReturnType::Default => method.sig.ident.span(),
        },
        routes,
        arguments,
    }
}

fn routes(
    method: &mut ImplItemFn,
    controller: &Controller,
    is_auto: bool,
    errors: &mut Errors,
) -> Vec<Route> {
    let name = method.sig.ident.unraw();
    let default_path = if is_auto {
        format!("/{}/{name}", controller.name.to_snake_case())
    } else {
        String::new()
    };
    misplaced::routes_of_actix(&mut method.attrs, errors);
    let attributes = take_attributes(&mut method.attrs, &ROUTE_ATTRIBUTES);
    let no_route = take_attributes(&mut method.attrs, &["no_route"]);
    if let (Some((_, no_route)), false) = (no_route.first(), attributes.is_empty()) {
        errors.on(
            no_route,
            "this method has a route attribute as well; remove one of the two",
        );
    }
    let is_constructor = syntax::mentions(
        &method.sig.output,
        &["Self".into(), controller.ident.clone()],
    );
    if is_auto
        && attributes.is_empty()
        && no_route.is_empty()
        && matches!(method.vis, Visibility::Public(_))
        && !is_constructor
    {
        return vec![Route {
            span: name.span(),
            methods: vec!["GET".into(), "POST".into()],
            path: RoutePath::literal(default_path, name.span()),
            options: Options::default(),
            status: None,
            returns: None,
            produces: Vec::new(),
            operation_id: None,
            tool: None,
            errors: None,
        }];
    }
    attributes
        .iter()
        .map(|(name, attribute)| route::route(attribute, name, &default_path, errors))
        .collect()
}

fn is_shared(kind: &ReceiverKind) -> bool {
    matches!(kind, ReceiverKind::Typed(_, ty) if syntax::last_segment(ty).is_some_and(|(name, _)| name == "Arc"))
}

fn signature(signature: &Signature, errors: &mut Errors) {
    match signature
        .receiver()
        .map(|receiver| (receiver, &receiver.kind))
    {
        None | Some((_, ReceiverKind::Reference(_, _, None))) => {}
        Some((_, kind)) if is_shared(kind) => {}
        Some((receiver, ReceiverKind::Reference(..))) => {
            errors.on(receiver, "a route takes `&self`, because all workers share the controller; keep what changes in a `Mutex` or an atomic");
        }
        Some((receiver, _)) => errors.on(
            receiver,
            "a route takes `&self`, `self: Arc<Self>` or no receiver, because the controller outlives each request",
        ),
    }
    if let Some(parameter) = signature
        .generics
        .params
        .iter()
        .find(|parameter| !matches!(parameter, GenericParam::Lifetime(_)))
    {
        errors.on(parameter, "a route cannot be generic, as nothing would choose the type; put the parameter on the impl block");
    }
    if let Safety::Unsafe(keyword) = &signature.safety {
        errors.on(
            keyword,
            "a route cannot be `unsafe`, as any request can call it",
        );
    }
}
