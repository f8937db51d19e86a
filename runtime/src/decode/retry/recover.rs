//! Makes sense of an error from serde: where it was, what to tell, and what to try instead.

use std::ops::ControlFlow;

use super::question::Answer;
use super::scalar::{Form, Scalar, map_with_key_at, walk};
use super::state::{Adjustment, Retry};
use crate::assumptions::{self, Expectation, TypeKey};
use crate::decode::error::{Cause, DecodeError, Refused, Wanted};
use crate::error::{Message, Step};
use crate::request::{Node, Origin};

/// An untagged value is tried with every combination of this many texts as numbers.
const MOST_COMBINED: usize = 5;
/// Of an untagged value, only this many texts that could be numbers are looked at.
const MOST_CANDIDATES: usize = 64;
/// A longer reason is mostly a quotation of the input.
const LONGEST_REASON: usize = 200;

/// One attempt at reading a `target` from a node.
pub(in crate::decode) struct Attempt<'a, 'r> {
    pub retry: &'a Retry<'r>,
    pub node: Node<'r>,
    pub key: &'r str,
    pub origin: Origin,
    pub target: TypeKey,
}

impl<'r> Attempt<'_, 'r> {
    /// Completes the error that the target's `Deserialize` gave, and notes what may help.
    pub fn recover(&self, mut error: DecodeError) -> DecodeError {
        match error.replace_cause(Cause::Final) {
            Cause::Final => error,
            // A function that asks for a string where `null` was sent means to refuse `null`.
            Cause::Absent if self.node.is_null() && self.target.is_with_function() => {
                DecodeError::of("invalid.null")
            }
            Cause::Absent => DecodeError::absent(),
            Cause::MissingField(field) => {
                self.retry
                    .adjust(Adjustment::OfferMissing(self.target, field));
                error.within(Step::Key(field.into()))
            }
            Cause::UnknownField(key) => {
                if let Node::Map(entries) = self.node
                    && entries
                        .iter()
                        .any(|entry| entry.is_foreign && entry.key == key)
                {
                    self.retry.guess([Adjustment::DropKey(key.clone())]);
                }
                error.within(Step::Key(key))
            }
            Cause::Refused(Refused::Probe(description), _) => {
                self.retry
                    .answer(Answer::Taken(Expectation::of(&description), description));
                error
            }
            Cause::Custom(reason) if self.retry.is_asking_for_mismatch(self.target) => {
                self.retry.answer(Answer::Mismatch(reason));
                error
            }
            cause @ (Cause::Refused(..) | Cause::Custom(_))
                if self.is_refusal_of_nothing(&cause) =>
            {
                DecodeError::absent()
            }
            cause @ (Cause::Container | Cause::Unmatched) => {
                error.replace_cause(cause);
                error
            }
            Cause::Refused(refused, wanted) => self.value_was_refused(error, &refused, wanted),
            Cause::Custom(reason) if assumptions::is_untagged_mismatch(&reason) => {
                self.try_another_combination();
                DecodeError::with_cause(Message::new("invalid"), Cause::Unmatched)
            }
            Cause::Custom(reason) if self.retry.is_mismatch(self.target, &reason) => {
                self.try_another_combination();
                let mut error = self.explain(&reason);
                error.replace_cause(Cause::Unmatched);
                error
            }
            Cause::Custom(reason) => {
                if self.retry.is_tagged(self.target) || self.retry.is_untagged(self.target) {
                    self.retry.adjust(Adjustment::AskAboutText);
                }
                self.explain(&reason)
            }
        }
    }

    /// Whether a blank value only has no meaning for the type, and so counts as not sent. If the
    /// user's code has seen it and objects, that stands.
    fn is_refusal_of_nothing(&self, cause: &Cause) -> bool {
        let is_own_words =
            matches!(cause, Cause::Custom(reason) if !self.retry.is_mismatch(self.target, reason));
        match self.node {
            Node::Absent => true,
            _ if self.target.is_with_function() => false,
            Node::Json("null") => !is_own_words,
            // A form sends blank text for each input that was left empty.
            node => node.is_blank(),
        }
    }

    /// Finds the value that was refused, and notes a form that might do.
    fn value_was_refused(
        &self,
        error: DecodeError,
        refused: &Refused,
        wanted: Wanted,
    ) -> DecodeError {
        let is_it = |scalar: &Scalar<'r>| match refused {
            Refused::TextAt(at) => scalar.address() == *at,
            Refused::Number(number) => scalar
                .number()
                .is_some_and(|sent| number.parse() == Ok(sent)),
            _ => false,
        };
        if let (Refused::TextAt(at), Wanted::Value(Expectation::Integer(_) | Expectation::Bool)) =
            (refused, wanted)
            && let Some(map) = map_with_key_at(*at, self.key, self.node, self.retry.context().arena)
        {
            self.retry.guess([Adjustment::TypedKeys(map.into())]);
        }
        let (found, steps) = self.scalars(1, is_it);
        let (Some(&scalar), Some(steps)) = (found.first(), steps) else {
            return error;
        };
        // A number is known only by its value, which is enough if no other has it.
        let is_ambiguous =
            matches!(refused, Refused::Number(_)) && self.scalars(2, is_it).0.len() > 1;
        if !is_ambiguous && let Some(form) = scalar.form_for(wanted) {
            self.retry.guess([self.retry.form_adjustment(scalar, form)]);
        }
        self.lost_plus(scalar.node).unwrap_or(error).at(steps)
    }

    /// The first `most` scalars that are wanted. If there are so many, also the steps to the last.
    fn scalars(
        &self,
        most: usize,
        is_wanted: impl Fn(&Scalar<'r>) -> bool,
    ) -> (Vec<Scalar<'r>>, Option<Vec<Step>>) {
        let mut found = Vec::new();
        let stop = self.walk(&mut |key, node| {
            found.extend(Scalar::new(key, node).filter(&is_wanted));
            found.len() == most
        });
        (found, stop)
    }

    /// The steps to the first value at which `stops` holds.
    fn walk(&self, stops: &mut dyn FnMut(&'r str, Node<'r>) -> bool) -> Option<Vec<Step>> {
        let mut visit = |key, node| {
            if stops(key, node) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        walk(self.key, self.node, self.retry.context().arena, &mut visit).break_value()
    }

    fn lost_plus(&self, refused: Node<'r>) -> Option<DecodeError> {
        DecodeError::lost_plus(refused.plain_text()?, self.node, self.origin)
    }

    /// A type's own words are passed on, unless they may quote what was sent.
    fn explain(&self, reason: &str) -> DecodeError {
        if let Some(error) = self.lost_plus(self.node) {
            return error;
        }
        let mut is_quoted = |_, node: Node<'r>| {
            let text = node.text().unwrap_or_default();
            !text.trim().is_empty() && reason.contains(text.trim())
        };
        if reason.len() > LONGEST_REASON
            || reason.contains(['"', '`'])
            || self.walk(&mut is_quoted).is_some()
        {
            return DecodeError::of("invalid");
        }
        DecodeError::new(Message::new("invalid.reason").with("reason", reason))
    }

    /// An untagged enum does not say what it missed. So its texts that could be numbers are next
    /// offered all as text, and then in each combination of text and number.
    fn try_another_combination(&self) {
        let retry = self.retry;
        let (candidates, _) =
            self.scalars(MOST_CANDIDATES, |scalar| scalar.natural_form().is_some());
        let Some(&first) = candidates.first() else {
            return;
        };
        let tried = retry.combinations_tried(first);
        if tried >= 1 << candidates.len().min(MOST_COMBINED) {
            return;
        }
        retry.forget_forms_of(&candidates);
        let mut adjustments = vec![Adjustment::TriedCombination(first.address(), tried)];
        for (place, scalar) in candidates.iter().enumerate() {
            adjustments.push(match tried.checked_sub(1) {
                // There may be more of them than were looked at.
                None if candidates.len() == MOST_CANDIDATES => {
                    Adjustment::FormUnder(scalar.key.into(), Form::Text)
                }
                None => retry.form_adjustment(*scalar, Form::Text),
                // Each bit of the combination's number says whether one candidate stays text.
                Some(bits) => {
                    let stays_text = (bits >> place) & 1 == 1;
                    let form = scalar.natural_form().filter(|_| !stays_text);
                    Adjustment::FormAt(scalar.address(), form.unwrap_or(Form::Text))
                }
            });
        }
        retry.guess(adjustments);
    }
}
