//! The members of a JSON object, each still as the text that was sent.

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::objects::Sent;

/// Unlike a `Value`, it keeps every digit of a number, and both members of a repeated key.
#[derive(Default)]
pub(super) struct Members<'t>(pub Vec<(Cow<'t, str>, &'t RawValue)>);

/// A string, which is borrowed unless it has an escape.
#[derive(Deserialize)]
pub(super) struct Text<'t>(#[serde(borrow)] pub Cow<'t, str>);

impl<'t> Members<'t> {
    /// `None` if `json` is no object.
    pub fn of(json: &'t str) -> Option<Self> {
        match serde_json::from_str(json) {
            Ok(Sent::Object(members)) => Some(members),
            _ => None,
        }
    }

    pub fn get(&self, key: &str) -> Option<&'t RawValue> {
        self.0
            .iter()
            .find(|(name, _)| name == key)
            .map(|(_, value)| *value)
    }

    /// The member, unless it is absent or `null`.
    pub fn filled(&self, key: &str) -> Option<&'t RawValue> {
        self.get(key).filter(|value| value.get() != "null")
    }

    /// The member, if it is a string.
    pub fn text(&self, key: &str) -> Option<Cow<'t, str>> {
        let Text(text) = serde_json::from_str(self.get(key)?.get()).ok()?;
        Some(text)
    }

    pub fn repeats(&self, key: &str) -> bool {
        self.0.iter().filter(|(name, _)| name == key).count() > 1
    }
}

/// The text of an object with these members.
pub(super) fn object<'m>(members: impl IntoIterator<Item = (&'m str, &'m str)>) -> String {
    let mut text = Vec::with_capacity(1024);
    text.push(b'{');
    for (place, (key, json)) in members.into_iter().enumerate() {
        text.extend((place > 0).then_some(b','));
        // Text always serialises, and gives UTF-8.
        _ = serde_json::to_writer(&mut text, key);
        text.push(b':');
        text.extend_from_slice(json.as_bytes());
    }
    text.push(b'}');
    String::from_utf8(text).unwrap_or_default()
}

/// `text` as a JSON string.
pub(super) fn quoted(text: &str) -> String {
    // JSON, the usual text here, has many quotes to escape.
    let mut json = Vec::with_capacity(text.len() + text.len() / 2 + 2);
    // Text always serialises, and gives UTF-8.
    _ = serde_json::to_writer(&mut json, text);
    String::from_utf8(json).unwrap_or_default()
}
