//! Structs and maps.

use std::borrow::Cow;
use std::cell::Cell;

use serde::de::{DeserializeSeed, MapAccess, Visitor};

use super::audit::Audit;
use super::error::{Cause, DecodeError, Refused};
use super::input::{Hint, Input, Place};
use super::key::Key;
use super::lists::clears_list;
use super::retry::{Adjustment, Answer, Form};
use super::shape::{self, Part};
use super::strict::ReadObject;
use super::{field_keys, refusals};
use crate::assumptions::{self, Expectation, TypeKey};
use crate::describe::{Shape, TypeKind};
use crate::error::{Message, Step};
use crate::request::{Entry, Node, Origin, json, keys};

type Entries<'r> = Cow<'r, [Entry<'r>]>;

/// The members of an object. In a form or a multipart body it may be JSON text.
pub(crate) fn entries<'r>(object: &Input<'_, 'r>) -> Result<Entries<'r>, DecodeError> {
    let mut node = match members_beside_text(object.node()) {
        Some(members) => members,
        None => object.single()?,
    };
    let text = match node {
        Node::Text(text) if object.origin() == Origin::Body => Some(text),
        Node::File(upload) => upload.text(),
        _ => None,
    };
    if let Some(text) = text.filter(|text| json::trim_start(text).starts_with('{')) {
        node = object.parse_json(text)?;
    }
    let entries = node.entries(object.arena());
    let mut entries =
        entries.ok_or_else(|| DecodeError::mismatch(node, Message::new("invalid.object")))?;
    if object.context().follows_shape || object.reading().empty_as_null {
        read_empty_as_null(object, &mut entries);
    }
    Ok(entries)
}

/// Applies `empty_as_null`, of the argument that `object` is or of single fields.
fn read_empty_as_null<'r>(object: &Input<'_, 'r>, entries: &mut Entries<'r>) {
    let holds_for_all = object.reading().empty_as_null && object.is_argument();
    for at in 0..entries.len() {
        let Entry {
            key, node, origin, ..
        } = entries[at];
        let null = node.null_if_empty(origin);
        let has_option = || matches!(shape::member(object.shape(), key, entries), Some(Part::Field(field)) if field.reading.empty_as_null);
        if null.is_null() && !node.is_null() && (holds_for_all || has_option()) {
            entries.to_mut()[at].node = null;
        }
    }
}

/// An image button sends the text `go` beside `go.x` and `go.y`, and it is no part of that object.
fn members_beside_text(node: Node<'_>) -> Option<Node<'_>> {
    let (Node::Many(&[members @ Node::Map(entries), other])
    | Node::Many(&[other, members @ Node::Map(entries)])) = node
    else {
        return None;
    };
    let is_text = other
        .text()
        .is_some_and(|text| !json::trim_start(&text).starts_with('{'));
    (is_text && entries.iter().all(|entry| entry.dotted)).then_some(members)
}

/// The members of a struct. A field such as `event.id`, which was sent nested, is put back together.
pub(crate) fn struct_entries<'r>(
    object: &Input<'_, 'r>,
    fields: &[&'static str],
) -> Result<Entries<'r>, DecodeError> {
    let mut entries = entries(object)?;
    // `<items><item>…</item></items>` is not itself an item, but a wrapper around them.
    if let Node::Element(element) = object.node()
        && object.place() == Place::OnlyItem
        && element.wraps_structs(fields)
    {
        return Err(DecodeError::mismatch(
            object.node(),
            Message::new("invalid.object"),
        ));
    }
    if entries.iter().any(field_keys::has_written_key) {
        field_keys::join(&mut entries, fields, object.origin());
    }
    Ok(entries)
}

fn sent_entries<'r>(
    object: &Input<'_, 'r>,
    fields: Option<&[&'static str]>,
) -> Result<Entries<'r>, DecodeError> {
    if matches!(object.node(), Node::Probe) {
        object.retry().answer(Answer::taken_as(Expectation::Object));
    }
    match fields {
        Some(fields) => struct_entries(object, fields),
        None => entries(object),
    }
}

