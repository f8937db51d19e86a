//! The members of a JSON object, each still as the text that was sent.
//!
//! Nothing here judges the syntax, so the text must be valid JSON, or a value inside valid JSON.

use std::borrow::Cow;

use serde::de::IgnoredAny;

use crate::request::json;

/// Checks that `text` is one JSON value, and gives that value without the space around it.
pub(super) fn checked(text: &str) -> serde_json::Result<&str> {
    serde_json::from_str(text).map(|IgnoredAny| text.trim_ascii())
}

/// Unlike a `Value`, it keeps every digit of a number, and both members of a repeated key.
pub(super) struct Members<'t>(pub Vec<(Cow<'t, str>, &'t str)>);

impl<'t> Members<'t> {
    /// `None` if `json` is no object, or if a key has half a surrogate pair.
    pub fn of(json: &'t str) -> Option<Self> {
        let (mut items, mut members) = (items_of_object(json)?, Vec::new());
        while let (Some(key), Some(value)) = (items.next(), items.next()) {
            members.push((json::string(key)?, value));
        }
        Some(Self(members))
    }
}

/// The values that an object has for some keys.
pub(super) struct Picked<'t, const N: usize> {
    /// In the order of the keys. A repeated key has its first value.
    pub values: [Option<&'t str>; N],
    pub has_repeated_key: bool,
}

impl<'t, const N: usize> Picked<'t, N> {
    /// `None` if `json` is no object.
    pub fn of(json: &'t str, keys: [&str; N]) -> Option<Self> {
        let mut values = [None; N];
        let has_repeated_key = pick(items_of_object(json)?, &keys, &mut values);
        Some(Self {
            values,
            has_repeated_key,
        })
    }
}

/// Fills `values`, and tells whether one of `keys` came twice.
fn pick<'t>(mut items: json::Items<'t>, keys: &[&str], values: &mut [Option<&'t str>]) -> bool {
    let mut has_repeated_key = false;
    while let (Some(key), Some(value)) = (items.next(), items.next()) {
        let place = json::string(key).and_then(|key| keys.iter().position(|known| *known == key));
        match place.and_then(|place| values.get_mut(place)) {
            Some(Some(_)) => has_repeated_key = true,
            Some(empty) => *empty = Some(value),
            None => {}
        }
    }
    has_repeated_key
}

fn items_of_object(json: &str) -> Option<json::Items<'_>> {
    json.starts_with('{').then(|| json::items(json))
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
