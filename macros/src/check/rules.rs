//! Rules that can never work, whatever the type.

use syn::{Expr, LitStr};

use crate::errors::{Errors, unknown};
use crate::model::{Rule, RuleKind, Value};
use crate::syntax;

pub fn value(value: &Value, siblings: &[&Value], errors: &mut Errors) {
    if let (Some(span), Some(source)) = (value.reading.empty_as_null, &value.source)
        && !matches!(source, crate::model::Source::BuiltIn("Query" | "Body"))
    {
        errors.at(span, "`empty_as_null` reads a query, a form or a multipart body; remove it, or change the source");
    }
    if let Some(rule) = value.rule_named("required")
        && syntax::is_primitive(&value.ty)
    {
        errors.on(
            &rule.name,
            "this value is required already; `required` is for a list, a map or an `Option`",
        );
    }
    list(&value.rules, value, Some(siblings), errors);
}

/// `siblings` is `None` inside `each`.
fn list(rules: &[Rule], value: &Value, siblings: Option<&[&Value]>, errors: &mut Errors) {
    bounds_leave_room(rules, errors);
    for rule in rules {
        match &rule.kind {
            RuleKind::Each(inner) => list(inner, value, None, errors),
            RuleKind::Count(Some(min), Some(max), _) | RuleKind::NotBetween(min, max) if literal(min).zip(literal(max)).is_some_and(|(min, max)| min > max) => {
                errors.on(quote::quote!(#min #max), "nothing is in this range; put the smaller bound first");
            }
            RuleKind::Compare(bound) => match (syntax::string(bound), &value.reading.timestamp) {
                (Some(date), Some(_)) => moment(date, errors),
                (Some(date), None) => errors.on(date, format!("`{}` takes a number without quotes; a date needs `timestamp` on the value, or the rules `before` and `after`", rule.name)),
                (None, _) => {}
            },
            RuleKind::Presence if siblings.is_none() => errors.on(&rule.name, format!("`{}` is about a value that may be left out; for items, drop their `Option`", rule.name)),
            RuleKind::Moment(date) => moment(date, errors),
            RuleKind::Date(Some(format)) => date_format(format, errors),
            RuleKind::Sibling(other) => match siblings {
                None => errors.on(&rule.name, format!("`{}` compares whole values, so it cannot be inside `each`", rule.name)),
                Some(_) if value.is_called(other) => errors.on(other, "a value cannot be compared with itself; name another"),
                Some(siblings) if siblings.iter().all(|sibling| !sibling.is_called(other)) => {
                    let known: Vec<_> = siblings.iter().map(|sibling| sibling.ident.as_str()).filter(|name| *name != value.ident).collect();
                    errors.on(other, unknown("argument or field", &other.to_string(), &known));
                }
                Some(_) => {}
            },
            _ => {}
        }
    }
}

fn literal(bound: &Expr) -> Option<f64> {
    syntax::number(bound)?.0.parse().ok()
}

fn bounds_leave_room(rules: &[Rule], errors: &mut Errors) {
    let bounds = |names: [&'static str; 2]| {
        rules.iter().filter_map(move |rule| match &rule.kind {
            RuleKind::Compare(bound) if names.iter().any(|name| rule.name == name) => {
                Some((rule, literal(bound)?))
            }
            _ => None,
        })
    };
    for (upper, most) in bounds(["max", "lt"]) {
        let leaves_nothing = |(lower, least): &(&Rule, f64)| {
            *least > most
                || (*least >= most
                    && (lower.name == "gt" || upper.name == "lt")
                    && most.abs() < 1e15)
        };
        if let Some((lower, least)) = bounds(["min", "gt"]).find(leaves_nothing) {
            errors.on(
                &upper.name,
                format!(
                    "no value can pass both `{} = {least}` and `{} = {most}`",
                    lower.name, upper.name
                ),
            );
        }
    }
}

#[cfg(feature = "dates")]
fn moment(date: &LitStr, errors: &mut Errors) {
    let text = date.value();
    let iso = text.replacen('/', "-", 2);
    if text != "now"
        && !(iso.get(4..5) == Some("-") && jiff::fmt::temporal::Pieces::parse(&iso).is_ok())
    {
        errors.on(
            date,
            "expected \"now\", or a date such as \"2030-01-01\" or \"2030-01-01 10:00:00\"",
        );
    }
}

#[cfg(feature = "dates")]
fn date_format(format: &LitStr, errors: &mut Errors) {
    let sample = jiff::Timestamp::UNIX_EPOCH.to_zoned_datetime(jiff::tz::TimeZone::UTC);
    let printed = jiff::fmt::strtime::format(format.value(), &sample);
    if !format.value().contains('%')
        || printed
            .and_then(|text| jiff::fmt::strtime::parse(format.value(), text))
            .is_err()
    {
        errors.on(
            format,
            "expected a strftime format that can be parsed, such as \"%Y-%m-%d\"",
        );
    }
}

/// Without the feature, parsing has refused every rule on dates.
#[cfg(not(feature = "dates"))]
use {no_dates as date_format, no_dates as moment};

#[cfg(not(feature = "dates"))]
fn no_dates(_: &LitStr, _: &mut Errors) {}
