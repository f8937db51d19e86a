//! `#[cfg_attr]` around our attributes, and `#[cfg]` on an argument.
//!
//! rustc settles these only after the macro has run. So such a method becomes one copy for each
//! outcome, each under a plain `#[cfg]`, and rustc keeps the right one.

use proc_macro2::{TokenStream, TokenTree};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Attribute, FnArg, ImplItemFn, Meta, Token, parse_quote};

use super::attributes::{OTHERS, ROUTE_ATTRIBUTES, SOURCES};

/// The forms that `method` can take. Most have one.
pub fn outcomes(mut method: ImplItemFn) -> Vec<ImplItemFn> {
    let Some(condition) = first_condition(&mut method) else {
        return vec![method];
    };
    let (mut on, mut off) = (method.clone(), method);
    settle(&mut on, &condition.to_string(), true);
    settle(&mut off, &condition.to_string(), false);
    on.attrs.push(parse_quote!(#[cfg(#condition)]));
    off.attrs.push(parse_quote!(#[cfg(not(#condition))]));
    [on, off].into_iter().flat_map(outcomes).collect()
}

/// The condition of a `#[cfg]` or `#[cfg_attr]`, and the attributes that depend on it.
fn parts(meta: &Meta, name: &str) -> Option<(TokenStream, Vec<Meta>)> {
    let list = meta.require_list().ok()?;
    if !list.path.is_ident(name) {
        return None;
    }
    let mut tokens = list.tokens.clone().into_iter();
    let is_comma =
        |token: &TokenTree| matches!(token, TokenTree::Punct(punct) if punct.as_char() == ',');
    let condition = tokens
        .by_ref()
        .take_while(|token| !is_comma(token))
        .collect();
    let metas = Punctuated::<Meta, Token![,]>::parse_terminated.parse2(tokens.collect());
    Some((condition, metas.ok()?.into_iter().collect()))
}

/// The condition of a `#[cfg_attr]` that holds one of `names`.
fn condition_of(meta: &Meta, names: &[&str]) -> Option<TokenStream> {
    let (condition, metas) = parts(meta, "cfg_attr")?;
    let matters = |meta: &Meta| {
        names.iter().any(|name| meta.path().is_ident(name)) || condition_of(meta, names).is_some()
    };
    metas.iter().any(matters).then_some(condition)
}

fn attributes(input: &mut FnArg) -> &mut Vec<Attribute> {
    match input {
        FnArg::Receiver(receiver) => &mut receiver.attrs,
        FnArg::Typed(typed) => &mut typed.attrs,
    }
}

fn first_condition(method: &mut ImplItemFn) -> Option<TokenStream> {
    let on_method = [&ROUTE_ATTRIBUTES[..], &["no_route", "cfg", "deprecated"]].concat();
    let on_argument = [&SOURCES[..], &OTHERS, &["cfg"]].concat();
    let of_argument = |Attribute { meta, .. }: &Attribute| {
        let direct_condition = parts(meta, "cfg").map(|(condition, _)| condition);
        direct_condition.or_else(|| condition_of(meta, &on_argument))
    };
    let mut inputs = method.sig.inputs.iter_mut();
    let mut method_attributes = method.attrs.iter();
    method_attributes
        .find_map(|attribute| condition_of(&attribute.meta, &on_method))
        .or_else(|| inputs.find_map(|input| attributes(input).iter().find_map(of_argument)))
}

/// Rewrites `method` as rustc would, knowing whether `condition` holds.
fn settle(method: &mut ImplItemFn, condition: &str, holds: bool) {
    let depending = |attribute: &Attribute, name| {
        parts(&attribute.meta, name).filter(|(predicate, _)| predicate.to_string() == condition)
    };
    let unwrap = |attributes: &mut Vec<Attribute>| {
        for attribute in std::mem::take(attributes) {
            match depending(&attribute, "cfg_attr") {
                Some((_, metas)) if holds => {
                    let like = |meta| Attribute {
                        meta,
                        ..attribute.clone()
                    };
                    attributes.extend(metas.into_iter().map(like));
                }
                Some(_) => {}
                None => attributes.push(attribute),
            }
        }
    };
    unwrap(&mut method.attrs);
    for mut input in std::mem::take(&mut method.sig.inputs) {
        let attributes = attributes(&mut input);
        unwrap(attributes);
        let before = attributes.len();
        attributes.retain(|attribute| depending(attribute, "cfg").is_none());
        if holds || attributes.len() == before {
            method.sig.inputs.push(input);
        }
    }
}
