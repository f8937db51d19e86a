//! From the checked model to code. That code is data and calls; loops and logic are the runtime's.
//!
//! It sits in a `const _` block, and reaches everything through one alias of the runtime's hidden
//! module, so neither a renamed dependency nor a shadowed prelude name can change its meaning.

mod controller;
mod describe;
mod handler;
mod openapi;
mod rules;
mod validate;

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::{Ident, Path};

pub use controller::controller;
pub use validate::validate;

fn scoped(krate: &Path, items: &TokenStream) -> TokenStream {
    quote! {
        #[allow(deprecated, unreachable_code, unused, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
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
