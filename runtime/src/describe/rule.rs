//! A rule as data: the source of both its fault and its schema constraint.

use std::borrow::Cow;

use serde::Serialize;
use serde_json::Value;

/// One rule with its parameters. It is built only at mount, or once the rule has failed.
#[derive(Debug, Clone)]
pub struct Rule {
    /// The message key: the rule's name, and after a dot the form that it takes.
    pub(crate) key: &'static str,
    pub(crate) parameters: Vec<(&'static str, Value)>,
    pub(crate) message: Option<Cow<'static, str>>,
    /// The app's own code for the fault.
    pub(crate) code: Option<&'static str>,
    /// What `each` asks of every item.
    pub(crate) items: Vec<Rule>,
}

impl Rule {
    /// A rule without parameters.
    #[must_use]
    pub fn new(key: &'static str) -> Self {
        Self {
            key,
            parameters: Vec::new(),
            message: None,
            code: None,
            items: Vec::new(),
        }
    }

    /// Adds a parameter, which messages show as `{name}`.
    #[must_use]
    pub fn with(mut self, name: &'static str, value: &(impl Serialize + ?Sized)) -> Self {
        let value = serde_json::to_value(value).unwrap_or_default();
        self.parameters.push((name, value));
        self
    }

    /// Adds a number as it was written, which may be wider than JSON's.
    #[must_use]
    pub fn with_number(mut self, name: &'static str, literal: &str) -> Self {
        self.parameters.push((name, number(literal)));
        self
    }

    /// Adds one of the rule's `choices`.
    #[must_use]
    pub fn or(mut self, choice: &(impl Serialize + ?Sized)) -> Self {
        let choice = serde_json::to_value(choice).unwrap_or_default();
        match self.parameters.last_mut() {
            Some((_, Value::Array(choices))) => choices.push(choice),
            _ => self.parameters.push(("choices", vec![choice].into())),
        }
        self
    }

    /// Adds a choice that is a number.
    #[must_use]
    pub fn or_number(self, literal: &str) -> Self {
        self.or(&number(literal))
    }

    /// Replaces the text, unless that has been done already.
    #[must_use]
    pub fn message(mut self, message: impl Into<Cow<'static, str>>) -> Self {
        self.message.get_or_insert_with(|| message.into());
        self
    }

    /// Replaces the code of the fault.
    #[must_use]
    pub fn code(mut self, code: &'static str) -> Self {
        self.code = Some(code);
        self
    }

    /// The names of the rules that change the value: this one, or those for its items.
    pub(crate) fn rewrites(&self) -> Vec<&'static str> {
        const REWRITES: [&str; 6] = [
            "trim",
            "lowercase",
            "uppercase",
            "dedup",
            "escape_html",
            "map",
        ];
        let rewrite = REWRITES.into_iter().filter(|name| *name == self.key);
        rewrite
            .chain(self.items.iter().flat_map(Self::rewrites))
            .collect()
    }

    /// Adds a rule for every item.
    #[must_use]
    pub fn item(mut self, rule: Self) -> Self {
        self.items.push(rule);
        self
    }
}

fn number(literal: &str) -> Value {
    let exact = serde_json::from_str::<Value>(literal).ok();
    exact
        .filter(|number| !number.is_f64() || literal.contains(['.', 'e', 'E']))
        .unwrap_or_else(|| literal.into())
}
