//! The descriptions that arguments and fields share.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, Type};

use super::{at, dispatch};
use crate::model::{Rule, RuleKind, Source, Value};
use crate::syntax;

pub fn option(value: Option<impl ToTokens>) -> TokenStream {
    value.map_or_else(|| quote!(__ac::None), |value| quote!(__ac::Some(#value)))
}

pub fn source(source: &Source) -> TokenStream {
    match source {
        Source::BuiltIn(variant) => {
            let variant = format_ident!("{variant}");
            quote!(__crate::Source::#variant)
        }
        Source::Custom(name) => quote!(__crate::Source::Custom(#name)),
    }
}

/// Text that its own rule escapes must not be escaped again, so it counts as `raw`.
pub fn is_raw(value: &Value) -> bool {
    fn escapes(rule: &Rule) -> bool {
        rule.name == "escape_html"
            || matches!(&rule.kind, RuleKind::Each(rules) if rules.iter().any(escapes))
    }
    value.reading.raw || value.rules.iter().any(escapes)
}

/// `None` if no option is set.
pub fn reading(value: &Value) -> Option<TokenStream> {
    let (reading, raw) = (&value.reading, is_raw(value));
    let (split, timestamp) = (
        option(reading.split.as_ref()),
        option(reading.timestamp.as_ref()),
    );
    let (json, hidden, skip) = (reading.json, reading.hidden, value.skip);
    let [not_null, required] = ["not_null", "required"].map(|name| {
        let rule = value.rule_named(name)?;
        let (message, code) = (option(rule.message.as_ref()), option(rule.code.as_ref()));
        Some(quote!(__ac::Wording { message: #message, code: #code }))
    });
    let empty_as_null = reading.empty_as_null.is_some();
    let is_set = reading.converts()
        || empty_as_null
        || raw
        || hidden
        || skip
        || not_null.is_some()
        || required.is_some();
    let (not_null, required) = (option(not_null), option(required));
    is_set.then(|| quote!(__ac::Reading { split: #split, json: #json, timestamp: #timestamp, empty_as_null: #empty_as_null, raw: #raw, hidden: #hidden, not_null: #not_null, required: #required, skips_rules: #skip }))
}

pub fn example(value: &Value) -> Option<TokenStream> {
    let example = value.reading.example.as_ref()?;
    Some(quote_spanned!(at(example.span())=> || __ac::example(#example)))
}

/// The rules inside a value of type `ty`.
pub fn inner_rules(value: &Value, ty: &Type) -> TokenStream {
    if value.skip {
        return dispatch("Dispatch", ty, &TokenStream::new(), "skipped");
    }
    dispatch("RulesDispatch", ty, &quote!(, _), "inner_rules")
}

/// A rule as data. `siblings` give the names that messages show.
pub fn rule(rule: &Rule, siblings: &[&Value]) -> TokenStream {
    let name = rule.name.to_string();
    let with = |name: &str, value: &dyn ToTokens| quote_spanned!(at(value.span())=> .with(#name, &(#value)));
    let bound = |name: &str, bound: &Expr| match syntax::number(bound) {
        Some((digits, _)) => quote!(.with_number(#name, #digits)),
        None => with(name, bound),
    };
    let (form, parameters) = match &rule.kind {
        RuleKind::Compare(limit) => ("", bound(&name, limit)),
        RuleKind::NotBetween(min, max) => (
            "",
            [bound("min", min), bound("max", max)].into_iter().collect(),
        ),
        RuleKind::Count(min, max, is_exact) => {
            let form = match (min, max) {
                _ if *is_exact => ".exact",
                (_, None) => ".min",
                (None, _) => ".max",
                _ => "",
            };
            (
                form,
                min.iter()
                    .map(|min| bound("min", min))
                    .chain(max.iter().map(|max| bound("max", max)))
                    .collect(),
            )
        }
        RuleKind::Choice(choices) => (
            "",
            choices
                .iter()
                .map(|choice| match syntax::number(choice) {
                    Some((digits, _)) => quote!(.or_number(#digits)),
                    None => quote_spanned!(at(choice.span())=> .or(&(#choice))),
                })
                .collect(),
        ),
        RuleKind::Files(choices) => ("", quote!(#(.or(#choices))*)),
        RuleKind::Sibling(other) => (
            "",
            with(
                "other",
                &siblings
                    .iter()
                    .find(|sibling| sibling.is_called(other))
                    .map(|sibling| &sibling.shown),
            ),
        ),
        RuleKind::Moment(date) => (
            if date.value() == "now" { ".now" } else { "" },
            with(&name, date),
        ),
        RuleKind::Contains(part) => ("", bound("part", part)),
        RuleKind::Regex(pattern) => ("", with("pattern", pattern)),
        RuleKind::Date(Some(format)) => (".format", with("format", format)),
        RuleKind::Each(rules) => {
            let rules = rules.iter().map(|inner| self::rule(inner, &[]));
            ("", quote!(#(.item(#rules))*))
        }
        _ => ("", TokenStream::new()),
    };
    let (key, message, code) = (name + form, rule.message.iter(), rule.code.iter());
    quote!(__ac::Rule::new(#key) #parameters #(.message(#message))* #(.code(#code))*)
}
