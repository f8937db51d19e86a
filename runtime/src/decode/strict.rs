//! What the audit looks for: JSON of the wrong type, unknown keys, and values that are absent.

use std::collections::HashSet;

use super::audit::Audit;
use super::input::Input;
use super::{convert, shape};
use crate::error::{Finding, Message, Step};
use crate::request::{Entry, Node, Origin, json, keys};

/// The type that a JSON value has to have.
#[derive(Clone, Copy)]
pub(super) enum JsonType {
    Integer,
    Number,
    Boolean,
    String,
    Array,
    Object,
}

impl<'r> Input<'_, 'r> {
    pub(super) fn is_strict(&self) -> bool {
        self.audit().is_some_and(|audit| audit.is_strict)
    }

    /// Removes the faults that reading has noted so far.
    pub(crate) fn take_audited(&self) -> Vec<Finding> {
        self.audit().map(Audit::take).unwrap_or_default()
    }

    fn note(&self, step: Option<Step>, message: Message) {
        if let Some(audit) = self.audit() {
            audit.note(step, message);
        }
    }

    /// The value's text, if it is JSON on a strict route. Any other text has no types.
    fn strict_json(&self) -> Option<&'r str> {
        match self.is_strict().then(|| self.node().single())?? {
            Node::Json(raw) => Some(raw),
            _ => None,
        }
    }

    /// Notes a value that has been converted to `wanted` from another type of JSON.
    pub(super) fn expect_json(&self, wanted: JsonType) {
        let Some(raw) = self.strict_json() else {
            return;
        };
        let (fits, key) = match wanted {
            JsonType::Integer => (json::is_number(raw), "invalid.integer"),
            JsonType::Number => (json::is_number(raw), "invalid.number"),
            JsonType::Boolean => (matches!(raw, "true" | "false"), "invalid.boolean"),
            JsonType::String => (raw.starts_with('"'), "invalid.text"),
            JsonType::Array => (raw.starts_with('['), "invalid.list"),
            JsonType::Object => (raw.starts_with('{'), "invalid.object"),
        };
        if !fits {
            self.note(None, Message::new(key));
        }
    }

    /// Notes a value for a `parse` function that is no string, as the OpenAPI document shows a string.
    pub(crate) fn expect_string(&self) {
        self.expect_json(JsonType::String);
    }

    /// Notes one value in place of a list. With `split`, a string is the way to send a list.
    pub(crate) fn expect_list(&self) {
        if self.reading().split.is_none() || self.is_item() {
            self.expect_json(JsonType::Array);
        }
    }

    /// Notes JSON that names a variant in another way than serde spells it.
    pub(super) fn expect_variant(&self, sent: &str, variants: &[&'static str]) {
        let is_member_of_json =
            self.is_strict() && self.context().body_is_json && self.origin() == Origin::Body;
        let raw = self.strict_json();
        let is_respelled = convert::variant_name(variants, sent).is_some_and(|name| name != sent);
        if (is_respelled && (raw.is_some() || is_member_of_json))
            || raw.is_some_and(json::is_number)
        {
            self.note(None, convert::variant_message(variants));
        }
    }

    /// Why a strict route does not take this blank JSON value for one that was left out.
    pub(crate) fn refusal_of_blank(&self) -> Option<Message> {
        // `empty_as_null` makes `null` of a form's text too.
        let is_from_json = self.context().body_is_json && self.origin() == Origin::Body;
        let raw = self
            .strict_json()
            .filter(|_| is_from_json && self.node().is_blank())?;
        Some(Message::new(if raw == "null" {
            "invalid.null"
        } else {
            "invalid"
        }))
    }
}

/// An object that has been read.
pub(super) struct ReadObject<'o, 'a, 'r> {
    pub object: Input<'a, 'r>,
    /// The fields of a struct that tells them.
    pub fields: Option<&'static [&'static str]>,
    pub sent: &'o [Entry<'r>],
    /// The members as the type got them: without blank values that count as absent, and with absent lists.
    pub offered: &'o [Entry<'r>],
}

impl ReadObject<'_, '_, '_> {
    pub fn audit(&self, has_bound: bool) {
        self.find_required_fields();
        if self.object.is_strict() {
            self.find_unknown_keys();
            self.find_absent_lists();
            // Otherwise the value may be missing, which says more.
            if has_bound {
                self.find_omitted_blanks();
            }
        }
    }

    fn note(&self, key: &str, message: Message) {
        self.object.note(Some(Step::Key(key.into())), message);
    }

    fn sent_under(&self, is_its_key: impl Fn(&str) -> bool) -> Option<Node<'_>> {
        Some(self.sent.iter().find(|entry| is_its_key(entry.key))?.node)
    }

    fn find_required_fields(&self) {
        for field in shape::present_fields(self.object.shape(), self.sent) {
            let Some(wording) = field.reading.required else {
                continue;
            };
            let sent = self.sent_under(|key| field.names.contains(&key));
            if sent.is_none_or(|node| node.is_null() && (field.info)().option_depth == 0) {
                self.object.note(
                    Some(Step::Field(field.names)),
                    Message::worded("missing", wording),
                );
            }
        }
    }

    fn find_unknown_keys(&self) {
        // The keys of a flat object may be meant for another argument, so the binder judges them.
        if self.object.is_argument()
            && self.object.key().is_empty()
            && matches!(self.object.node(), Node::Map(_))
        {
            return;
        }
        for entry in self.offered.iter().filter(|entry| !entry.is_foreign) {
            let is_known = match self.fields {
                Some(fields) => fields.contains(&entry.key),
                None => shape::may_take(self.object.shape(), entry.key, self.sent),
            };
            if !is_known {
                self.note(entry.key, Message::new("unknown_field"));
            }
        }
        let (retry, arena) = (self.object.retry(), self.object.arena());
        for entry in self
            .sent
            .iter()
            .filter(|entry| retry.ignores_dotted(self.object.target(), entry.key))
        {
            let dotted = entry
                .node
                .split_dotted(arena)
                .map(|(_, node)| Entry { node, ..*entry });
            for written in keys::unnest(dotted.as_slice(), arena) {
                self.note(written.key, Message::new("unknown_field"));
            }
        }
    }

    fn find_absent_lists(&self) {
        let is_stand_in = |entry: &&Entry<'_>| matches!(entry.node, Node::Absent | Node::List([]));
        for entry in self.offered.iter().filter(is_stand_in) {
            // `tags=` is how a form sends an empty list.
            let sent = self.sent_under(|key| key == entry.key);
            if sent.is_none_or(|node| matches!(node, Node::Json(_))) {
                self.note(entry.key, Message::new("missing"));
            }
        }
    }

    fn find_omitted_blanks(&self) {
        let blanks = self
            .sent
            .iter()
            .filter(|entry| !self.object.retry().drops_key(entry.key));
        let blanks = blanks
            .filter_map(|entry| Some((entry.key, self.object.member(entry).refusal_of_blank()?)));
        let offered: HashSet<_> = self.offered.iter().map(|entry| entry.key).collect();
        for (key, refusal) in blanks.filter(|(key, _)| !offered.contains(key)) {
            self.note(key, refusal);
        }
    }
}
