//! The handler of one method or extractor: a slot for each input, the rules, the call and the reply.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Type, parse_quote};

use super::rules::{RuleWriter, peeled};
use super::{at, describe, dispatch, local};
use crate::model::{
    Action, Argument, Controller, Cookie, DefaultValue, Extractor, Input, Receiver, Supply, Target,
};
use crate::syntax;

pub fn handler(action: &Action, controller: &Controller) -> TokenStream {
    let (binding, call, reply) = (binding(action, controller), call(action), reply(action));
    let outputs = action.outputs().enumerate().map(|(index, output)| {
        let (name, ty) = (
            local("output", index),
            syntax::without_lifetimes(&output.ty),
        );
        quote_spanned!(at(ty.span())=> let mut #name = <#ty as __ac::Default>::default();)
    });
    let (value, outbox) = (local("returned", 0), quote!(&__outbox));
    let peel =
        quote_spanned!(action.return_span=> let #value = #value.peeler().peel(#value, #outbox););
    let peels = std::iter::repeat_n(peel, 4);
    let running = running(
        action,
        &quote! {
            #(#outputs)*
            let #value = __ac::Returned::new(#call);
            #(#peels)*
            let mut __returned = #value;
            #reply
            __ac::Result::Ok(__ac::None)
        },
    );
    quote! {
        |__this, __start| {
            #binding
            let __outbox = __invocation.outbox();
            #running
        }
    }
}

pub fn extractor_handler(action: &Action, extractor: &Extractor) -> TokenStream {
    let (binding, call) = (binding(action, &extractor.block), call(action));
    let value = syn::Ident::new("__returned", at(action.return_span));
    let known = quote_spanned!(at(action.return_span)=> let #value = __ac::Peeler::of(&#value).for_actix(#value););
    let yielded = if extractor.is_auth {
        quote_spanned!(at(action.return_span)=> __ac::YieldsCaller::<Self>::caller(#value))
    } else {
        quote_spanned!(at(action.return_span)=> __ac::Yields::<Self>::yielded(#value))
    };
    let running = running(action, &quote!(let #value = #call; #known #yielded));
    quote!(|__start| { #binding #running })
}

/// The handler's result, where `body` calls the function.
fn running(action: &Action, body: &TokenStream) -> TokenStream {
    if action.is_async {
        quote!(__ac::Result::Ok(__ac::Running::Pending(__ac::Box::pin(async move { #body }))))
    } else {
        quote!(__ac::Result::map({ #body }, __ac::Running::Done))
    }
}

/// Leaves `__invocation`, and a local for each input.
fn binding(action: &Action, controller: &Controller) -> TokenStream {
    let inputs: Vec<_> = action.inputs().collect();
    let names: Vec<_> = (0..inputs.len())
        .map(|index| local("slot", index))
        .collect();
    let kept = (0..inputs.len()).map(|index| local("kept", index));
    let slots = inputs.iter().map(|input| slot(input, controller));
    let all = quote!(&mut [#(&mut #names),*]);
    let steps = match rules(&inputs) {
        None => quote!(let __invocation = __start.bind(#all)?;),
        Some(rules) => quote! {
            let __invocation = __start.begin(#all)?;
            let mut __binder = __invocation.binder();
            __invocation.fill(&mut __binder, #all)?;
            #rules
            __invocation.finish(&mut __binder, #all)?;
        },
    };
    quote! {
        #(let mut #names = #slots;)*
        #steps
        #(let #kept = #names.take()?;)*
    }
}

/// Rules may rewrite text, so with rules a `&str` is bound as a `String` and then lent.
fn owned(input: &Input) -> Option<(Type, TokenStream)> {
    let ty = &input.value.ty;
    match syntax::last_segment(ty) {
        _ if input.value.rules.is_empty()
            || matches!(input.default, Some(DefaultValue::Expression(_))) =>
        {
            None
        }
        Some((name, Some(inner))) if name == "Option" && syntax::is_str(inner) => Some((
            parse_quote!(__ac::Option<__ac::String>),
            quote!(.as_deref()),
        )),
        _ => syntax::is_str(ty).then(|| (parse_quote!(__ac::String), quote!(.as_str()))),
    }
}

fn slot(input: &Input, controller: &Controller) -> TokenStream {
    let value = &input.value;
    let ty = owned(input).map_or_else(|| syntax::without_lifetimes(&value.ty), |(ty, _)| ty);
    let span = syntax::name_span(&value.ty);
    let dispatch = |method| dispatch("Dispatch", &ty, &TokenStream::new(), method);
    let slot = match (&input.supply, &input.parse) {
        (Supply::Inject, _) => return dispatch("inject"),
        (Supply::Credential(..), _) => return dispatch("data"),
        (_, Some(parse)) => {
            quote_spanned!(at(parse.span())=> __ac::Slot::<#ty>::parsed(|__input| __ac::parsed::read(__input, #parse), || __ac::parsed::info(#parse, __ac::None::<#ty>)))
        }
        (Supply::ByType, _) if value.rules.is_empty() => dispatch("slot"),
        (Supply::ByType, _) => {
            // The function and its argument have one span, so that they fail as one.
            let ((first, last), slot) = (syntax::ends(&ty), dispatch("ruled"));
            let mut call = quote_spanned!(first=> __ac);
            call.extend(quote_spanned!(last=> ::ruled(#slot)));
            call
        }
        (Supply::Data, _) => dispatch("data"),
        (Supply::File, _) => dispatch("file"),
        (Supply::Common, _) => dispatch("common"),
    };
    // Dispatch on a type parameter would see only its declared bounds, and could miss its rules.
    let is_generic = syntax::mentions(&ty, &controller.generic_names());
    let inner_rules = if is_generic && !value.skip {
        quote_spanned!(at(span)=> __ac::InnerRules::<#ty>::of())
    } else {
        describe::inner_rules(value, &ty)
    };
    let default = input.default.as_ref();
    let default = default
        .and_then(|default| default_function(default, &ty))
        .into_iter();
    let item_rules = RuleWriter::item_rules(value).into_iter();
    quote!(#slot.inner_rules(#inner_rules) #(.item_rules(#item_rules))* #(.or(#default))*)
}

/// The `fn() -> ty` that makes a default. Text has none, as it is read like sent text.
pub fn default_function(default: &DefaultValue, ty: &Type) -> Option<TokenStream> {
    Some(match default {
        DefaultValue::Text(_) => return None,
        DefaultValue::Trait(span) => quote_spanned!(at(*span)=> <#ty as __ac::Default>::default),
        DefaultValue::Expression(expr) if syntax::literal_json(expr).is_some() => {
            quote_spanned!(at(expr.span())=> || __ac::literal(#expr))
        }
        DefaultValue::Expression(expr) => quote!(|| #expr),
    })
}

fn rules(inputs: &[&Input]) -> Option<TokenStream> {
    let siblings: Vec<_> = inputs.iter().map(|input| &input.value).collect();
    if siblings.iter().all(|value| value.rules.is_empty()) {
        return None;
    }
    let borrows = (0..siblings.len()).map(|index| {
        let (value, is_default, slot) = (
            local("value", index),
            local("is_default", index),
            local("slot", index),
        );
        quote!(let (mut #value, #is_default) = #slot.for_rules();)
    });
    let checks = (0..siblings.len())
        .filter(|index| !siblings[*index].rules.is_empty())
        .map(|index| {
            let rules = RuleWriter {
                siblings: &siblings,
                is_default: Some(local("is_default", index)),
            }
            .value(index);
            quote!(let __mark = __report.mark(); #rules __report.in_argument(__mark, #index);)
        });
    Some(quote!(let __report = __binder.report(); #(#borrows)* #(#checks)*))
}

fn call(action: &Action) -> TokenStream {
    let (mut inputs, mut outputs) = (0.., 0..);
    let arguments: Vec<_> = action
        .arguments
        .iter()
        .map(|argument| match argument {
            Argument::Input(input) => {
                let kept = local("kept", inputs.next().unwrap_or_default());
                let lend = owned(input).map(|(_, lend)| lend);
                quote!(#kept #lend)
            }
            Argument::Output(_) => {
                let output = local("output", outputs.next().unwrap_or_default());
                quote!(&mut #output)
            }
        })
        .collect();
    let (ident, this, wait) = (
        &action.ident,
        action.receiver.map(|receiver| match receiver {
            Receiver::Reference => quote!(&**__this,),
            Receiver::Shared => quote!(__ac::Arc::clone(__this),),
        }),
        action.is_async.then(|| quote!(.await)),
    );
    quote!(Self::#ident(#this #(#arguments),*) #wait)
}

fn reply(action: &Action) -> TokenStream {
    let (mut head, mut body) = (Vec::new(), Vec::new());
    for (index, output) in action.outputs().enumerate() {
        let (name, span) = (local("output", index), at(syntax::name_span(&output.ty)));
        let name = syn::Ident::new(&name.to_string(), span);
        let value = peeled(&quote!(&mut #name), span);
        match &output.target {
            Target::Body(_) => body.push(quote_spanned!(span=> &#name)),
            Target::Header(header) => {
                head.push(quote_spanned!(span=> __returned.header(#header, #value);))
            }
            Target::Cookie(Cookie {
                name,
                secure,
                max_age,
            }) => {
                let max_age = describe::option(max_age.as_ref());
                head.push(
                    quote_spanned!(span=> __returned.cookie(#name, #value, #secure, #max_age);),
                );
            }
            Target::Status => head.push(quote_spanned!(span=> __returned.status(#value);)),
        }
    }
    let send = syn::Ident::new("send", action.return_span);
    let body = quote_spanned!(action.return_span=> [#(#body),*]);
    quote_spanned!(at(action.return_span)=> #(#head)* __returned.peeler().sender().#send(__returned, &__outbox, #body)?;)
}
