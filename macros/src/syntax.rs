//! Small questions about Rust syntax.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::visit_mut::VisitMut;
use syn::{
    Attribute, Expr, ExprLit, GenericArgument, Generics, Lifetime, Lit, LitStr, Meta,
    PathArguments, Type, UnOp,
};

/// An expression without the invisible group that `macro_rules!` puts around it.
pub fn plain(expr: &Expr) -> &Expr {
    match expr {
        Expr::Group(group) => plain(&group.expr),
        expr => expr,
    }
}

pub fn plain_type(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => plain_type(&group.elem),
        Type::Paren(paren) => plain_type(&paren.elem),
        ty => ty,
    }
}

pub fn string(expr: &Expr) -> Option<&LitStr> {
    match plain(expr) {
        Expr::Lit(ExprLit {
            lit: Lit::Str(text),
            ..
        }) => Some(text),
        _ => None,
    }
}

/// A number literal in decimal digits, with its sign, and whether it is an integer literal.
pub fn number(expr: &Expr) -> Option<(String, bool)> {
    match plain(expr) {
        Expr::Lit(ExprLit {
            lit: Lit::Int(int), ..
        }) => Some((int.base10_digits().into(), !int.suffix().starts_with('f'))),
        Expr::Lit(ExprLit {
            lit: Lit::Float(float),
            ..
        }) => Some((float.base10_digits().trim_end_matches('.').into(), false)),
        Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => {
            number(&unary.expr).map(|(digits, is_whole)| (format!("-{digits}"), is_whole))
        }
        _ => None,
    }
}

/// The JSON of a number or boolean literal.
pub fn literal_json(expr: &Expr) -> Option<String> {
    match plain(expr) {
        Expr::Lit(ExprLit {
            lit: Lit::Bool(value),
            ..
        }) => Some(value.value.to_string()),
        expr => number(expr).map(|(digits, _)| digits),
    }
}

pub fn doc(attributes: &[Attribute]) -> String {
    let lines = attributes
        .iter()
        .filter_map(|attribute| match &attribute.meta {
            Meta::NameValue(pair) if pair.path.is_ident("doc") => {
                string(&pair.value).map(LitStr::value)
            }
            _ => None,
        });
    let lines: Vec<_> = lines
        .map(|line| line.strip_prefix(' ').unwrap_or(&line).to_owned())
        .collect();
    lines.join("\n").trim().to_owned()
}

/// Whether any of `names` occurs as an identifier.
pub fn mentions(tokens: impl ToTokens, names: &[String]) -> bool {
    fn search(tokens: TokenStream, names: &[String]) -> bool {
        tokens.into_iter().any(|token| match token {
            TokenTree::Ident(ident) => names.iter().any(|name| ident == name),
            TokenTree::Group(group) => search(group.stream(), names),
            _ => false,
        })
    }
    search(tokens.into_token_stream(), names)
}

pub fn type_parameters(generics: &Generics) -> Vec<String> {
    generics
        .type_params()
        .map(|parameter| parameter.ident.to_string())
        .collect()
}

/// The type with every lifetime but `'static` left to inference.
pub fn without_lifetimes(ty: &Type) -> Type {
    struct Eraser;
    impl VisitMut for Eraser {
        fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
            if lifetime.ident != "static" {
                *lifetime = Lifetime::new("'_", lifetime.span());
            }
        }
    }
    let mut ty = ty.clone();
    Eraser.visit_type_mut(&mut ty);
    ty
}

/// Spells `Self` out, so that its lifetimes and type parameters show.
pub fn replace_self(ty: &mut Type, self_type: &Type) {
    struct Replacer<'t>(&'t Type);
    impl VisitMut for Replacer<'_> {
        fn visit_type_mut(&mut self, ty: &mut Type) {
            match ty {
                Type::Path(path) if path.qself.is_none() && path.path.is_ident("Self") => {
                    *ty = self.0.clone();
                }
                _ => syn::visit_mut::visit_type_mut(self, ty),
            }
        }
    }
    Replacer(self_type).visit_type_mut(ty);
}

/// The spans of a type's first and last tokens.
pub fn ends(ty: &Type) -> (Span, Span) {
    let last = plain_type(ty).to_token_stream().into_iter().last();
    let first = plain_type(ty).span();
    (first, last.map_or(first, |token| token.span()))
}

/// The one token that stands for a type best, as a span cannot hold several.
pub fn name_span(ty: &Type) -> Span {
    let name = match plain_type(ty) {
        Type::Path(path) => path.path.segments.last(),
        _ => None,
    };
    name.map_or_else(|| ty.span(), |name| name.ident.span())
}

/// The last name of a type's path, and its first type argument.
pub fn last_segment(ty: &Type) -> Option<(String, Option<&Type>)> {
    let Type::Path(path) = plain_type(ty) else {
        return None;
    };
    let segment = path.path.segments.last()?;
    let argument = match &segment.arguments {
        PathArguments::AngleBracketed(arguments) => {
            arguments.args.iter().find_map(|argument| match argument {
                GenericArgument::Type(ty) => Some(ty),
                _ => None,
            })
        }
        _ => None,
    };
    Some((segment.ident.to_string(), argument))
}

pub fn is_str(ty: &Type) -> bool {
    matches!(plain_type(ty), Type::Reference(reference) if last_segment(&reference.elem).is_some_and(|(name, _)| name == "str"))
}

pub fn without_option(ty: &Type) -> &Type {
    let option = last_segment(ty).filter(|(name, _)| name == "Option");
    option.and_then(|(_, inner)| inner).unwrap_or(ty)
}

/// Whether the type is plainly text, a number or a boolean.
pub fn is_primitive(ty: &Type) -> bool {
    is_str(ty)
        || last_segment(ty)
            .is_some_and(|(name, _)| name == "String" || name.starts_with(char::is_lowercase))
}
