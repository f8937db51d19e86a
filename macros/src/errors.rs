//! Collects mistakes, so that one compile reports them all.

use std::fmt::Display;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::Attribute;

#[derive(Default)]
pub struct Errors(Vec<Mistake>);

struct Mistake {
    error: syn::Error,
    cfgs: Vec<Attribute>,
}

impl Errors {
    pub fn at(&mut self, span: Span, message: impl Display) {
        self.push(syn::Error::new(span, message));
    }

    pub fn on(&mut self, tokens: impl ToTokens, message: impl Display) {
        self.push(syn::Error::new_spanned(tokens, message));
    }

    /// The value, or `None` once its error is noted.
    pub fn take<T>(&mut self, outcome: Result<T, impl Into<syn::Error>>) -> Option<T> {
        outcome.map_err(|error| self.push(error.into())).ok()
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The mistakes after the first `count` are in an item that exists only under `cfgs`.
    pub fn limit_to(&mut self, count: usize, cfgs: &[Attribute]) {
        for mistake in &mut self.0[count..] {
            mistake.cfgs = cfgs.to_vec();
        }
    }

    fn push(&mut self, error: syn::Error) {
        self.0.push(Mistake {
            error,
            cfgs: Vec::new(),
        });
    }
}

impl ToTokens for Errors {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        // In the order of the source, whichever stage found them.
        let mut mistakes: Vec<_> = self.0.iter().collect();
        mistakes.sort_by_key(|mistake| mistake.error.span().unwrap().line());
        for Mistake { error, cfgs } in mistakes {
            let errors = error.into_iter().map(syn::Error::into_compile_error);
            tokens.extend(errors.map(|error| quote!(#(#cfgs)* #error)));
        }
    }
}

/// The known name that `name` is most likely a slip for.
pub fn nearest<'k>(name: &str, known: &[&'k str]) -> Option<&'k str> {
    let scored = known
        .iter()
        .map(|known| (strsim::jaro_winkler(name, known), *known));
    scored
        .filter(|(score, _)| *score > 0.8)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, known)| known)
}

/// Says that `name` is no known `kind`, and what was probably meant.
pub fn unknown(kind: &str, name: &str, known: &[&str]) -> String {
    match nearest(name, known) {
        Some(meant) => format!("unknown {kind} `{name}`; did you mean `{meant}`?"),
        None => format!(
            "unknown {kind} `{name}`; expected one of: {}",
            known.join(", ")
        ),
    }
}
