//! Spells a JSON value as the text of a URL, or refuses a value that would not arrive unchanged.

use std::borrow::Cow;
use std::ops::Range;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use super::members::Members;
use crate::describe::Reading;
use crate::error::{FaultName, Message};
use crate::openapi::standalone::Form;
use crate::request::{json, keys};

/// What is escaped in a key or a value.
pub(super) const IN_QUERY: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'_')
    .remove(b'.')
    .remove(b'~');

/// A value that cannot be spelled: its name as a fault has it, and why.
pub(super) type Refusal = (String, Message);

/// Appends `text`, and percent-encodes the bytes in `escaped` and all bytes that are not ASCII.
pub(super) fn push_encoded(target: &mut String, text: &str, escaped: &'static AsciiSet) {
    target.extend(utf8_percent_encode(text, escaped));
}

fn refuse<T>(name: &str, key: &'static str) -> Result<T, Refusal> {
    Err((name.into(), Message::new(key)))
}

/// The one text that stands for a value, if it is a scalar, or if its input reads JSON or a list with separators.
pub(super) fn text<'j>(
    name: &str,
    json: &'j str,
    form: &Form,
    reading: &Reading,
) -> Result<Option<Cow<'j, str>>, Refusal> {
    if reading.json {
        return Ok(Some(json.into()));
    }
    if let Some(separator) = reading.split
        && let Some(items) = items(json).filter(|items| !items.is_empty())
    {
        let whole_item = |item: &&'j str| {
            let text = text(name, item, item_form(form), &Reading::PLAIN)
                .ok()
                .flatten();
            text.filter(|text| !text.is_empty())
        };
        let texts: Option<Vec<_>> = items.iter().map(whole_item).collect();
        let joined = texts
            .as_ref()
            .map(|texts| texts.join(separator))
            .unwrap_or_default();
        if !texts.is_some_and(|texts| joined.split(separator).eq(&texts)) {
            return refuse(name, "invalid.url");
        }
        return Ok(Some(joined.into()));
    }
    match (json.as_bytes().first(), form) {
        (Some(b'[' | b'{'), Form::Scalar { .. }) => refuse(name, "invalid.single"),
        (Some(b'[' | b'{' | b'n'), _) => Ok(None),
        (Some(b'"'), _) => match json::string(json) {
            Some(text) => Ok(Some(text)),
            None => refuse(name, "invalid.encoding"),
        },
        // In JSON, `25.0` fills an integer.
        (_, Form::Scalar { is_integer: true }) => {
            Ok(Some(json.strip_suffix(".0").unwrap_or(json).into()))
        }
        _ => Ok(Some(json.into())),
    }
}

fn items(json: &str) -> Option<Vec<&str>> {
    json.starts_with('[').then(|| json::items(json).collect())
}

fn item_form(form: &Form) -> &Form {
    match form {
        Form::List { item, .. } => item,
        _ => &Form::Unknown,
    }
}

/// The pairs of a query string.
pub(super) struct Pairs {
    /// The pairs so far, encoded.
    pub query: String,
    /// The length of the longest value, and where its key is in `query`.
    longest: (usize, Range<usize>),
    depth_limit: usize,
    /// About how many more bytes a URL can hold. It bounds the work for keys that repeat a long start.
    room: usize,
}

impl Pairs {
    pub fn new(depth_limit: usize) -> Self {
        Self {
            query: String::with_capacity(128),
            longest: (0, 0..0),
            depth_limit,
            room: u16::MAX.into(),
        }
    }

    /// The key of the longest value, and that value's length.
    pub fn longest(&self) -> (String, usize) {
        let (length, key) = self.longest.clone();
        let key = percent_decode_str(&self.query[key]).decode_utf8_lossy();
        (key.into(), length)
    }

    /// Adds the input `name`. A `null` is not sent, which the binder reads as it reads `null`.
    pub fn add(
        &mut self,
        name: &str,
        json: &str,
        form: &Form,
        reading: &Reading,
    ) -> Result<(), Refusal> {
        if json == "null" {
            return Ok(());
        }
        match text(name, json, form, reading)? {
            Some(text) => self.push(name, name, &text),
            None => self.add_nested(name, name, json, form, 1),
        }
    }

