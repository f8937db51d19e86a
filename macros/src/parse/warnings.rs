//! Attributes on the fields of a `Validate` type that do less than they seem to.

use proc_macro2::TokenTree;
use syn::{Attribute, Ident, Meta};

use super::serde::Serde;
use crate::model::{Rule, RuleKind, Source, Warning};

/// The attributes in which schemars looks for constraints.
const READ_BY_SCHEMARS: [&str; 3] = ["validate", "garde", "schemars"];

#[rustfmt::skip]
const CONSTRAINTS: [&str; 12] = [
    "length", "range", "regex", "pattern", "contains", "required", "inner", "email", "url", "ip", "ipv4", "ipv6",
];

/// `is_checked` tells whether the app's own code judges the field, and so may enforce anything.
pub fn of_field(attributes: &[Attribute], is_checked: bool) -> Vec<Warning> {
    let is_checked = is_checked
        || Serde::of(attributes).has(&["with", "deserialize_with", "skip", "skip_deserializing"]);
    let warning = |attribute: &Attribute| {
        let name = attribute.path().get_ident()?;
        if Source::built_in(&name.to_string()).is_some() {
            return Some(Warning::Source(name.clone()));
        }
        let is_shown = READ_BY_SCHEMARS.iter().any(|known| name == known);
        constraint(attribute)
            .filter(|_| is_shown && !is_checked)
            .map(Warning::Unchecked)
    };
    attributes.iter().filter_map(warning).collect()
}

pub fn has_function(rules: &[Rule]) -> bool {
    rules
        .iter()
        .any(|rule| matches!(rule.kind, RuleKind::Function(_)))
}

/// The first item of the attribute that is a constraint.
fn constraint(attribute: &Attribute) -> Option<Ident> {
    let Meta::List(list) = &attribute.meta else {
        return None;
    };
    let tokens: Vec<_> = list.tokens.clone().into_iter().collect();
    let is_comma =
        |token: &TokenTree| matches!(token, TokenTree::Punct(punct) if punct.as_char() == ',');
    tokens.split(is_comma).find_map(|item| match item.first()? {
        TokenTree::Ident(name) if CONSTRAINTS.iter().any(|constraint| name == constraint) => {
            Some(name.clone())
        }
        _ => None,
    })
}
