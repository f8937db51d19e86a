//! The members of a JSON object, each still as the text that was sent.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

/// Unlike a `Value`, it keeps every digit of a number, and both members of a repeated key.
#[derive(Default)]
pub(super) struct Members<'t>(pub Vec<(Cow<'t, str>, &'t RawValue)>);

/// A string, which is borrowed unless it has an escape.
#[derive(Deserialize)]
struct Text<'t>(#[serde(borrow)] Cow<'t, str>);

impl<'t> Members<'t> {
    /// `None` if `json` is no object.
    pub fn of(json: &'t str) -> Option<Self> {
        serde_json::from_str(json).ok()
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
    // Text always serialises.
    serde_json::to_string(text).unwrap_or_default()
}

impl<'t> Deserialize<'t> for Members<'t> {
    fn deserialize<D: Deserializer<'t>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'t> Visitor<'t> for Members<'t> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'t>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((Text(key), value)) = map.next_entry()? {
            self.0.push((key, value));
        }
        Ok(self)
    }
}