    fn push(&mut self, name: &str, key: &str, text: &str) -> Result<(), Refusal> {
        let Some(room) = self.room.checked_sub(key.len() + text.len() + 2) else {
            return refuse(name, "invalid.url_length");
        };
        self.room = room;
        if !self.query.is_empty() {
            self.query.push('&');
        }
        let start = self.query.len();
        push_encoded(&mut self.query, key, IN_QUERY);
        if text.len() >= self.longest.0 {
            self.longest = (text.len(), start..self.query.len());
        }
        self.query.push('=');
        push_encoded(&mut self.query, text, IN_QUERY);
        Ok(())
    }

    /// `key` is the value's place as a query string has it, and `name` is the same as a fault has it.
    fn add_nested(
        &mut self,
        name: &str,
        key: &str,
        json: &str,
        form: &Form,
        depth: usize,
    ) -> Result<(), Refusal> {
        if depth > self.depth_limit {
            return Err((
                name.into(),
                Message::new("invalid.depth").with("limit", self.depth_limit),
            ));
        }
        if json.len() > 8 * usize::from(u16::MAX) {
            return refuse(name, "invalid.url_length");
        }
        if let Some(text) = text(name, json, form, &Reading::PLAIN)? {
            return self.push(name, key, &text);
        }
        let known = self.query.len();
        if let Some(items) = items(json) {
            self.add_items(name, key, &items, form, depth)?;
        } else if let Some(members) = Members::of(json) {
            self.add_members(name, key, &members, form, depth)?;
        } else {
            return refuse(name, "invalid.url");
        }
        match form {
            _ if self.query.len() > known => Ok(()),
            // Empty text keeps an empty list from counting as one that was left out.
            Form::List {
                is_empty_if_absent: true,
                ..
            } if json.starts_with('[') => self.push(name, key, ""),
            Form::Object {
                is_empty_if_absent: true,
                ..
            } if depth == 1 => Ok(()),
            _ => refuse(name, "invalid.url"),
        }
    }

    fn add_items(
        &mut self,
        name: &str,
        key: &str,
        items: &[&str],
        form: &Form,
        depth: usize,
    ) -> Result<(), Refusal> {
        // A repeated key is the usual spelling, but it cannot show a blank item, or that one item is a list.
        let is_plain = |item: &&str| {
            let text = json::string(item);
            !item.starts_with(['[', '{']) && !text.is_some_and(|text| text.trim().is_empty())
        };
        let is_repeated = matches!(form, Form::List { .. }) && items.iter().all(is_plain);
        for (index, item) in items.iter().enumerate() {
            let key = if is_repeated {
                key.into()
            } else {
                format!("{key}[{index}]")
            };
            self.add_nested(
                &format!("{name}[{index}]"),
                &key,
                item,
                item_form(form),
                depth + 1,
            )?;
        }
        Ok(())
    }

    fn add_members(
        &mut self,
        name: &str,
        key: &str,
        members: &Members<'_>,
        form: &Form,
        depth: usize,
    ) -> Result<(), Refusal> {
        for (member, value) in &members.0 {
            let mut name = FaultName(name.into());
            name.push_key(member);
            let (field, rest) = match form {
                Form::Object { fields, rest, .. } => {
                    (fields.iter().find(|(field, _)| field == member), &**rest)
                }
                _ => (None, &Form::Unknown),
            };
            if member.is_empty()
                || member.contains(']')
                || !(field.is_some() || keys::is_plain(member))
            {
                return refuse(&name.0, "invalid.url");
            }
            // A field that is left out is read as `null` is, but a map would lose its key.
            if !(field.is_some() && *value == "null") {
                let form = field.map_or(rest, |(_, form)| form);
                self.add_nested(&name.0, &format!("{key}[{member}]"), value, form, depth + 1)?;
            }
        }
        Ok(())
    }
}
