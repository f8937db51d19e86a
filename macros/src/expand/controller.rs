//! The `Controller` impl: a description of each route, beside its handler.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::Generics;
use syn::ext::IdentExt;
use syn::spanned::Spanned;

use super::{at, describe, handler, openapi, scoped};
use crate::model::{
    Action, Controller, Cookie, DefaultValue, Input, Options, Route, Source, Supply, Target, Value,
};
use crate::syntax;

pub fn controller(controller: &Controller) -> TokenStream {
    let Controller {
        impl_token,
        self_ty,
        ident,
        name,
        ..
    } = controller;
    let prefix = &controller.prefix.text;
    let (namespace, doc) = (controller.namespace.iter(), doc(&controller.doc));
    let camel_case = controller.camel_case.then(|| quote!(.camel_case()));
    let options = options(&controller.options);
    let commons = controller
        .commons
        .iter()
        .map(|common| quote_spanned!(at(common.span())=> .common(__ac::Common::of::<#common>())));
    let actions = controller
        .actions
        .iter()
        .map(|action| self::action(action, controller));
    let mut generics = static_generics(controller);
    if !generics.params.is_empty() {
        generics
            .make_where_clause()
            .predicates
            .push(syn::parse_quote!(Self: __ac::Send + __ac::Sync));
    }
    let (parameters, _, bounds) = generics.split_for_impl();
    // With the user's `impl`, an unknown type gets the same error here as there, which rustc shows once.
    let items = quote! {
        #impl_token #parameters __crate::Controller for #self_ty #bounds {
            fn __describe(__controller: &mut __ac::ControllerSpec<Self>) {
                __controller.named(#ident, #name, #prefix) #(.namespace(#namespace))* #doc #camel_case #options #(#commons)*;
                #(#actions)*
            }
        }
    };
    scoped(&controller.krate, controller.mentions_deprecated, &items)
}

pub(super) fn static_generics(block: &Controller) -> Generics {
    let mut generics = block.generics.clone();
    generics
        .make_where_clause()
        .predicates
        .push(syn::parse_quote!(Self: 'static));
    generics
}

pub(super) fn doc(text: &str) -> Option<TokenStream> {
    (!text.is_empty()).then(|| quote!(.doc(#text)))
}

fn action(action: &Action, controller: &Controller) -> TokenStream {
    let (name, cfgs) = (action.ident.unraw().to_string(), &action.cfgs);
    let (handler, doc) = (handler::handler(action, controller), doc(&action.doc));
    let deprecated = action.deprecated.then(|| quote!(.deprecated()));
    let routes = action.routes.iter().map(route);
    let arguments = arguments(action);
    let outputs = action.outputs().map(|output| {
        let target = match &output.target {
            Target::Body(name) => quote!(Body(#name)),
            Target::Header(name) => quote!(Header(#name)),
            Target::Cookie(Cookie { name, .. }) => quote!(Cookie(#name)),
            Target::Status => quote!(Status),
        };
        let docs = openapi::output(output);
        quote!(.output(__ac::Output::#target, #docs))
    });
    let answer = openapi::answer(action);
    quote! {
        #(#cfgs)*
        __controller.action(#name, #handler) #doc #deprecated #(.route(#routes))* #arguments #(#outputs)* #answer;
    }
}

fn route(route: &Route) -> TokenStream {
    let (methods, path, options) = (&route.methods, &route.path.text, options(&route.options));
    let (status, returns) = (route.status.iter(), route.returns.iter());
    let (produces, id) = (&route.produces, route.operation_id.iter());
    let errors = route
        .errors
        .as_ref()
        .map(|statuses| quote!(.errors(&[#(#statuses),*])));
    let tool = route
        .tool
        .iter()
        .map(|name| describe::option(name.as_ref()));
    quote!(__ac::RouteSpec::new(&[#(#methods),*], #path) #options #(.status(#status))* #(.returns(#returns))* #(.produces(#produces))* #(.operation_id(#id))* #(.tool(#tool))* #errors)
}

fn options(options: &Options) -> Option<TokenStream> {
    let Options {
        consumes,
        skip,
        tags,
        ..
    } = options;
    let wraps = options
        .wraps
        .iter()
        .map(|wrap| quote_spanned!(at(wrap.span())=> .wrap(|__inner| __ac::wrap(#wrap, __inner))));
    let guards = options
        .guards
        .iter()
        .map(|guard| quote_spanned!(at(guard.span())=> .guard(|| __ac::guard(#guard))));
    let interceptors = options.interceptors.iter();
    let interceptors =
        interceptors.map(|value| quote_spanned!(at(value.span())=> .intercept(#value)));
    let describers = &options.describers;
    let (envelope, tail) = (options.envelope.iter(), options.tail.iter());
    let (body_limit, upload_limit) = (options.body_limit.iter(), options.upload_limit.iter());
    let (hidden, open) = (
        options.hidden.then(|| quote!(.hidden())),
        options.open.then(|| quote!(.open())),
    );
    let public = options.public.then(|| quote!(.public()));
    let any_origin = options.any_origin.then(|| quote!(.any_origin()));
    let strict = options.strict.iter();
    let requirements = options
        .requirements
        .iter()
        .map(|(ty, scopes)| match scopes[..] {
            [] => quote!(.require(__ac::Requirement::of::<#ty>())),
            _ => quote!(.require(__ac::Requirement::scoped::<#ty>(const { &[#(#scopes),*] }))),
        });
    let calls = quote! {
        #(#requirements)* #public #any_origin #(.strict(#strict))* #(.tag(#tags))*
        #(#wraps)* #(#guards)* #(#interceptors)* #(.describe(#describers))* #(.envelope(#envelope))* #(.consumes(__ac::Format::#consumes))*
        #(.body_limit(#body_limit))* #(.upload_limit(#upload_limit))* #hidden #open #(.skip(#skip))* #(.tail(__ac::TailStyle::#tail))*
    };
    (!calls.is_empty()).then(|| quote!(.options(__ac::Options::new() #calls)))
}

pub(super) fn arguments(action: &Action) -> TokenStream {
    let siblings: Vec<_> = action.inputs().map(|input| &input.value).collect();
    let arguments = action.inputs().map(|input| argument(input, &siblings));
    quote!(#(.argument(#arguments))*)
}

/// The arguments of a call of `argument`.
fn argument(input: &Input, siblings: &[&Value]) -> TokenStream {
    let value = &input.value;
    let ty = syntax::without_lifetimes(&value.ty);
    let ident = value.ident.strip_prefix('_').unwrap_or(&value.ident);
    let (name, aliases, doc) = (input.name.iter(), &input.aliases, doc(&value.doc));
    let (source, reading) = (
        value.source.iter().map(describe::source),
        describe::reading(value).into_iter(),
    );
    let (flat, merge) = (
        input.flat.then(|| quote!(.flat())),
        input.merge.then(|| quote!(.merge())),
    );
    let (whole, separate) = (
        input.whole.then(|| quote!(.whole())),
        input.separate.then(|| quote!(.separate())),
    );
    let default = input.default.as_ref().map(|default| {
        let code = match default {
            DefaultValue::Text(text) => return quote!(.default_text(#text)),
            DefaultValue::Expression(expr) => match syntax::literal_json(expr) {
                Some(json) => return quote!(.default_value(__ac::Some(#json))),
                None => quote!(#expr).to_string(),
            },
            DefaultValue::Trait(_) => "default".into(),
        };
        let function = handler::default_function(default, &ty);
        quote!(.default_value(__ac::None).show_default(|| __ac::Dispatch::<#ty>::NEW.show_default(#function, #code)))
    });
    let extractor = extractor(input, &ty);
    let rules = value
        .rules
        .iter()
        .map(|rule| describe::rule(rule, siblings));
    let credential = match &input.supply {
        Supply::Credential(variant, name) => {
            let (variant, name) = (format_ident!("{variant}"), name.iter());
            Some(quote!(.credential(__ac::Credential::#variant #((#name))*)))
        }
        _ => None,
    };
    let example = describe::example(value).into_iter();
    let described = openapi::input(input);
    quote!(__ac::Argument::new(#ident) #(.name(#name))* #(.alias(#aliases))* #(.source(#source))* #credential #(.reading(#reading))* #flat #merge #whole #separate #default #doc #(.example(#example))* #(.rule(#rules))* #described, #extractor)
}

/// The `#[extractor]` that the argument gets, or that its author may take it for although the client sends it.
fn extractor(input: &Input, ty: &syn::Type) -> TokenStream {
    let may_seem_injected = matches!(
        input.value.source,
        None | Some(Source::BuiltIn("Header" | "Cookie"))
    );
    match input.supply {
        Supply::ByType | Supply::Inject if input.parse.is_none() => {
            quote!(__ac::Dispatch::<#ty>::NEW.extractor())
        }
        Supply::ByType | Supply::Data if may_seem_injected => {
            quote!(__ac::Dispatch::<#ty>::NEW.sendable_extractor())
        }
        _ => quote!(__ac::None),
    }
}
