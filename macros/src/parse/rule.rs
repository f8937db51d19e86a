//! `#[rule(…)]`, which reads the same on an argument, a field and a type.

use quote::ToTokens;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Expr, Ident, LitInt, LitStr, Path, RangeLimits, Result, parse_quote};

use super::items::{Item, Items};
use crate::errors::Errors;
use crate::model::{Rule, RuleKind};
use crate::syntax;

pub const TEXT: [&str; 15] = [
    "not_blank",
    "email",
    "url",
    "ip",
    "ipv4",
    "ipv6",
    "ascii",
    "alpha",
    "alphanumeric",
    "numeric",
    "slug",
    "credit_card",
    "chinese",
    "cn_mobile",
    "cn_id_card",
];
pub const REWRITES: [&str; 5] = ["trim", "lowercase", "uppercase", "dedup", "escape_html"];
pub const OTHERS: [&str; 28] = [
    "min",
    "max",
    "gt",
    "lt",
    "not_between",
    "length",
    "size",
    "one_of",
    "none_of",
    "accepted",
    "not_null",
    "required",
    "unique",
    "contains",
    "equals",
    "differs",
    "regex",
    "date",
    "before",
    "after",
    "ext",
    "mime",
    "each",
    "check",
    "map",
    "message",
    "code",
    "skip",
];

#[derive(Default)]
pub struct Rules {
    pub rules: Vec<Rule>,
    pub skip: bool,
    pub krate: Option<Path>,
}

pub fn is_rule(name: &str) -> bool {
    TEXT.contains(&name) || REWRITES.contains(&name) || OTHERS.contains(&name)
}

pub fn rules(attributes: &[Attribute], errors: &mut Errors) -> Rules {
    let mut all = Rules::default();
    for attribute in attributes
        .iter()
        .filter(|attribute| attribute.path().is_ident("rule"))
    {
        let (before, items) = (errors.count(), Items::of(attribute, errors));
        let mut items = items.without_text("message", errors);
        if items.is_empty() && errors.count() == before {
            errors.on(
                attribute,
                "`#[rule]` needs a rule, as in `#[rule(length = 1..=100)]`",
            );
        }
        for item in items.extract_if(.., |item| item.name == "skip") {
            all.skip = errors.take(item.word()).is_some();
        }
        for item in items.extract_if(.., |item| item.name == "crate") {
            all.krate = errors.take(item.value());
        }
        all.rules.extend(list(&items, errors));
    }
    all
}

/// The rules of one attribute or `each`, with its message and its code on each of them.
fn list(items: &[Item], errors: &mut Errors) -> Vec<Rule> {
    let (options, items): (Vec<_>, Vec<_>) = items
        .iter()
        .partition(|item| item.name == "message" || item.name == "code");
    let mut option = |name: &str, replaced: &str, read: fn(&Item) -> Result<LitStr>| {
        let given: Vec<_> = options.iter().filter(|item| item.name == name).collect();
        match given[..] {
            [only] if items.is_empty() => errors.on(&only.name, format!("`{name}` replaces the {replaced} of the rules beside it, and there is none; put them in one `#[rule(…)]`")),
            [_, second, ..] => errors.on(&second.name, format!("one `#[rule(…)]` has one {name}; use a second attribute for another")),
            _ => {}
        }
        errors.take(read(given.first()?))
    };
    let message = option("message", "text", |item| item.string("Too short"));
    let code = option("code", "code", |item| item.name_string("bad_limit"));
    let mut rules = Vec::new();
    for item in items {
        let kind = kind(item, errors);
        rules.extend(errors.take(kind).map(|kind| Rule {
            name: item.name.clone(),
            kind,
            message: None,
            code: None,
        }));
    }
    reword(&mut rules, message.as_ref(), code.as_ref());
    rules
}

/// Gives each rule the message and the code, unless it has its own.
fn reword(rules: &mut [Rule], message: Option<&LitStr>, code: Option<&LitStr>) {
    for rule in rules {
        rule.message = rule.message.take().or(message.cloned());
        rule.code = rule.code.take().or(code.cloned());
        if let RuleKind::Each(inner) = &mut rule.kind {
            reword(inner, message, code);
        }
    }
}

