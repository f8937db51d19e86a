//! Makes sense of an error from serde: where it was, what to tell, and what to try instead.
//!
//! serde buffers the values of `flatten`, `tag` and `untagged` before it knows their types, so
//! `page=3` reaches a `u32` as text. The error holds the address of that text, which finds it again.

use std::ops::ControlFlow;

use serde::de::{Deserializer, Visitor};

use crate::decode::convert;
use crate::decode::error::{Clue, Error, Sent, Wanted};
use crate::decode::input::{Hint, Input};
use crate::decode::retry::{Form, Lesson};
use crate::error::Message;
use crate::request::{Node, json};
use crate::rules::Step;

/// Offered for a buffered field that was not sent. Nothing takes it, and the refusal tells the type.
static MARKER: [u8; 1] = [0xff];
/// The node that stands for [`MARKER`].
const PROBE: Node<'static> = Node::Many(&[]);
/// An untagged value is tried with every combination of this many texts as numbers.
const MOST_COMBINED: usize = 5;
const MOST_LOOKED_AT: usize = 64;

/// A scalar, with the key that it or its list is under.
#[derive(Clone, Copy)]
struct Leaf<'r> {
    node: Node<'r>,
    key: &'r str,
}

impl<'r> Leaf<'r> {
    /// The text of a string or a number, which stays at its address through all attempts.
    fn text(&self) -> Option<&'r str> {
        match self.node {
            Node::Json(raw) if json::is_number(raw) => Some(raw),
            node => node.plain_text(),
        }
    }

    fn address(&self) -> Option<usize> {
        self.text().map(|text| text.as_ptr().addr())
    }

    /// Its natural form, if writing that value would give this very text, so that `007` stays text.
    fn evident_form(&self) -> Option<Form> {
        let text = self.text()?;
        let is_plain = || {
            text.parse::<i128>().is_ok_and(|number| {
                number.to_string() == text
                    && i64::try_from(number).is_ok() | u64::try_from(number).is_ok()
            }) || (text.contains('.')
                && text.len() < 18
                && text
                    .parse::<f64>()
                    .is_ok_and(|number| number.to_string() == text))
        };
        self.natural_form()
            .filter(|form| *form == Form::Bool || is_plain())
    }

    /// What the text would be if it had been sent as JSON.
    fn natural_form(&self) -> Option<Form> {
        match self.node {
            Node::Text("true" | "false") => Some(Form::Bool),
            Node::Text(text) => convert::float::<f64>(text).map(|_| Form::Number),
            _ => None,
        }
    }

    fn form_for(&self, wanted: &Wanted) -> Option<Form> {
        let text = self.text()?;
        Some(match wanted {
            Wanted::Described(name) if name == "a string" => Form::Text,
            Wanted::Described(name)
                if name == "a boolean"
                    && (matches!(self.node, Node::Bare(_)) || !self.node.is_blank()) =>
            {
                Form::Bool
            }
            _ if self.node.is_blank() => Form::Omitted,
            Wanted::Variant(variants) => Form::Variant(variants),
            Wanted::Described(name) if name == "a sequence" => Form::List,
            _ if json::trim_start(text).starts_with('{') => Form::Object,
            _ => convert::float::<f64>(text).map(|_| Form::Number)?,
        })
    }
}

