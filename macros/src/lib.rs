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

/// Makes the methods of an impl block routes, and its type a `Controller`.
///
/// Inside the block, `#[get]`, `#[post]`, `#[put]`, `#[patch]`, `#[delete]`, `#[head]`,
/// `#[options]` and `#[route]` need no import. The `manual` module of `actix_controller` describes
/// them, and the attributes of arguments.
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

/// Makes a type an argument that the one function of this impl block makes from the request.
///
/// The function's arguments are those of a controller's method, and `#[credential(…)]`. The
/// `manual::access` module of `actix_controller` describes them.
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
        // The compiler reports a syntax error better, and the editor still has the item.
        Err(_) => return item,
    };
    let expansion = Some(expand(&mut block, &mut errors)).filter(|_| block.trait_.is_none());
    quote!(#errors #block #expansion).into()
}

/// Gives a struct or enum rules, which run wherever it is bound.
///
/// The `manual::rules` module of `actix_controller` lists what `#[rule(…)]` and `#[bind(…)]` take.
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

/// Makes an enum or a struct that has `Display` and `Debug` the error of a route.
///
/// The `manual::errors` module of `actix_controller` lists what `#[api_error(…)]` takes.
#[proc_macro_derive(ApiError, attributes(api_error))]
pub fn api_error(item: TokenStream) -> TokenStream {
    let item = syn::parse_macro_input!(item as syn::DeriveInput);
    let mut errors = Errors::default();
    let expansion = expand::error_type(&parse::error_type(&item, &mut errors));
    quote!(#errors #expansion).into()
}