fn kind(item: &Item, errors: &mut Errors) -> Result<RuleKind> {
    let key = item.key();
    match key.as_str() {
        "regex" => require_feature(&item.name, "regex", cfg!(feature = "regex"))?,
        "url" => require_feature(&item.name, "url", cfg!(feature = "url"))?,
        "mime" => require_feature(&item.name, "mime", cfg!(feature = "mime"))?,
        "date" | "before" | "after" => {
            require_feature(&item.name, "dates", cfg!(feature = "dates"))?
        }
        _ => {}
    }
    Ok(match key.as_str() {
        "min" | "max" | "gt" | "lt" => RuleKind::Compare(item.expr("1")?),
        "not_between" => match syntax::plain(&item.expr("1..=5")?) {
            Expr::Range(syn::ExprRange {
                start: Some(min),
                limits: RangeLimits::Closed(_),
                end: Some(max),
                ..
            }) => RuleKind::NotBetween((**min).clone(), (**max).clone()),
            other => {
                return Err(Error::new_spanned(
                    other,
                    "expected an inclusive range, as in `not_between = 1..=5`",
                ));
            }
        },
        "length" | "size" => count(&item.expr("1..=100")?)?,
        "one_of" | "none_of" => RuleKind::Choice(item.list("\"a\", \"b\"")?),
        "ext" => RuleKind::Files(strings(item, "\"png\", \"jpg\"", |_| true)?),
        "mime" => RuleKind::Files(strings(item, "\"image/*\"", |name| {
            name.split('/').filter(|part| !part.is_empty()).count() == 2
        })?),
        "equals" | "differs" => {
            let other = item.expr("password")?;
            let ident = syn::parse2(other.to_token_stream());
            RuleKind::Sibling(ident.map_err(|_| {
                Error::new_spanned(
                    other,
                    format!(
                        "expected the name of another argument or field, as in `{key} = password`"
                    ),
                )
            })?)
        }
        "before" | "after" => RuleKind::Moment(item.string("2030-01-01")?),
        "check" | "map" => RuleKind::Function(item.code("my_function")?),
        "accepted" => item.word().map(|_| RuleKind::Accepted)?,
        "not_null" | "required" => item.word().map(|_| RuleKind::Presence)?,
        "unique" => item.word().map(|_| RuleKind::Unique)?,
        "contains" => RuleKind::Contains(item.expr("\"x\"")?),
        "regex" => {
            let pattern = item.string("^[a-z]+$")?;
            check_regex(&pattern.value()).map_err(|reason| {
                Error::new_spanned(
                    &pattern,
                    format!("this regular expression is not valid: {reason}"),
                )
            })?;
            RuleKind::Regex(pattern)
        }
        "date" if item.is_word() => RuleKind::Date(None),
        "date" => RuleKind::Date(Some(item.string("%Y-%m-%d")?)),
        "each" => {
            let items =
                Items::parse(item.tokens("min = 1")?, errors).without_text("message", errors);
            if items.is_empty() {
                return Err(item.error("`each` needs a rule, as in `each(min = 1)`"));
            }
            RuleKind::Each(list(&items, errors))
        }
        "range" => return Err(item.error("unknown rule `range`; write `min = 1, max = 9`")),
        "nested" | "dive" => {
            return Err(item.error(format!(
                "`{key}` is not needed: the rules of a nested `Validate` type always run"
            )));
        }
        key if TEXT.contains(&key) => item.word().map(|_| RuleKind::Text)?,
        key if REWRITES.contains(&key) => item.word().map(|_| RuleKind::Rewrite)?,
        _ => return Err(unknown(item)),
    })
}