impl<'r> Input<'_, 'r> {
    /// The form to offer this buffered value in, if not as it was sent.
    #[inline]
    pub(crate) fn form(&self) -> Option<Form> {
        let leaf = Leaf {
            node: self.node,
            key: self.key,
        };
        let learnt = (!self.attempts.is_first())
            .then(|| self.learnt_form(leaf))
            .flatten();
        learnt.or_else(|| self.is_untagged.then(|| leaf.evident_form())?)
    }

    fn learnt_form(&self, leaf: Leaf<'r>) -> Option<Form> {
        let (text, address) = (leaf.text()?, leaf.address()?);
        let forms = self.attempts.recall(|lesson| match lesson {
            Lesson::At(at, form) if *at == address => Some(*form),
            Lesson::Under(key, form) if key == self.key => Some(*form),
            _ => None,
        });
        forms.into_iter().find(|form| match form {
            Form::List => !self.is_item() && !self.node.is_blank(),
            Form::Number => convert::float::<f64>(text).is_some(),
            Form::Omitted => self.node.is_blank(),
            _ => true,
        })
    }

    /// What to offer for a buffered field that was not sent.
    pub(crate) fn stand_in(&self, field: &'static str) -> Node<'r> {
        if self
            .attempts
            .knows(|lesson| *lesson == Lesson::EmptyList(self.owner, field))
        {
            return Node::List(&[]);
        }
        self.attempts.probed.set(Some((self.owner, field)));
        PROBE
    }

    pub(crate) fn is_absent_or_probe(&self) -> bool {
        matches!(self.node, Node::Absent | Node::Many([]))
    }

    pub(crate) fn visit_absent<V: Visitor<'r>>(self, visitor: V) -> Result<V::Value, Error> {
        match (self.node, self.hint) {
            (Node::Absent, Hint::Known(info)) if info.option_depth > 0 => {
                self.deserialize_unit(visitor)
            }
            (Node::Absent, _) => Err(Error::absent()),
            _ => visitor.visit_borrowed_bytes(&MARKER),
        }
    }

    /// Completes an error that this value's own `Deserialize` gave.
    #[cold]
    pub(crate) fn settle(&self, mut error: Error) -> Error {
        let attempts = self.attempts;
        match error.take_clue() {
            Clue::None => error,
            Clue::Absent => Error::absent(),
            Clue::Object => Error::with_clue(error.into_finding().message, Clue::Object),
            Clue::Missing(field) => {
                attempts.learn(Lesson::Offer(self.owner, field));
                error.within(Step::Key(field.into()))
            }
            Clue::Unknown(key) => {
                if matches!(self.node, Node::Map(entries) if entries.iter().any(|entry| entry.is_foreign && entry.key == key))
                {
                    attempts.guess([Lesson::Drop(key.clone())]);
                }
                error.within(Step::Key(key))
            }
            Clue::Refused(Sent::At(at), wanted) if at == MARKER.as_ptr().addr() => {
                self.probed(&wanted).unwrap_or(error)
            }
            _ if self.node.is_blank() => Error::absent(),
            Clue::Refused(Sent::Object, _) => {
                Error::with_clue(error.into_finding().message, Clue::Object)
            }
            Clue::Refused(sent, wanted) => self.trace(error, &sent, &wanted),
            Clue::Custom(reason) => self.explain(&reason),
        }
    }

    fn probed(&self, wanted: &Wanted) -> Option<Error> {
        let (owner, field) = self.attempts.probed.get()?;
        if matches!(wanted, Wanted::Described(name) if name == "a sequence") {
            self.attempts.learn(Lesson::EmptyList(owner, field));
        }
        Some(Error::of("missing").within(Step::Key(field.into())))
    }

    /// Finds the value that was refused, and notes a form that might do.
    fn trace(&self, mut error: Error, sent: &Sent, wanted: &Wanted) -> Error {
        let is_sent = |leaf: &Leaf<'r>| match sent {
            Sent::At(at) => leaf.address() == Some(*at),
            Sent::Number(number) => leaf
                .text()
                .and_then(convert::float::<f64>)
                .is_some_and(|own| number.parse() == Ok(own)),
            _ => false,
        };
        let mut steps = Vec::new();
        let found = self.leaves(self.node, self.key, &mut steps, &mut |leaf| {
            if is_sent(&leaf) {
                ControlFlow::Break(leaf)
            } else {
                ControlFlow::Continue(())
            }
        });
        let ControlFlow::Break(leaf) = found else {
            return error;
        };
        // A number is known only by its value, which is enough if no other has it.
        let mut alike = 0;
        if matches!(sent, Sent::Number(_)) {
            let _ = self.leaves::<()>(self.node, self.key, &mut Vec::new(), &mut |leaf| {
                alike += usize::from(is_sent(&leaf));
                ControlFlow::Continue(())
            });
        }
        if let (Some(at), Some(form), ..=1) = (leaf.address(), leaf.form_for(wanted), alike) {
            self.attempts.guess([self.lesson(leaf, at, form)]);
        }
        if let Some(plus) = leaf.node.plain_text().and_then(|text| self.lost_plus(text)) {
            error = plus;
        }
        error.finding().steps = steps;
        error
    }

    fn lesson(&self, leaf: Leaf<'r>, at: usize, form: Form) -> Lesson {
        if self.attempts.should_generalise() {
            Lesson::Under(leaf.key.into(), form)
        } else {
            Lesson::At(at, form)
        }
    }

    /// A type's own words are passed on, unless they quote what was sent.
    fn explain(&self, reason: &str) -> Error {
        if reason.starts_with("data did not match any variant") {
            self.try_another_combination();
            return Error::with_clue(Message::new("invalid"), Clue::Object);
        }
        if let Some(plus) = self.node.plain_text().and_then(|text| self.lost_plus(text)) {
            return plus;
        }
        // Parsers quote parts of their input too, and a long reason is mostly input.
        let quotes = |leaf: Leaf<'r>| match leaf.node.text() {
            Some(text) if !text.trim().is_empty() && reason.contains(text.trim()) => {
                ControlFlow::Break(())
            }
            _ => ControlFlow::Continue(()),
        };
        if reason.len() > 200
            || reason.contains(['"', '`'])
            || self
                .leaves(self.node, self.key, &mut Vec::new(), &mut { quotes })
                .is_break()
        {
            return Error::of("invalid");
        }
        Error::new(Message::new("invalid.reason").with("reason", reason))
    }

    /// An untagged enum does not say what it missed: all as text comes next, then each combination.
    fn try_another_combination(&self) {
        let mut candidates = Vec::new();
        let _ = self.leaves::<()>(self.node, self.key, &mut Vec::new(), &mut |leaf| {
            candidates.extend(
                leaf.address()
                    .zip(leaf.natural_form())
                    .map(|(at, form)| (leaf, at, form)),
            );
            if candidates.len() < MOST_LOOKED_AT {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        let Some(&(_, first, _)) = candidates.first() else {
            return;
        };
        let tried = self
            .attempts
            .recall(|lesson| matches!(lesson, Lesson::Tried(at, _) if *at == first).then_some(()))
            .len();
        if tried >= 1 << candidates.len().min(MOST_COMBINED) {
            return;
        }
        let is_candidate = |at: &usize| candidates.iter().any(|(_, own, _)| own == at);
        self.attempts
            .forget(|lesson| matches!(lesson, Lesson::At(at, _) if is_candidate(at)));
        let lessons = candidates
            .iter()
            .enumerate()
            .map(|(place, &(leaf, at, form))| match tried.checked_sub(1) {
                None if candidates.len() == MOST_LOOKED_AT => {
                    Lesson::Under(leaf.key.into(), Form::Text)
                }
                None => self.lesson(leaf, at, Form::Text),
                Some(as_text) => Lesson::At(
                    at,
                    if as_text >> place & 1 == 1 {
                        Form::Text
                    } else {
                        form
                    },
                ),
            });
        let lessons: Vec<_> = lessons.chain([Lesson::Tried(first, tried)]).collect();
        self.attempts.guess(lessons);
    }

    /// Visits the scalars under `node`. If `visit` stops at one, `steps` lead out from it.
    fn leaves<B>(
        &self,
        node: Node<'r>,
        key: &'r str,
        steps: &mut Vec<Step>,
        visit: &mut dyn FnMut(Leaf<'r>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let arena = self.attempts.conditions.arena;
        if let Some(entries) = node.entries(arena) {
            return entries.iter().try_for_each(|entry| {
                self.leaves(entry.node, entry.key, steps, visit)
                    .map_break(|found| (steps.push(Step::Key(entry.key.into())), found).1)
            });
        }
        if matches!(node, Node::Many(_) | Node::List(_))
            || matches!(node, Node::Json(raw) if raw.starts_with('['))
        {
            return crate::decode::lists::nodes(node, None, arena)
                .enumerate()
                .try_for_each(|(index, item)| {
                    self.leaves(item, key, steps, visit)
                        .map_break(|found| (steps.push(Step::Index(index)), found).1)
                });
        }
        visit(Leaf { node, key })
    }
}
