//! A string or number inside a buffered value, and the forms that it could be offered in.

use std::ops::ControlFlow;

use bumpalo::Bump;

use crate::assumptions::Expectation;
use crate::decode::error::Wanted;
use crate::decode::{convert, long_numbers};
use crate::error::Step;
use crate::request::{Items, Node, json};

/// What buffered text has to be offered as.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::decode) enum Form {
    Text,
    Number,
    Bool,
    List,
    Object,
    Omitted,
    /// A JSON number as the text of its digits.
    Digits,
    /// A time of day with `:00` after its minutes.
    WithSeconds,
    /// Its type has been asked, and wants no change.
    AsSent,
    Variant(&'static [&'static str]),
}

#[derive(Clone, Copy)]
pub(in crate::decode) struct Scalar<'r> {
    /// The key that it, or its list, is under.
    pub key: &'r str,
    pub node: Node<'r>,
    /// It stays at its address through all attempts.
    pub text: &'r str,
}

impl<'r> Scalar<'r> {
    pub fn new(key: &'r str, node: Node<'r>) -> Option<Self> {
        let text = match node {
            Node::Json(raw) if json::is_number(raw) => raw,
            node => node.plain_text()?,
        };
        Some(Self { key, node, text })
    }

    pub fn address(&self) -> usize {
        self.text.as_ptr().addr()
    }

    pub fn number(&self) -> Option<f64> {
        convert::float(self.text)
    }

    pub fn is_long_number(&self) -> bool {
        matches!(self.node, Node::Json(raw) if json::is_number(raw) && long_numbers::is_rounded(raw))
    }

    /// `08:15` or `2025-06-01T08:15`, as a browser's inputs for times send them.
    pub fn is_time_in_minutes(&self) -> bool {
        let fits = |pattern: &str| {
            let mut pairs = self.text.bytes().zip(pattern.bytes());
            self.text.len() == pattern.len()
                && pairs.all(|(byte, wanted)| {
                    byte == wanted || (wanted == b'0' && byte.is_ascii_digit())
                })
        };
        fits("00:00") || fits("0000-00-00T00:00")
    }

    /// What the text would be if it had been sent as JSON.
    pub fn natural_form(&self) -> Option<Form> {
        match self.node {
            Node::Text("true" | "false") => Some(Form::Bool),
            Node::Text(_) if self.number().is_some() => Some(Form::Number),
            _ => None,
        }
    }

    /// Its natural form, if writing that value would give this very text, so that `007` stays text.
    pub fn evident_form(&self) -> Option<Form> {
        fn round_trips<T: std::str::FromStr + ToString>(text: &str) -> bool {
            text.parse::<T>()
                .is_ok_and(|value| value.to_string() == text)
        }
        let (form, text) = (self.natural_form()?, self.text);
        let is_evident = form == Form::Bool
            || round_trips::<i64>(text)
            || round_trips::<u64>(text)
            || (text.contains('.') && text.len() < 18 && round_trips::<f64>(text));
        is_evident.then_some(form)
    }

    /// The form that might satisfy a visitor that has refused it.
    pub fn form_for(&self, wanted: Wanted) -> Option<Form> {
        let is_blank = self.node.is_blank();
        let is_bare_flag = matches!(self.node, Node::Bare(_));
        match wanted {
            Wanted::Value(Expectation::String) => Some(Form::Text),
            Wanted::Value(Expectation::Bool) if is_bare_flag || !is_blank => Some(Form::Bool),
            _ if is_blank => Some(Form::Omitted),
            Wanted::OtherValue => None,
            Wanted::Variant(variants) => Some(Form::Variant(variants)),
            Wanted::Value(Expectation::List) => Some(Form::List),
            _ if json::trim_start(self.text).starts_with('{') => Some(Form::Object),
            Wanted::Value(_) => self.number().map(|_| Form::Number),
        }
    }

    /// A form that was noted for a whole key may not suit each value under it.
    pub fn can_take(&self, form: Form, is_item: bool) -> bool {
        match form {
            Form::List => !is_item && !self.node.is_blank(),
            Form::Number => self.number().is_some(),
            Form::Omitted => self.node.is_blank(),
            Form::Digits => self.is_long_number(),
            Form::WithSeconds => self.is_time_in_minutes(),
            Form::AsSent => false,
            _ => true,
        }
    }
}

/// Visits the values under `node` that are no containers, each with its key. If `visit` stops at
/// one, the result holds the steps that lead out from it.
pub(in crate::decode) fn walk<'r>(
    key: &'r str,
    node: Node<'r>,
    arena: &'r Bump,
    visit: &mut dyn FnMut(&'r str, Node<'r>) -> ControlFlow<()>,
) -> ControlFlow<Vec<Step>> {
    if let Some(entries) = node.entries(arena) {
        for entry in entries.iter() {
            if let ControlFlow::Break(mut steps) = walk(entry.key, entry.node, arena, visit) {
                steps.push(Step::Key(entry.key.into()));
                return ControlFlow::Break(steps);
            }
        }
    } else if is_list(node) {
        for (index, item) in Items::of(node, None, arena).enumerate() {
            if let ControlFlow::Break(mut steps) = walk(key, item, arena, visit) {
                steps.push(Step::Index(index));
                return ControlFlow::Break(steps);
            }
        }
    } else if visit(key, node).is_break() {
        return ControlFlow::Break(Vec::new());
    }
    ControlFlow::Continue(())
}

/// The key of the object, `node` or one inside it, that has a key at this address.
pub(super) fn map_with_key_at<'r>(
    address: usize,
    key: &'r str,
    node: Node<'r>,
    arena: &'r Bump,
) -> Option<&'r str> {
    if let Some(entries) = node.entries(arena) {
        if entries
            .iter()
            .any(|entry| entry.key.as_ptr().addr() == address)
        {
            return Some(key);
        }
        return entries
            .iter()
            .find_map(|entry| map_with_key_at(address, entry.key, entry.node, arena));
    }
    let mut items = is_list(node).then(|| Items::of(node, None, arena))?;
    items.find_map(|item| map_with_key_at(address, key, item, arena))
}

fn is_list(node: Node<'_>) -> bool {
    match node {
        Node::Json(raw) => raw.starts_with('['),
        _ => matches!(node, Node::Many(_) | Node::List(_)),
    }
}
