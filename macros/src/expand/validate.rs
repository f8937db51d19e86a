//! The `Validate` impl: the shape, the rules of each variant, and the reading of each field alone.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::visit::Visit;
use syn::{Generics, Ident, Type, TypePath, parse_quote};

use super::rules::RuleWriter;
use super::{at, describe, local, scoped, warnings};
use crate::model::{Container, Field, FieldDefault, Tagging, Variant};
use crate::syntax;

pub fn validate(container: &Container) -> TokenStream {
    let (ident, generics) = (&container.ident, bounded(container));
    let (parameters, arguments, bounds) = generics.split_for_impl();
    let own_bounds = &container.generics.where_clause;
    let variants = || container.variants.iter().enumerate();
    let field_checks = variants().map(|(index, variant)| check_fields(container, variant, index));
    let checks = variants().map(|(index, variant)| check(container, variant, index));
    let escapes = container
        .variants
        .iter()
        .map(|variant| escape(container, variant));
    let whole = RuleWriter {
        siblings: &[],
        is_default: None,
    }
    .list(&container.rules, None);
    // An enum without variants has no value, and code after its `match` would raise a warning.
    let whole = (!container.variants.is_empty())
        .then(|| quote!(let (__whole, __mark) = (self, __report.mark()); #whole));
    let erased = syntax::without_lifetimes(&parse_quote!(#ident #arguments));
    let field_reads = variants()
        .filter(|(_, variant)| {
            (container.is_untagged || !container.is_opaque) && !variant.is_opaque
        })
        .map(|(index, variant)| read_fields(container, variant, index, &erased));
    let shape = shape(container);
    let warnings = container.warnings.iter().filter_map(warnings::warning);
    let items = quote! {
        impl #parameters __ac::HasRules<()> for #ident #arguments #own_bounds {}

        impl #parameters #ident #arguments #bounds {
            #(#field_checks)*
        }

        impl #parameters __crate::Validate for #ident #arguments #bounds {
            fn __check(&mut self, __report: &mut __ac::rules::Report) {
                match *self { #(#checks)* }
                #whole
            }

            fn __escape(&mut self) {
                match *self { #(#escapes)* }
            }

            fn __shape() -> __ac::Shape {
                #(#warnings)*
                #shape
            }

            fn __diagnose(__input: __ac::Input<'_, '_>, __first_fault: __ac::FirstFault<'_>, __report: &mut __ac::rules::Report) {
                __ac::diagnose_derived(__input, __ac::Dispatch::<#erased>::NEW.reader(), __first_fault, __report, |__fields, __report| match __fields.variant() {
                    #(#field_reads)*
                    _ => {}
                });
            }
        }
    };
    scoped(&container.krate, container.mentions_deprecated, &items)
}

/// Each type parameter that a judged field uses has to be `Validate`, so none hides its rules.
fn bounded(container: &Container) -> Generics {
    struct Uses(Vec<String>, Vec<TypePath>);
    impl Visit<'_> for Uses {
        fn visit_type_path(&mut self, ty: &TypePath) {
            let is_own = |ident: &Ident| self.0.iter().any(|name| ident == name);
            if ty
                .path
                .segments
                .first()
                .is_some_and(|first| is_own(&first.ident))
                || ty
                    .qself
                    .as_ref()
                    .is_some_and(|qself| syntax::mentions(&qself.ty, &self.0))
            {
                self.1.push(ty.clone());
            } else if ty
                .path
                .segments
                .last()
                .is_none_or(|last| last.ident != "PhantomData")
            {
                syn::visit::visit_type_path(self, ty);
            }
        }
    }
    let mut uses = Uses(syntax::type_parameters(&container.generics), Vec::new());
    let fields = container
        .variants
        .iter()
        .flat_map(|variant| &variant.fields);
    fields
        .filter(|field| !field.value.skip && !field.is_skipped)
        .for_each(|field| uses.visit_type(&field.value.ty));
    let mut generics = container.generics.clone();
    generics.make_where_clause().predicates.extend(
        uses.1
            .iter()
            .map(|ty| -> syn::WherePredicate { parse_quote!(#ty: __crate::Validate) }),
    );
    generics
}

fn inner_rules(field: &Field, ty: &Type) -> TokenStream {
    if field.is_skipped {
        quote!(__ac::InnerRules::<#ty>::none())
    } else {
        describe::inner_rules(&field.value, ty)
    }
}

fn check_fields_name(index: usize) -> Ident {
    format_ident!("__check_variant_{index}")
}

/// The rules of a variant, over whichever of its fields have bound. They come as a tuple, as many
/// arguments would raise a lint.
fn check_fields(container: &Container, variant: &Variant, index: usize) -> TokenStream {
    let siblings: Vec<_> = variant.fields.iter().map(|field| &field.value).collect();
    let (name, types) = (
        check_fields_name(index),
        siblings.iter().map(|value| &value.ty),
    );
    let locals: Vec<_> = (0..siblings.len())
        .map(|index| local("value", index))
        .collect();
    let steps = variant.fields.iter().enumerate().map(|(index, field)| {
        let rules = RuleWriter {
            siblings: &siblings,
            is_default: None,
        }
        .value(index);
        let (field_local, inner_rules, names) = (&locals[index], inner_rules(field, &field.value.ty), &field.names);
        let place = variant.fields[..index]
            .iter()
            .filter(|earlier| !earlier.is_skipped)
            .count();
        let step = match names[..] {
            _ if field.flatten || variant.transparent || container.is_converted => {
                TokenStream::new()
            }
            [] => quote!(__report.in_item(__mark, #place);),
            _ => quote!(__report.in_field(__mark, &[#(#names),*]);),
        };
        quote! {
            let __mark = __report.mark();
            #rules
            if let __ac::Some(__value) = #field_local.as_deref_mut() { #inner_rules.check(__value, __report); }
            #step
        }
    });
    quote! {
        #[inline]
        fn #name((#(mut #locals,)*): (#(__ac::Option<&mut #types>,)*), __report: &mut __ac::rules::Report) { #(#steps)* }
    }
}

/// A pattern that borrows every field, and the names that it binds.
fn pattern(variant: &Variant) -> (TokenStream, Vec<Ident>) {
    let (path, members) = (
        &variant.path,
        variant.fields.iter().map(|field| &field.member),
    );
    let locals: Vec<_> = (0..variant.fields.len())
        .map(|index| local("value", index))
        .collect();
    (quote!(#path { #(#members: ref mut #locals),* }), locals)
}

fn check(container: &Container, variant: &Variant, index: usize) -> TokenStream {
    let ((pattern, locals), check_fields) = (pattern(variant), check_fields_name(index));
    let key = match &container.tagging {
        _ if container.is_opaque || variant.is_opaque => None,
        Some(Tagging::External) => Some(variant.names.clone()),
        Some(Tagging::Adjacent(_, content)) => Some(vec![content.clone()]),
        Some(Tagging::Internal(_)) | None => None,
    };
    let step = key.map(|names| quote!(__report.in_field(__mark, &[#(#names),*]);));
    quote!(#pattern => {
        let __mark = __report.mark();
        Self::#check_fields((#(__ac::Some(#locals),)*), __report);
        #step
    })
}

/// Text that reading cannot follow the shape to has been escaped as it was read.
fn escape(container: &Container, variant: &Variant) -> TokenStream {
    let (pattern, locals) = pattern(variant);
    let is_followed = |field: &Field| {
        !(container.is_opaque
            || variant.is_opaque
            || field.with.is_some()
            || describe::is_raw(&field.value))
    };
    let steps = variant
        .fields
        .iter()
        .zip(&locals)
        .filter(|(field, _)| is_followed(field))
        .map(|(field, local)| {
            let inner_rules = inner_rules(field, &field.value.ty);
            quote!(#inner_rules.escape(#local);)
        });
    quote!(#pattern => { #(#steps)* })
}

fn read_fields(
    container: &Container,
    variant: &Variant,
    index: usize,
    erased: &Type,
) -> TokenStream {
    let parameters = syntax::type_parameters(&container.generics);
    let (mut places, check_fields) = (0_usize.., check_fields_name(index));
    let locals: Vec<_> = (0..variant.fields.len())
        .map(|index| local("value", index))
        .collect();
    let reads = variant.fields.iter().map(|field| {
        if field.is_skipped {
            return quote!(__ac::None);
        }
        let (place, ty) = (places.next(), syntax::without_lifetimes(&field.value.ty));
        // Of a generic field, neither `Default` nor the bounds of its own reader are known here.
        let is_generic = syntax::mentions(&ty, &parameters);
        let (reader, inner_rules) = match &field.with {
            Some(_) if is_generic => (quote!(__ac::None), quote!(__ac::InnerRules::<#ty>::none())),
            Some(with) => (quote_spanned!(at(with.span())=> __ac::Some(|__input| __input.read_with(|__input| #with(__input)))), quote!(__ac::InnerRules::<#ty>::none())),
            None => (quote!(__ac::Dispatch::<#ty>::NEW.reader()), inner_rules(field, &ty)),
        };
        let default = describe::option(match &field.default {
            Some(FieldDefault::Trait) if !is_generic => Some(quote!(__ac::Default::default)),
            Some(FieldDefault::Function(function)) if !is_generic => Some(quote!(|| #function())),
            _ => None,
        });
        let item_rules = describe::option(RuleWriter::item_rules(&field.value));
        quote!(__fields.read::<#ty>(#place, #reader, #default, &#inner_rules, #item_rules, __report))
    }).collect::<Vec<_>>();
    quote!(#index => {
        #(let mut #locals = #reads;)*
        <#erased>::#check_fields((#(#locals.as_mut(),)*), __report);
    })
}

fn shape(container: &Container) -> TokenStream {
    let variants = container.variants.iter().map(|variant| {
        let Variant { names, transparent, deny_unknown, is_opaque, .. } = variant;
        let siblings: Vec<_> = variant.fields.iter().map(|field| &field.value).collect();
        let fields = variant.fields.iter().filter(|field| !field.is_skipped && !variant.is_opaque).map(|field| field_shape(field, &siblings));
        quote!(__ac::Variant { names: &[#(#names),*], type_key: __ac::TypeKey::of::<Self>, fields: &[#(#fields),*], transparent: #transparent, deny_unknown: #deny_unknown, is_opaque: #is_opaque })
    });
    let tagging = match &container.tagging {
        _ if container.is_untagged => quote!(Untagged),
        _ if container.is_opaque => quote!(Opaque),
        None if container.variants.is_empty() => return quote!(__ac::Shape::Opaque),
        None => return quote!(const { __ac::Shape::Struct(&#(#variants)*) }),
        Some(Tagging::External) => quote!(External),
        Some(Tagging::Internal(tag)) => quote!(Internal(#tag)),
        Some(Tagging::Adjacent(tag, content)) => quote!(Adjacent(#tag, #content)),
    };
    quote!(const { __ac::Shape::Enum(&__ac::Tagging::#tagging, &[#(#variants),*]) })
}

fn field_shape(field: &Field, siblings: &[&crate::model::Value]) -> TokenStream {
    let (value, names, flatten, default) = (
        &field.value,
        &field.names,
        field.flatten,
        match field.default {
            None => quote!(None),
            Some(FieldDefault::Trait) => quote!(Trait),
            Some(_) => quote!(Other),
        },
    );
    let (doc, ty) = (&value.doc, syntax::without_lifetimes(&value.ty));
    let source = describe::option(value.source.as_ref().map(describe::source));
    let reading = describe::reading(value).unwrap_or_else(|| quote!(__ac::Reading::PLAIN));
    let (info, shape) = match field.with {
        Some(_) => (quote!(__ac::TypeInfo::any), quote!(__ac::Shape::opaque)),
        None => {
            let inner_rules = inner_rules(field, &ty);
            (
                quote!(|| __ac::Dispatch::<#ty>::NEW.info()),
                quote!(|| #inner_rules.shape()),
            )
        }
    };
    let rules = value
        .rules
        .iter()
        .map(|rule| describe::rule(rule, siblings));
    let example = describe::option(describe::example(value));
    quote!(__ac::Field {
        names: &[#(#names),*], doc: #doc, source: #source, reading: #reading, flatten: #flatten, default: __ac::FieldDefault::#default,
        info: #info, shape: #shape, example: #example, rules: || <__ac::Vec<__ac::Rule> as __ac::From<[__ac::Rule; _]>>::from([#(#rules),*]),
    })
}