/// The members of an object, as serde reads them.
pub(super) struct Members<'a, 'r> {
    object: Input<'a, 'r>,
    entries: Entries<'r>,
    /// `None` for a map, and for a struct that serde buffers, as under `flatten`.
    fields: Option<&'static [&'static str]>,
    /// The object's shape, once its tag has chosen a variant.
    shape: Shape,
    /// The entries that tell which variant the others belong to.
    tags: Vec<Entry<'r>>,
    next: usize,
    /// The keys are read as a struct's field names, not as a map's keys.
    has_field_names: Cell<bool>,
}

impl<'a, 'r> Members<'a, 'r> {
    /// Reads the object. `fields` are those of a struct that tells them.
    pub fn visit<V: Visitor<'r>>(
        object: Input<'a, 'r>,
        fields: Option<&'static [&'static str]>,
        visitor: V,
    ) -> Result<V::Value, DecodeError> {
        let sent = sent_entries(&object, fields)?;
        let kept_for_audit = object.audit().map(|_| sent.clone());
        let mut members = Self::new(object, fields, sent);
        let outcome = visitor.visit_map(&mut members);
        if let Some(sent) = &kept_for_audit {
            let offered = &members.entries;
            ReadObject {
                object,
                fields,
                sent,
                offered,
            }
            .audit(outcome.is_ok());
        }
        if outcome.is_ok() && object.place() == Place::OnlyItem {
            members.has_a_field()?;
        }
        let is_buffered = fields.is_none()
            && (members.has_field_names.get() || assumptions::is_tag_and_buffer::<V::Value>());
        let is_in_doubt = |entry: &Entry<'r>| {
            field_keys::has_written_key(entry)
                || (matches!(entry.node, Node::Many([Node::Text(_), ..]))
                    && refusals::has_refused_list())
        };
        if is_buffered && members.entries.iter().any(is_in_doubt) {
            object.retry().adjust(Adjustment::Buffers(object.target()));
        }
        if assumptions::is_tag_and_buffer::<V::Value>() {
            object.retry().note_tagged(object.target());
        }
        outcome.map_err(|error| members.failed(error, is_buffered))
    }

    /// For an object that stands in place of a list. Without any field it is no item, but holds the
    /// items under keys that are not indexes, as `lines[new_a].note=x` does.
    fn has_a_field(&self) -> Result<(), DecodeError> {
        let (Some(fields), Some(first)) = (self.fields, self.entries.first()) else {
            return Ok(());
        };
        let is_sent_field =
            |entry: &Entry<'r>| fields.contains(&entry.key) && !matches!(entry.node, Node::Absent);
        if self.entries.iter().any(is_sent_field) || matches!(first.node, Node::Absent) {
            return Ok(());
        }
        Err(DecodeError::of("invalid.index").within(Step::Key(first.key.into())))
    }

    /// Notes what may help an object that has failed as a whole, and not at one member.
    fn failed(&self, mut error: DecodeError, is_buffered: bool) -> DecodeError {
        let retry = self.object.retry();
        match error.cause() {
            Cause::Refused(Refused::Object, _) if self.next == 0 => {
                error.replace_cause(Cause::Container);
            }
            Cause::Refused(Refused::Object | Refused::List, _) if is_buffered => {
                // It may be a flattened map that will not have it.
                if retry.has(&Adjustment::Buffers(self.object.target())) && retry.has_answers() {
                    retry.adjust(Adjustment::PlainKeys(self.object.target()));
                }
                if self.entries.iter().any(field_keys::is_in_doubt) {
                    retry.adjust(Adjustment::Buffers(self.object.target()));
                }
                error.replace_cause(Cause::Unmatched);
            }
            Cause::Custom(_) if is_buffered => retry.adjust(Adjustment::AskAboutText),
            _ => {}
        }
        error
    }

    fn new(
        object: Input<'a, 'r>,
        fields: Option<&'static [&'static str]>,
        entries: Entries<'r>,
    ) -> Self {
        let mut members = Self {
            object,
            entries,
            fields,
            shape: object.shape(),
            tags: Vec::new(),
            next: 0,
            has_field_names: Cell::new(false),
        };
        if object.retry().has(&Adjustment::Buffers(object.target()))
            && fields.is_none()
            && members
                .entries
                .iter()
                .any(|entry| field_keys::is_in_doubt(entry) || field_keys::has_written_key(entry))
        {
            members.entries = field_keys::resolve(&object, &members.entries).into();
        }
        if object.context().follows_shape {
            members.follow_shape();
        }
        if !object.retry().is_first_attempt() {
            members.apply_adjustments();
        }
        members
    }

    fn follow_shape(&mut self) {
        let names = shape::tag_names(self.shape);
        let is_tag = |entry: &&Entry<'r>| names.contains(&entry.key);
        self.tags.extend(self.entries.iter().filter(is_tag));
        self.shape = shape::resolve(self.shape, &self.tags);
        if self.fields.is_none() {
            self.leave_out(Self::is_absent_field);
        }
    }

    /// Whether a blank value counts as not sent for its field. Once serde has buffered it, it is
    /// too late to leave it out.
    fn is_absent_field(&self, entry: &Entry<'r>) -> bool {
        if !entry.node.is_blank() || matches!(entry.node, Node::Probe) {
            return false;
        }
        let Some(Part::Field(field)) = shape::member(self.shape, entry.key, &self.tags) else {
            return false;
        };
        let info = (field.info)();
        match (entry.node, &info.kind) {
            (_, TypeKind::Any) | (Node::Bare(_), TypeKind::Bool) => false,
            (Node::Json("null"), _) => info.option_depth == 0 && field.reading.not_null.is_none(),
            (_, TypeKind::List(_)) if info.option_depth > 0 => {
                !clears_list(&self.object.member(entry))
            }
            (_, TypeKind::Text) => {
                let inside_newtypes = self.object.child(entry.node).for_field(field).shape();
                info.option_depth > 0 && !matches!(inside_newtypes, Shape::Text)
            }
            _ => true,
        }
    }

    fn leave_out(&mut self, is_left_out: fn(&Self, &Entry<'r>) -> bool) {
        if self.entries.iter().any(|entry| is_left_out(self, entry)) {
            let kept = self
                .entries
                .iter()
                .filter(|entry| !is_left_out(self, entry));
            self.entries = kept.copied().collect();
        }
    }

    fn apply_adjustments(&mut self) {
        let (retry, target) = (self.object.retry(), self.object.target());
        let arena = self.object.arena();
        if retry.has(&Adjustment::PlainKeys(target)) && !retry.has(&Adjustment::Buffers(target)) {
            self.entries = keys::unnest(&self.entries, arena).into();
        }
        for at in 0..self.entries.len() {
            let Entry { key, node, .. } = self.entries[at];
            if node.is_nested()
                && retry.ignores_dotted(target, key)
                && let Some((undotted, _)) = node.split_dotted(arena)
            {
                self.entries.to_mut()[at].node = undotted;
            }
        }
        self.leave_out(Self::is_adjusted_away);
        for field in retry.missing_fields(target) {
            let node = match self.fields {
                _ if self.has_field(field) => continue,
                // A buffered field has to be asked whether it is a list, which is then empty.
                None => match retry
                    .answer_for(target, field)
                    .map(|answer| answer.expectation())
                {
                    Some(Some(Expectation::List)) => Node::List(&[]),
                    None if retry.ask_about_member(target, field) => Node::Probe,
                    _ => continue,
                },
                Some(fields) if fields.contains(&field) => Node::Absent,
                // The variants of an enum are one type, but have fields of their own.
                Some(_) => continue,
            };
            let entry = Entry::new(field, node, self.object.origin());
            self.entries.to_mut().push(entry);
        }
    }

    fn is_adjusted_away(&self, entry: &Entry<'r>) -> bool {
        let retry = self.object.retry();
        match entry.node {
            Node::Absent => return true,
            Node::Probe => return false,
            _ => {}
        }
        let is_omitted = entry.node.without_attributes().is_blank()
            && (retry.omits_blank(self.object.target(), entry.key)
                || self.object.member(entry).form() == Some(Form::Omitted));
        is_omitted || (entry.is_foreign && retry.drops_key(entry.key))
    }

    /// Whether it was sent, by its name or an alias.
    fn has_field(&self, name: &'static str) -> bool {
        let names = match shape::member(self.shape, name, &self.tags) {
            Some(Part::Field(field)) => field.names,
            _ => &[],
        };
        let is_it = |entry: &Entry<'r>| entry.key == name || names.contains(&entry.key);
        self.entries.iter().any(is_it)
    }

    /// Notes how the next attempt could offer the member that has just failed as a `value`.
    fn member_failed(&self, error: DecodeError, entry: &Entry<'r>, value: TypeKey) -> DecodeError {
        let (retry, target) = (self.object.retry(), self.object.target());
        let is_struct = self.has_field_names.get();
        match (error.cause(), entry.node) {
            // The struct reads this field itself, and it has no members.
            (Cause::Absent, Node::Probe) => retry.answer(Answer::taken_as(Expectation::String)),
            (Cause::Absent, Node::Absent) => {}
            (Cause::Absent, _) if is_struct => {
                retry.adjust(Adjustment::OmitBlank(target, entry.key.into()));
            }
            (Cause::Absent, _) => retry.adjust(Adjustment::BlankIsAbsent(value)),
            (Cause::Container, node) if is_struct && node.is_nested() => {
                retry.adjust(Adjustment::IgnoreDotted(target, entry.key.into()));
            }
            (Cause::Container | Cause::Unmatched, node) if !is_struct && node.is_nested() => {
                retry.adjust(Adjustment::PlainKeys(target));
            }
            _ => {}
        }
        error.within(Step::Key(entry.key.into()))
    }
}

