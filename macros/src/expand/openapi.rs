//! What only the OpenAPI document needs: a description of each type, outside the handler, so that
//! it costs a request nothing. Without the feature nothing is emitted.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Type;
use syn::ext::IdentExt;

use crate::model::{Action, ErrorType, Input, Marked, Output, Supply, Treatment};
use crate::syntax;

const IS_ON: bool = cfg!(feature = "openapi");

fn described(ty: &Type) -> TokenStream {
    let ty = syntax::without_lifetimes(ty);
    quote!(__ac::SchemaDispatch::<#ty>::NEW.described())
}

/// With `parse`, the type says nothing of what is sent.
pub fn input(input: &Input) -> Option<TokenStream> {
    (IS_ON && input.parse.is_none() && !matches!(input.supply, Supply::Credential(..))).then(|| {
        let described = described(&input.value.ty);
        let may_be_injected =
            matches!(input.supply, Supply::ByType | Supply::Inject) && input.value.rules.is_empty();
        let input_type = may_be_injected.then(|| input_type(&input.value.ty));
        quote!(.described(#described) #input_type)
    })
}

/// What an injected type says of itself.
pub fn input_type(ty: &Type) -> Option<TokenStream> {
    IS_ON.then(|| {
        let ty = syntax::without_lifetimes(ty);
        quote!(.input_type({
            let __input = __ac::InputDispatch::<#ty>::NEW.describer();
            __input.with(__input.data.0.described(), __input.data.1.described())
        }))
    })
}

/// The further arguments of `Action::output`.
pub fn output(output: &Output) -> Option<TokenStream> {
    IS_ON.then(|| {
        let (doc, described) = (&output.doc, described(&output.ty));
        quote!(#doc, #described)
    })
}

pub fn answer(action: &Action) -> Option<TokenStream> {
    IS_ON.then(|| {
        let ident = &action.ident;
        let count = action.arguments.len() + usize::from(action.receiver.is_some());
        let arguments = std::iter::repeat_n(quote!(__never.any()), count);
        let of = if action.is_async {
            quote!(of_async)
        } else {
            quote!(of)
        };
        let layer = quote! {
            let __peeler = __returns.peeler();
            let (__left, __right) = __peeler.errors();
            let __returns = __peeler.describe(__returns.failing(__left.failures()).failing(__right.failures()));
        };
        let layers = std::iter::repeat_n(layer, 4);
        quote!(.answer({
            let __returns = __ac::Returns::#of(|__never| Self::#ident(#(#arguments),*));
            #(#layers)*
            let (__ways, __left, __right) = __returns.sender().sides();
            let (__left, __right) = (__left.describer(), __right.describer());
            __returns.answer(__ways, [__left.with(__left.data.described()), __right.with(__right.data.described())])
        }))
    })
}

/// The body of `Failures::failures`.
pub fn failures(error: &ErrorType) -> Option<TokenStream> {
    let lists = error.cases.iter().filter_map(|case| match &case.treatment {
        Treatment::Unmarked => None,
        Treatment::Transparent(_, ty) => Some(quote!(__ac::FailuresDispatch::<#ty>::NEW.failures())),
        Treatment::Marked(marked) => {
            let Marked { status, kind, doc, expose, .. } = &**marked;
            let headers = marked.headers.iter().map(|(name, _)| name);
            let data = marked.data.iter().map(|field| {
                let name = field.ident.as_ref().map(|ident| ident.unraw().to_string());
                let (doc, described) = (syntax::doc(&field.attrs), described(&field.ty));
                quote!((#name, #doc, #described))
            });
            Some(quote!([__ac::FailureInfo { status: #status, kind: #kind, doc: #doc, is_exposed: #expose, headers: &[#(#headers),*], data: [#(#data),*].to_vec() }].to_vec()))
        }
    });
    IS_ON.then(|| quote!([#(#lists,)* __ac::Vec::<__ac::FailureInfo>::new()].concat()))
}
