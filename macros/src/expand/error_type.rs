//! The conversions of a type that derives `ApiError`.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{Generics, parse_quote};

use super::{at, describe, local, openapi, scoped};
use crate::model::{ErrorCase, ErrorType, HeaderValue, Marked, Treatment};
use crate::syntax;

pub fn error_type(error: &ErrorType) -> TokenStream {
    let (ident, generics) = (&error.ident, bounded(error));
    let (parameters, arguments, bounds) = generics.split_for_impl();
    let error_type = quote!(#ident #arguments);
    let arms = error.cases.iter().map(arm);
    let message =
        quote_spanned!(ident.span()=> <#error_type as __ac::derived::HasMessage>::message);
    let failures = openapi::failures(error).map(|failures| {
        quote!(impl #parameters __ac::Failures for #error_type #bounds {
            fn failures() -> __ac::Vec<__ac::FailureInfo> { #failures }
        })
    });
    let items = quote! {
        impl #parameters __ac::From<#error_type> for __crate::ApiError #bounds {
            fn from(__error: #error_type) -> Self {
                let __message = #message(&__error);
                match __error { #(#arms)* }
            }
        }

        impl #parameters __ac::From<#error_type> for __ac::ActixError #bounds {
            fn from(__error: #error_type) -> Self {
                __ac::From::from(<__crate::ApiError as __ac::From<#error_type>>::from(__error))
            }
        }

        #failures
    };
    scoped(&error.krate, error.mentions_deprecated, &items)
}

/// A generic type converts wherever its parameters allow it.
fn bounded(error: &ErrorType) -> Generics {
    let mut generics = error.generics.clone();
    if generics.type_params().next().is_none() {
        return generics;
    }
    let (ident, arguments) = (&error.ident, error.generics.split_for_impl().1);
    let bounds = &mut generics.make_where_clause().predicates;
    bounds.push(parse_quote!(#ident #arguments: __ac::Display + __ac::Debug));
    for case in &error.cases {
        match &case.treatment {
            Treatment::Unmarked => {}
            Treatment::Transparent(_, ty) => {
                bounds.push(parse_quote!(#ty: __ac::derived::Transparent))
            }
            Treatment::Marked(marked) => {
                for syn::Field { ty, .. } in &marked.data {
                    bounds.push(parse_quote!(#ty: __ac::Serialize));
                }
                for (_, value) in &marked.headers {
                    if let HeaderValue::Field(field) = value {
                        let ty = &field.ty;
                        bounds.push(parse_quote!(#ty: __ac::Display));
                    }
                }
            }
        }
    }
    generics
}

fn arm(case: &ErrorCase) -> TokenStream {
    let path = &case.path;
    match &case.treatment {
        Treatment::Unmarked => {
            quote!(#path { .. } => __ac::derived::unmarked(__message, &__error),)
        }
        Treatment::Transparent(member, ty) => {
            let pass_on = quote_spanned!(syntax::name_span(ty)=> <#ty as __ac::derived::Transparent>::pass_on);
            quote!(#path { #member: __inner } => #pass_on(__inner),)
        }
        Treatment::Marked(marked) => marked_arm(path, marked),
    }
}

fn marked_arm(path: &TokenStream, marked: &Marked) -> TokenStream {
    let Marked {
        status, kind, data, ..
    } = marked;
    let (field, code) = (describe::option(marked.field.as_ref()), marked.code.iter());
    // Each field that is used, once, with the local that borrows it.
    let mut borrowed = Vec::new();
    let mut borrow = |field: &syn::Field| {
        let known = borrowed.iter().position(|(ident, _)| *ident == field.ident);
        let name = local("field", known.unwrap_or(borrowed.len())).to_string();
        let value = syn::Ident::new(&name, at(syntax::name_span(&field.ty)));
        if known.is_none() {
            borrowed.push((field.ident.clone(), value.clone()));
        }
        value
    };
    let headers: Vec<_> = (marked.headers.iter())
        .map(|(name, value)| match value {
            HeaderValue::Text(text) => quote!(.with_header(#name, __ac::derived::header(#text))),
            HeaderValue::Field(field) => {
                let value = borrow(field);
                quote_spanned!(value.span()=> .with_header(#name, __ac::derived::header(#value)))
            }
        })
        .collect();
    let expose = marked.expose.then(|| quote!(.expose()));
    let mut error = quote!(__ac::derived::marked(#status, #kind, #field, __message) #(.code(#code))* #(#headers)* #expose);
    if !data.is_empty() {
        let members = data.iter().map(|field| {
            let value = borrow(field);
            let name = field.ident.as_ref().map(|ident| ident.unraw().to_string());
            quote_spanned!(value.span()=> (#name, __ac::derived::member(#value)))
        });
        error = quote!(__ac::derived::with_members(#error, [#(#members),*]));
    }
    let patterns = borrowed
        .iter()
        .map(|(ident, value)| quote!(#ident: ref #value));
    quote!(#path { #(#patterns,)* .. } => #error,)
}