impl<'r> MapAccess<'r> for Members<'_, 'r> {
    type Error = DecodeError;

    fn next_key_seed<S: DeserializeSeed<'r>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, DecodeError> {
        let Some(entry) = self.entries.get(self.next) else {
            return Ok(None);
        };
        self.next += 1;
        let is_open = self.fields.is_none();
        if is_open && assumptions::is_serde_json_token(entry.key) {
            return Err(DecodeError::of("invalid.reserved").within(Step::Key(entry.key.into())));
        }
        let key = Key::<DecodeError>::new(entry.key)
            .noting_field_names(&self.has_field_names)
            .typed_if(is_open && self.object.retry().has_typed_keys(self.object.key()))
            .escaped_if(is_open && self.object.escapes());
        match seed.deserialize(key) {
            Ok(key) => Ok(Some(key)),
            // The object's own attempt looks at this one, and adds the key.
            Err(error) if matches!(error.cause(), Cause::UnknownField(_)) => Err(error),
            Err(error) => Err(error.within(Step::Key(entry.key.into()))),
        }
    }

    fn next_value_seed<S: DeserializeSeed<'r>>(
        &mut self,
        seed: S,
    ) -> Result<S::Value, DecodeError> {
        let Some(entry) = self.next.checked_sub(1).and_then(|at| self.entries.get(at)) else {
            return Err(DecodeError::absent());
        };
        let target = TypeKey::of::<S::Value>();
        let mut value = self
            .object
            .member(entry)
            .for_part(|| shape::member(self.shape, entry.key, &self.tags));
        if let Some(info) = field_keys::type_waiting_for(&self.object, entry) {
            value = value.with_hint(Hint::Field(info));
        }
        let read = || {
            if !self.has_field_names.get() && !matches!(entry.node, Node::Probe) {
                value = value.absent_if_blank(target);
            }
            value.attempt(|value| seed.deserialize(value))
        };
        Audit::within(self.object.audit(), || Step::Key(entry.key.into()), read)
            .map_err(|error| self.member_failed(error, entry, target))
    }
}
