//! Runs the rules of one argument or field.
//!
//! The code expects `__report`, and for the value and each of its siblings a local `Option<&mut T>`
//! that is `None` if it has not bound.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::{Expr, Ident, LitStr};

use super::{at, describe, local};
use crate::model::{Rule, RuleKind, Value};
use crate::syntax;

pub struct RuleWriter<'v> {
    pub siblings: &'v [&'v Value],
    /// A condition under which only `accepted` and `equals` run: the value is an argument's default.
    pub is_default: Option<Ident>,
}

/// The value inside any `Option`s of `place`, which is a `&mut T`.
pub fn peeled(place: &TokenStream, span: Span) -> TokenStream {
    quote_spanned!(span=> __ac::rules::Peel(__ac::Some(#place)).peel().peel().0)
}

impl RuleWriter<'_> {
    /// The rules of the sibling at `index`, left to right until one fails. `__mark` is set.
    pub fn value(&self, index: usize) -> TokenStream {
        let (value, value_local) = (self.siblings[index], local("value", index));
        if value.rules.is_empty() {
            return TokenStream::new();
        }
        let rules = self.list(&value.rules, value.reading.timestamp.as_ref());
        quote!(if let __ac::Some(__whole) = #value_local.as_deref_mut() { #rules })
    }

    /// A closure with only the `each` rules of `value`, if it has any.
    pub fn item_rules(value: &Value) -> Option<TokenStream> {
        let writer = RuleWriter {
            siblings: &[],
            is_default: None,
        };
        let each = value
            .rules
            .iter()
            .filter(|rule| matches!(rule.kind, RuleKind::Each(_)));
        let each: Vec<_> = each
            .map(|rule| writer.list(std::slice::from_ref(rule), value.reading.timestamp.as_ref()))
            .collect();
        (!each.is_empty())
            .then(|| quote!(|__whole, __report| { let __mark = __report.mark(); #(#each)* }))
    }

    /// Rules on `__whole`.
    pub fn list(&self, rules: &[Rule], zone: Option<&LitStr>) -> TokenStream {
        let format = rules.iter().find_map(|rule| {
            if let RuleKind::Date(format) = &rule.kind {
                format.as_ref()
            } else {
                None
            }
        });
        let inner = peeled(&quote!(&mut *__whole), Span::call_site());
        // File rules in a row run together, so that one file's fault does not hide another's.
        let is_for_files =
            |rule: &Rule| matches!(rule.kind, RuleKind::Files(_)) || rule.name == "size";
        let steps = rules.chunk_by(|a, b| is_for_files(a) && is_for_files(b)).map(|run| {
            let (rule, steps) = (&run[0], run.iter().map(|rule| self.step(rule, zone, format)));
            let firsts = (run.len() > 1).then(|| quote!(__report.keep_firsts(__mark);));
            let step = quote!(#(#steps)* #firsts);
            if matches!(rule.kind, RuleKind::Accepted) || rule.name == "equals" {
                return quote!(if __report.mark() == __mark { let __value = #inner; #step });
            }
            let is_default = self.is_default.iter();
            quote!(if __report.mark() == __mark #(&& !#is_default)* { if let __ac::Some(__value) = #inner { #step } })
        });
        quote!(#(#steps)*)
    }

    fn step(&self, rule: &Rule, zone: Option<&LitStr>, format: Option<&LitStr>) -> TokenStream {
        let (name, span) = (
            Ident::new(&rule.name.to_string(), at(rule.name.span())),
            at(rule.name.span()),
        );
        let described = describe::rule(rule, self.siblings);
        let text = quote_spanned!(span=> __ac::rules::text(&*__value));
        let count = |bound: &Option<Expr>, open: u64| {
            bound.as_ref().map_or_else(
                || quote!(#open),
                |bound| match syntax::number(bound)
                    .and_then(|(digits, _)| digits.parse::<u64>().ok())
                {
                    Some(number) => quote!(#number),
                    None => quote!(__ac::rules::count(#bound)),
                },
            )
        };
        let passes = match &rule.kind {
            RuleKind::Compare(bound) => holds(&order(bound, zone, span), &rule.name.to_string()),
            RuleKind::NotBetween(min, max) => {
                let (below, above) = (
                    holds(&order(min, zone, span), "lt"),
                    holds(&order(max, zone, span), "gt"),
                );
                quote!(#below || #above)
            }
            RuleKind::Count(min, max, _) => {
                let (min, max) = (count(min, 0), count(max, u64::MAX));
                if name == "size" {
                    return quote_spanned!(span=> __ac::rules::size(__value, #min, #max, __report, || #described););
                }
                quote_spanned!(span=> __ac::rules::length(&*__value, #min, #max))
            }
            RuleKind::Choice(choices) => {
                let any = match choices
                    .iter()
                    .map(syntax::string)
                    .collect::<Option<Vec<_>>>()
                {
                    Some(words) => quote!([#(#words),*].contains(&#text)),
                    None => quote_spanned!(span=> #(__ac::rules::equal(&*__value, &(#choices)))||*),
                };
                if name == "one_of" {
                    any
                } else {
                    quote!(!(#any))
                }
            }
            RuleKind::Sibling(other) => {
                let other = local(
                    "value",
                    self.siblings
                        .iter()
                        .position(|sibling| sibling.is_called(other))
                        .unwrap_or(0),
                );
                let (inner, checked) = (
                    peeled(&quote!(__other), span),
                    if name == "equals" {
                        quote_spanned!(span=> __value)
                    } else {
                        quote_spanned!(span=> __ac::Some(__value))
                    },
                );
                let is_wanted = name == "equals";
                quote_spanned!(span=> match #other.as_deref_mut() {
                    __ac::Some(__other) => __ac::rules::same(#checked, #inner) == #is_wanted,
                    __ac::None => true,
                })
            }
            RuleKind::Moment(date) => {
                let (format, moment) = (describe::option(format), moment(date, zone));
                holds(
                    &quote_spanned!(span=> __ac::rules::moment_order(&*__value, #format, #moment)),
                    if name == "before" { "lt" } else { "gt" },
                )
            }
            // It is judged as the value is read.
            RuleKind::Presence => return TokenStream::new(),
            RuleKind::Text => quote_spanned!(span=> __ac::rules::#name(#text)),
            RuleKind::Accepted => quote_spanned!(span=> __ac::rules::accepted(__value)),
            RuleKind::Unique => quote_spanned!(span=> __ac::rules::unique(&*__value)),
            RuleKind::Contains(part) => {
                quote_spanned!(span=> __ac::rules::has_item(&*__value, &#part))
            }
            RuleKind::Regex(pattern) => quote!({
                static __PATTERN: __ac::rules::Pattern = __ac::rules::Pattern::new(#pattern);
                __PATTERN.matches(#text)
            }),
            RuleKind::Date(None) => quote!(__ac::rules::date(#text)),
            RuleKind::Date(Some(format)) => quote!(__ac::rules::date_in_format(#text, #format)),
            RuleKind::Rewrite => return quote_spanned!(span=> __ac::rules::#name(__value);),
            RuleKind::Files(choices) => {
                return quote_spanned!(span=> __ac::rules::#name(__value, &[#(#choices),*], __report, || #described););
            }
            RuleKind::Function(function) if name == "map" => {
                return quote_spanned!(span=> __ac::rules::map(__value, #function, __report, || #described););
            }
            RuleKind::Function(function) => {
                // A direct call lets `fn(&str)` take a `String`; a closure needs its parameter's type.
                let outcome = match syntax::plain(function) {
                    Expr::Closure(_) => {
                        quote_spanned!(span=> __ac::rules::check(&*__value, #function))
                    }
                    _ => quote_spanned!(span=> (#function)(&*__value)),
                };
                return quote_spanned!(span=> __report.record(#outcome, || #described););
            }
            RuleKind::Each(rules) => {
                let rules = RuleWriter {
                    siblings: &[],
                    is_default: None,
                }
                .list(rules, zone);
                return quote_spanned!(span=> __ac::rules::each(__value, __report, |__whole, __report| { let __mark = __report.mark(); #rules }););
            }
        };
        quote!(if !(#passes) { __report.fail(#described); })
    }
}

/// How `__value` compares with a bound, as an `Option<Ordering>`.
fn order(bound: &Expr, zone: Option<&LitStr>, span: Span) -> TokenStream {
    match (syntax::number(bound), syntax::string(bound)) {
        (Some((digits, true)), _) => {
            quote_spanned!(span=> (&__ac::rules::Compare(&*__value)).whole(#bound, #digits))
        }
        (Some((digits, false)), _) => {
            quote_spanned!(span=> (&__ac::rules::Compare(&*__value)).fraction(#bound, #digits))
        }
        (None, Some(date)) => {
            let moment = moment(date, zone);
            quote_spanned!(span=> __ac::rules::seconds_order(&*__value, #moment))
        }
        (None, None) => quote_spanned!(span=> __ac::rules::order(&*__value, &(#bound))),
    }
}

/// A value that cannot be compared, such as NaN, fails.
fn holds(order: &TokenStream, rule: &str) -> TokenStream {
    let test = match rule {
        "min" => quote!(is_ge),
        "max" => quote!(is_le),
        "gt" => quote!(is_gt),
        _ => quote!(is_lt),
    };
    quote!(#order.is_some_and(__ac::Ordering::#test))
}

fn moment(date: &LitStr, zone: Option<&LitStr>) -> TokenStream {
    let zone = zone.map_or_else(|| "UTC".into(), LitStr::value);
    quote!({
        static __MOMENT: __ac::rules::Moment = __ac::rules::Moment::new(#date, #zone);
        &__MOMENT
    })
}
