//! What only the OpenAPI document needs: a description of each type, outside the handler, so that
//! it costs a request nothing. Without the feature nothing is emitted.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Type;

use crate::model::{Action, Input, Output, Supply};
use crate::syntax;

const IS_ON: bool = cfg!(feature = "openapi");

fn described(ty: &Type) -> TokenStream {
    let ty = syntax::without_lifetimes(ty);
    quote!(__ac::SchemaDispatch::<#ty>::NEW.described())
}

/// With `parse`, the type says nothing of what is sent.
pub fn input(input: &Input) -> Option<TokenStream> {
    (IS_ON && input.parse.is_none() && input.supply != Supply::Inject).then(|| {
        let described = described(&input.value.ty);
        quote!(.described(#described))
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
        let count = action.arguments.len() + usize::from(action.has_receiver);
        let arguments = std::iter::repeat_n(quote!(__never.any()), count);
        let of = if action.is_async {
            quote!(of_async)
        } else {
            quote!(of)
        };
        quote!(.answer({
            let __returns = __ac::Returns::#of(|__never| Self::#ident(#(#arguments),*)).peel().peel().peel().peel();
            let (__sent, __data) = __returns.dispatchers();
            __returns.answer(__sent.sent(), __data.described())
        }))
    })
}
