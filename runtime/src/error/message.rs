//! A message whose language is not chosen yet.

use std::borrow::Cow;
use std::fmt::Display;

use serde_json::Value;

use crate::describe::{Rule, Wording};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Message {
    /// The catalog key: a fault code, and after a dot the form that it takes.
    pub key: &'static str,
    pub parameters: Vec<(&'static str, String)>,
    /// The app's own words, which replace the catalog's and are a key themselves.
    pub custom: Option<Cow<'static, str>>,
    /// The app's own code, which replaces that of the key.
    pub custom_code: Option<&'static str>,
}

impl Message {
    pub fn new(key: &'static str) -> Self {
        Self {
            key,
            parameters: Vec::new(),
            custom: None,
            custom_code: None,
        }
    }

    pub fn custom(key: &'static str, text: impl Into<Cow<'static, str>>) -> Self {
        Self {
            custom: Some(text.into()),
            ..Self::new(key)
        }
    }

    pub fn with(mut self, name: &'static str, value: impl Display) -> Self {
        self.parameters.push((name, value.to_string()));
        self
    }

    /// The message of a rule that is judged as the value is read.
    pub fn worded(key: &'static str, wording: Wording) -> Self {
        Self {
            custom: wording.message.map(Into::into),
            custom_code: wording.code,
            ..Self::new(key)
        }
    }

    /// The code that the client is told.
    pub fn code(&self) -> &'static str {
        self.custom_code.unwrap_or_else(|| self.built_in_code())
    }

    pub fn built_in_code(&self) -> &'static str {
        self.key.split_once('.').map_or(self.key, |(code, _)| code)
    }

    pub fn fill(&self, template: &str, name: Option<&str>) -> String {
        fill(template, |key| {
            let parameter = self.parameters.iter().find(|(name, _)| *name == key);
            let value = parameter.map(|(_, value)| value.as_str());
            value.or(name.filter(|_| key == "name")).map(Cow::Borrowed)
        })
    }

    /// Fills a text with the members of a failure's `data`.
    pub fn fill_from(template: &str, data: Option<&Value>) -> String {
        fill(template, |key| Some(shown(data?.get(key)?.clone()).into()))
    }
}

/// Fills `{placeholders}` in one pass, so that a client's text is never read as one.
fn fill<'v>(template: &str, value_of: impl Fn(&str) -> Option<Cow<'v, str>>) -> String {
    let mut text = String::with_capacity(template.len() + 32);
    let mut rest = template;
    while let Some((before, after)) = rest.split_once('{') {
        text.push_str(before);
        let filled = after
            .split_once('}')
            .and_then(|(key, after)| Some((value_of(key)?, after)));
        let (value, after) = filled.unwrap_or(("{".into(), after));
        text.push_str(&value);
        rest = after;
    }
    text + rest
}

impl From<Rule> for Message {
    fn from(rule: Rule) -> Self {
        let parameters = rule.parameters.into_iter();
        Self {
            key: rule.key,
            parameters: parameters
                .map(|(name, value)| (name, shown(value)))
                .collect(),
            custom: rule.message,
            custom_code: rule.code,
        }
    }
}

fn shown(value: Value) -> String {
    match value {
        Value::String(text) => text,
        Value::Array(items) => items.into_iter().map(shown).collect::<Vec<_>>().join(", "),
        other => other.to_string(),
    }
}
