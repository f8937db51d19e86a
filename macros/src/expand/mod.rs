//! From the checked model to code. That code is data and calls; loops and logic are the runtime's.
//!
//! It sits in a `const _` block, and reaches everything through one alias of the runtime's hidden
//! module, so neither a renamed dependency nor a shadowed prelude name can change its meaning.

mod controller;
mod describe;
mod error_type;
mod extractor;
mod handler;
mod openapi;
mod rules;
mod validate;
mod warnings;

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::{Ident, Path, Type};

use crate::syntax;

pub use controller::controller;
pub use error_type::error_type;
pub use extractor::extractor;
pub use validate::validate;

/// Lints pass over a macro's own tokens, so the one to allow is that for naming deprecated items.
fn scoped(krate: &Path, mentions_deprecated: bool, items: &TokenStream) -> TokenStream {
    let allow = mentions_deprecated.then(|| quote!(#[allow(deprecated)]));
    quote! {
        #allow
        const _: () = {
            use #krate as __crate;
            use #krate::__private as __ac;
            use __ac::rules::{CompareByText as _, ComparePrimitive as _, Unwrapped as _};
            #items
        };
    }
}

/// The local that holds the value at `index`.
fn local(prefix: &str, index: usize) -> Ident {
    format_ident!("__{prefix}{index}", span = Span::call_site())
}

/// A span that points at the user's token, but resolves names as generated code does.
fn at(span: Span) -> Span {
    Span::call_site().located_at(span)
}

/// Calls `method` on the dispatcher `name` for `ty`. The call begins and ends where the user's type does, so if
/// the method's bounds fail, rustc marks that type and says nothing of the macro.
fn dispatch(name: &str, ty: &Type, inferred: &TokenStream, method: &str) -> TokenStream {
    let (first, last) = syntax::ends(ty);
    let (name, method) = (Ident::new(name, first), Ident::new(method, last));
    let mut call = quote_spanned!(first=> __ac::#name::<#ty #inferred>);
    call.extend(quote_spanned!(last=> ::NEW.#method()));
    call
}
