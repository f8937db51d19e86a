//! The members of a JSON object, each still as the text that was sent.

use std::borrow::Cow;

use serde::de::IgnoredAny;

use super::cursor::Cursor;

/// Checks that `text` is one JSON value, and gives that value without the space around it.
pub(super) fn checked(text: &str) -> serde_json::Result<&str> {
    serde_json::from_str(text).map(|IgnoredAny| text.trim_ascii())
}

/// Unlike a `Value`, it keeps every digit of a number, and both members of a repeated key.
#[derive(Default)]
pub(super) struct Members<'t>(pub Vec<(Cow<'t, str>, &'t str)>);

impl<'t> Members<'t> {
    /// `None` if `json` is no object, or if a key has half a surrogate pair.
    pub fn of(json: &'t str) -> Option<Self> {
        let mut members = Self::default();
        let json = Cursor::read_all(json, |cursor| members.read(cursor))?;
        json.starts_with('{').then_some(members)
    }

    /// Moves past a value and gives its text. If the value is an object, its members are added.
    pub fn read(&mut self, cursor: &mut Cursor<'t>) -> Option<&'t str> {
        cursor.object(&mut |key, cursor| {
            self.0.push((key, cursor.value()?));
            Some(())
        })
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
    quoted_between("", text, "")
}

/// `text` as a JSON string, with other JSON around it.
pub(super) fn quoted_between(before: &str, text: &str, after: &str) -> String {
    // JSON, the usual text here, has many quotes to escape.
    let mut json = Vec::with_capacity(before.len() + text.len() + text.len() / 2 + after.len() + 2);
    json.extend_from_slice(before.as_bytes());
    // Text always serialises, and gives UTF-8.
    _ = serde_json::to_writer(&mut json, text);
    json.extend_from_slice(after.as_bytes());
    String::from_utf8(json).unwrap_or_default()
}