/// A name from another library gets our spelling, because the most similar name is often another rule.
fn unknown(item: &Item) -> Error {
    let key = item.key();
    let value = |example: &str| {
        let written = item
            .expr(example)
            .map(|value| value.to_token_stream().to_string());
        written.unwrap_or_else(|_| example.into())
    };
    let ours = match key.replace('_', "").to_lowercase().as_str() {
        "minlength" | "minlen" | "minitems" => format!("length = {}..", value("1")),
        "maxlength" | "maxlen" | "maxitems" => format!("length = ..={}", value("100")),
        "len" => format!("length = {}", value("1..=100")),
        "notempty" | "nonempty" => "length = 1..".into(),
        "ge" | "gte" | "minimum" => format!("min = {}", value("1")),
        "le" | "lte" | "maximum" => format!("max = {}", value("9")),
        "exclusivemin" | "exclusiveminimum" => format!("gt = {}", value("0")),
        "exclusivemax" | "exclusivemaximum" => format!("lt = {}", value("1")),
        "positive" => "gt = 0".into(),
        "pattern" => format!("regex = {}", value("\"^[a-z]+$\"")),
        "mustmatch" => "equals = password".into(),
        "custom" => "check = my_function".into(),
        "choices" => "one_of(\"a\", \"b\")".into(),
        "inner" => "each(min = 1)".into(),
        _ => return item.unknown("rule", &[&OTHERS[..], &TEXT, &REWRITES].concat()),
    };
    Error::new_spanned(&item.name, format!("unknown rule `{key}`; write `{ours}`"))
}

fn strings(item: &Item, example: &str, is_valid: fn(&str) -> bool) -> Result<Vec<LitStr>> {
    let string = |expr: &Expr| {
        let text = syntax::string(expr)
            .filter(|text| !text.value().is_empty() && is_valid(&text.value()))
            .cloned();
        text.ok_or_else(|| {
            Error::new_spanned(
                expr,
                format!("expected strings as in `{}({example})`", item.name),
            )
        })
    };
    item.list(example)?.iter().map(string).collect()
}

fn count(expr: &Expr) -> Result<RuleKind> {
    let checked = |bound: &Expr| match syntax::number(bound) {
        Some((digits, is_whole)) if !is_whole || digits.starts_with('-') => Err(
            Error::new_spanned(bound, "expected a whole number that is not negative"),
        ),
        None if syntax::string(bound).is_some() => Err(Error::new_spanned(
            bound,
            "expected a number or a range, as in `1..=100`",
        )),
        _ => Ok(bound.clone()),
    };
    let Expr::Range(range) = syntax::plain(expr) else {
        return Ok(RuleKind::Count(
            Some(checked(expr)?),
            Some(checked(expr)?),
            true,
        ));
    };
    let (min, mut max) = (
        range.start.as_deref().map(checked).transpose()?,
        range.end.as_deref().map(checked).transpose()?,
    );
    if let (Some(end), RangeLimits::HalfOpen(_)) = (&max, &range.limits) {
        max = Some(
            match syntax::number(end).and_then(|(digits, _)| digits.parse::<u64>().ok()) {
                Some(0) => return Err(Error::new_spanned(range, "nothing is in this range")),
                Some(number) => Expr::Lit(syn::ExprLit {
                    attrs: Vec::new(),
                    lit: syn::Lit::Int(LitInt::new(&(number - 1).to_string(), end.span())),
                }),
                None => parse_quote!((#end) - 1),
            },
        );
    }
    if min.is_none() && max.is_none() {
        return Err(Error::new_spanned(
            range,
            "this range needs a bound, as in `1..` or `..=100`",
        ));
    }
    Ok(RuleKind::Count(min, max, false))
}

pub fn require_feature(name: &Ident, feature: &str, is_on: bool) -> Result<()> {
    if is_on {
        Ok(())
    } else {
        Err(Error::new_spanned(
            name,
            format!("`{name}` needs the feature `{feature}` of actix-controller, which is off"),
        ))
    }
}

pub fn check_regex(pattern: &str) -> std::result::Result<(), String> {
    regex_syntax::parse(pattern)
        .map(drop)
        .map_err(|error| match error {
            regex_syntax::Error::Parse(error) => error.kind().to_string(),
            regex_syntax::Error::Translate(error) => error.kind().to_string(),
            other => other.to_string(),
        })
}
