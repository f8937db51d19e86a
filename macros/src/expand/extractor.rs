//! The impls of an `#[extractor]` type.

use proc_macro2::TokenStream;
use quote::quote;

use super::controller::{arguments, doc, static_generics};
use super::{handler, openapi, scoped};
use crate::model::{Action, Controller, Extractor};

pub fn extractor(extractor: &Extractor) -> TokenStream {
    let block = &extractor.block;
    let Controller {
        impl_token,
        self_ty,
        ident,
        ..
    } = block;
    let generics = static_generics(block);
    let (parameters, _, bounds) = generics.split_for_impl();
    let mut specs: Vec<_> = block
        .actions
        .iter()
        .map(|action| spec(action, extractor))
        .collect();
    if specs.is_empty() {
        // Its mistake has been reported, and its uses should not be too.
        specs.push(quote! {
            fn spec() -> __ac::ExtractorSpec {
                __ac::ExtractorSpec::new::<Self>(#ident, __ac::None, |_| __ac::Result::Ok(__ac::Running::Done(__ac::None)))
            }
        });
    }
    let items = quote! {
        #impl_token #parameters __ac::DescribedExtractor for #self_ty #bounds {
            #(#specs)*
        }

        #impl_token #parameters __ac::FromRequest for #self_ty #bounds {
            type Error = __ac::ActixError;
            type Future = __ac::LocalBoxFuture<'static, __ac::Result<Self, __ac::ActixError>>;

            fn from_request(__request: &__ac::HttpRequest, __payload: &mut __ac::Payload) -> Self::Future {
                __ac::from_request(__request, __payload)
            }
        }
    };
    scoped(&block.krate, block.mentions_deprecated, &items)
}

fn spec(action: &Action, extractor: &Extractor) -> TokenStream {
    let (name, cfgs, security) = (
        &extractor.block.ident,
        &action.cfgs,
        extractor.security.iter(),
    );
    let handler = handler::extractor_handler(action, extractor);
    let (doc, arguments, answer) = (doc(&action.doc), arguments(action), openapi::answer(action));
    let input_type = openapi::input_type(&syn::parse_quote!(Self));
    let auth = extractor.is_auth.then(|| quote!(.auth()));
    let can_refuse = extractor.can_refuse.then(|| quote!(.can_refuse()));
    quote! {
        #(#cfgs)*
        fn spec() -> __ac::ExtractorSpec {
            __ac::ExtractorSpec::new::<Self>(#name, __ac::CloneDispatch::<Self>::NEW.cloner(), #handler)
                #doc #auth #can_refuse #(.security(#security))* #arguments #answer #input_type
        }
    }
}
