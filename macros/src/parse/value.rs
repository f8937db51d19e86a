//! What arguments and fields share: sources, reading options and rules.

use proc_macro2::Span;
use syn::{Attribute, Error, LitStr, Result, Type};

use super::items::Item;
use super::rule;
use crate::errors::Errors;
use crate::model::{Reading, Source, Value};
use crate::syntax;

pub const READING_OPTIONS: [&str; 7] = [
    "split",
    "json",
    "timestamp",
    "empty_as_null",
    "raw",
    "hidden",
    "example",
];

impl Value {
    pub fn new(
        ident: String,
        span: Span,
        ty: &Type,
        attributes: &[Attribute],
        errors: &mut Errors,
    ) -> Self {
        let rules = rule::rules(attributes, errors);
        if let Some(krate) = &rules.krate {
            errors.on(
                krate,
                "`crate` goes in the `#[rule]` of the type, or in `#[controller]`",
            );
        }
        Self {
            shown: ident.clone(),
            ident,
            span,
            ty: ty.clone(),
            doc: syntax::doc(attributes),
            source: None,
            reading: Reading::default(),
            rules: rules.rules,
            skip: rules.skip,
        }
    }
}

impl Source {
    pub fn built_in(name: &str) -> Option<Self> {
        let variants = ["Path", "Query", "Body", "Header", "Cookie", "Server"];
        variants
            .into_iter()
            .find(|variant| variant.to_lowercase() == name)
            .map(Self::BuiltIn)
    }
}

impl Reading {
    /// Takes `item` if it is a reading option.
    pub fn take(&mut self, item: &Item) -> Result<bool> {
        let text_or = |default| {
            if item.is_word() {
                Ok(LitStr::new(default, item.name.span()))
            } else {
                item.string(default)
            }
        };
        match item.key().as_str() {
            "split" => {
                let separator = text_or(",")?;
                if separator.value().is_empty() {
                    return Err(Error::new_spanned(
                        separator,
                        "the separator cannot be empty",
                    ));
                }
                self.split = Some(separator);
            }
            "timestamp" => {
                rule::require_feature(&item.name, "dates", cfg!(feature = "dates"))?;
                self.timestamp = Some(zone(text_or("UTC")?)?);
            }
            "json" => self.json = item.word()?,
            "example" => self.example = Some(item.expr("7")?),
            "empty_as_null" => self.empty_as_null = item.word()?.then(|| item.name.span()),
            "raw" => self.raw = item.word()?,
            "hidden" => self.hidden = item.word()?,
            _ => return Ok(false),
        }
        Ok(true)
    }
}

fn zone(name: LitStr) -> Result<LitStr> {
    #[cfg(feature = "dates")]
    if jiff::tz::TimeZone::get(&name.value()).is_err() {
        return Err(Error::new_spanned(
            &name,
            format!(
                "{:?} is not a time zone; expected an IANA name such as \"Asia/Shanghai\"",
                name.value()
            ),
        ));
    }
    Ok(name)
}
