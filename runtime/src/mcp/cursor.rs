//! Reads nested JSON objects in one pass, and leaves each value inside them as text.
//!
//! serde_json judges every value, and every key that has an escape. Only the braces, commas, colons and plain keys of
//! the objects that are entered are judged here. A test compares that verdict with serde_json's.

use std::borrow::Cow;

use crate::request::json;

/// Gets a member's key, and has to move the cursor past the member's value.
type MemberVisitor<'v, 't> = &'v mut dyn FnMut(Cow<'t, str>, &mut Cursor<'t>) -> Option<()>;

/// The text that has not been read. A method gives `None` if the JSON is not valid, or if a key that it has to
/// decode has half a surrogate pair.
pub(super) struct Cursor<'t>(&'t str);

impl<'t> Cursor<'t> {
    /// What `read` makes of `text`, if it reads all of it.
    pub fn read_all<T>(text: &'t str, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut cursor = Self(json::trim_start(text));
        read(&mut cursor).filter(|_| json::trim_start(cursor.0).is_empty())
    }

    /// Moves past a value, and gives its text.
    pub fn value(&mut self) -> Option<&'t str> {
        let (value, rest) = self.0.split_at_checked(json::valid_length(self.0)?)?;
        self.0 = rest;
        Some(value)
    }

    /// Moves past a value, and gives its text. If the value is an object, `visit` gets each member.
    pub fn object(&mut self, visit: MemberVisitor<'_, 't>) -> Option<&'t str> {
        let start = self.0;
        if self.skip(b'{').is_none() {
            return self.value();
        }
        let mut is_first = true;
        while self.skip(b'}').is_none() {
            if !std::mem::take(&mut is_first) {
                self.skip(b',')?;
            }
            let key = self.key()?;
            self.skip(b':')?;
            visit(key, self)?;
        }
        Some(start[..start.len() - self.0.len()].trim_ascii_end())
    }

    fn key(&mut self) -> Option<Cow<'t, str>> {
        let inside = self.0.strip_prefix('"')?;
        let is_special = |byte| matches!(byte, b'"' | b'\\' | ..b' ');
        let (key, after) = inside.split_at(inside.bytes().position(is_special)?);
        let Some(rest) = after.strip_prefix('"') else {
            return json::string(self.value()?);
        };
        self.0 = rest;
        Some(key.into())
    }

    /// Moves past `punctuation` and the space around it, if that comes next.
    fn skip(&mut self, punctuation: u8) -> Option<()> {
        let rest = json::trim_start(self.0);
        (rest.as_bytes().first() == Some(&punctuation))
            .then(|| self.0 = json::trim_start(&rest[1..]))
    }
}
