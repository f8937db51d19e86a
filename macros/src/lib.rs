//! The macros of [actix-controller](https://docs.rs/actix-controller), which re-exports them.
//!
//! Each parses its input into the `model`, checks that, and expands what has passed. All
//! mistakes are collected, so one bad method does not hide the others.

mod check;
mod errors;
mod expand;
mod model;
mod parse;
mod syntax;

use proc_macro::TokenStream;
use quote::{ToTokens, quote};

use crate::errors::Errors;

#[doc = include_str!("../docs/controller.md")]
#[doc(alias("get", "post", "put", "patch", "delete", "head", "options", "route"))]
#[proc_macro_attribute]
pub fn controller(options: TokenStream, item: TokenStream) -> TokenStream {
    on_impl_block(
        item,
        "`#[controller]` goes on an impl block: `#[controller] impl Books { … }`",
        |block, errors| {
            let mut controller = parse::controller(options.into(), block, errors);
            check::controller(&mut controller, errors);
            expand::controller(&controller)
        },
    )
}

#[doc = include_str!("../docs/extractor.md")]
#[doc(alias = "credential")]
#[proc_macro_attribute]
pub fn extractor(options: TokenStream, item: TokenStream) -> TokenStream {
    on_impl_block(
        item,
        "`#[extractor]` goes on an impl block: `#[extractor] impl Me { … }`",
        |block, errors| {
            let mut extractor = parse::extractor(options.into(), block, errors);
            check::controller(&mut extractor.block, errors);
            expand::extractor(&extractor)
        },
    )
}

/// `misplaced` is the error for any other item.
fn on_impl_block(
    item: TokenStream,
    misplaced: &str,
    expand: impl FnOnce(&mut syn::ItemImpl, &mut Errors) -> proc_macro2::TokenStream,
) -> TokenStream {
    let mut errors = Errors::default();
    let mut block = match syn::parse::<syn::Item>(item.clone()) {
        Ok(syn::Item::Impl(block)) => block,
        Ok(other) => {
            errors.at(proc_macro2::Span::call_site(), misplaced);
            return quote!(#errors #other).into();
        }
        // The compiler reports a syntax error better than we could.
        Err(_) => match parse::recovery::impl_block(item.clone().into()) {
            Some(block) => block,
            None => return item,
        },
    };
    let expansion = Some(expand(&mut block, &mut errors)).filter(|_| block.trait_.is_none());
    quote!(#errors #block #expansion).into()
}

#[doc = include_str!("../docs/validate.md")]
#[doc(alias("rule", "bind"))]
#[proc_macro_derive(Validate, attributes(rule, bind, serde))]
pub fn validate(item: TokenStream) -> TokenStream {
    let item = syn::parse_macro_input!(item as syn::DeriveInput);
    let mut errors = Errors::default();
    let mut container = parse::container(&item, &mut errors);
    check::container(&mut container, &mut errors);
    let mut output = expand::validate(&container);
    errors.to_tokens(&mut output);
    output.into()
}

#[doc = include_str!("../docs/api-error.md")]
#[proc_macro_derive(ApiError, attributes(api_error))]
pub fn api_error(item: TokenStream) -> TokenStream {
    let item = syn::parse_macro_input!(item as syn::DeriveInput);
    let mut errors = Errors::default();
    let expansion = expand::error_type(&parse::error_type(&item, &mut errors));
    quote!(#errors #expansion).into()
}
