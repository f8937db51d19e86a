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
        Self::at(&mut Cursor(json)).1
    }

    /// The same for the value at `cursor`, together with that value's text.
    pub fn at(cursor: &mut Cursor<'t>) -> (&'t str, Option<Self>) {
        let mut members = Some(Vec::with_capacity(8));
        let json = cursor.object(
            &mut |key, cursor| match (key, cursor.value(), &mut members) {
                (Some(key), value, Some(members)) => members.push((key, value)),
                _ => members = None,
            },
        );
        (json, members.filter(|_| json.starts_with('{')).map(Self))
    }
}

/// Gets a member's key, unless that has half a surrogate pair, and has to move the cursor past the member's value.
type MemberVisitor<'v, 't> = &'v mut dyn FnMut(Option<Cow<'t, str>>, &mut Cursor<'t>);

/// The text from the start of a value on. It reads nested objects in one pass.
pub(super) struct Cursor<'t>(pub &'t str);

impl<'t> Cursor<'t> {
    /// Moves past the value, and gives its text.
    pub fn value(&mut self) -> &'t str {
        let (value, rest) = self.0.split_at(json::measure(self.0).0);
        self.0 = rest;
        value
    }

    /// The same, but if the value is an object, its members are visited on the way.
    pub fn object(&mut self, visit: MemberVisitor<'_, 't>) -> &'t str {
        let start = self.0;
        if !start.starts_with('{') {
            return self.value();
        }
        while self.skip(['{', ',']) && self.0.starts_with('"') {
            let key = self.key();
            self.skip([':']);
            visit(key, self);
        }
        self.skip(['}']);
        start[..start.len() - self.0.len()].trim_ascii_end()
    }

    fn key(&mut self) -> Option<Cow<'t, str>> {
        let inside = self.0.strip_prefix('"')?;
        let (key, after) = inside.split_at(json::quote_or_backslash(inside.as_bytes())?);
        match after.strip_prefix('"') {
            Some(rest) => {
                self.0 = rest;
                Some(key.into())
            }
            None => json::string(self.value()),
        }
    }

    /// Moves past one of `marks` and the space around it, and tells whether one came next.
    fn skip<const N: usize>(&mut self, marks: [char; N]) -> bool {
        let rest = json::trim_start(self.0).strip_prefix(marks);
        self.0 = rest.map_or(self.0, json::trim_start);
        rest.is_some()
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
