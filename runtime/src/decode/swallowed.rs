//! Finds buffered text that a type has refused without letting the error out.
//!
//! Take `?start=3` for a struct with `#[serde(flatten)] span: Option<Span>`. serde buffers the text
//! `"3"`, `u32` refuses it, and serde turns that error into `None`. So `retry` sees only a success.
//! But the error was made by our own constructor, which has noted it in `refusals`.
//!
//! An untagged enum drops errors too, and rightly so: `007` is a name because it is no number. To tell
//! the two apart, the value is read once more with a probe in the text's place. If a single type
//! refuses the probe and the value still binds, then the text was lost, and it gets another form.
//!
//! JSON is left as serde reads it. The fast path makes serde_json's errors, which leave no note, and
//! the two paths must agree.

use std::ops::ControlFlow;

use super::convert;
use super::input::Input;
use super::refusals::{Refusals, watch};
use super::retry::{Adjustment, Answer, Form, Scalar, walk};
use crate::assumptions::Expectation;
use crate::request::Node;

/// Each key that is probed costs one more reading of the whole value.
const MOST_PROBED_KEYS: usize = 64;

/// For each key that has been probed, whether text that is refused under it is lost.
#[derive(Default)]
pub(super) struct Review<'r>(Vec<(&'r str, bool)>);

type Binds<'f, 'r> = &'f dyn Fn(Input<'_, 'r>) -> bool;

impl<'r> Review<'r> {
    /// Gives the retry a form for each text that a successful attempt at `input` has lost.
    pub fn note_forms(
        &mut self,
        input: Input<'_, 'r>,
        mut refusals: Refusals,
        binds: Binds<'_, 'r>,
    ) {
        refusals.texts.sort_by_key(|(address, _)| *address);
        let retry = input.retry();
        let mut adjustments = Vec::new();
        let _ = walk(
            input.key(),
            input.node(),
            input.arena(),
            &mut |key, node| {
                if !matches!(node, Node::Json(_))
                    && let Some(scalar) = Scalar::new(key, node)
                    && let Some(form) = refusals.form_for(scalar)
                    && self.is_lost(input, scalar, binds)
                {
                    adjustments.push((scalar, form));
                }
                ControlFlow::Continue(())
            },
        );
        for (scalar, form) in adjustments {
            let adjustment = retry.form_adjustment(scalar, form);
            if !retry.has(&adjustment) {
                // The search for an untagged enum's variant may have fixed this value as text.
                if retry.has(&Adjustment::FormAt(scalar.address(), Form::Text)) {
                    retry.forget_forms_of(&[scalar]);
                }
                retry.guess([adjustment]);
            }
        }
    }

    fn is_lost(&mut self, input: Input<'_, 'r>, scalar: Scalar<'r>, binds: Binds<'_, 'r>) -> bool {
        if let Some((_, is_lost)) = self.0.iter().find(|(key, _)| *key == scalar.key) {
            return *is_lost;
        }
        if self.0.len() == MOST_PROBED_KEYS {
            return false;
        }
        let probing = input.retry().probing(scalar);
        let (still_binds, refusals) = watch(|| binds(input.with_retry(&probing)));
        let is_lost = still_binds && refusals.probes == 1;
        self.0.push((scalar.key, is_lost));
        is_lost
    }
}

impl Refusals {
    /// What took the attempt's probe, even if the refusal did not come out. Several visitors are the
    /// variants of an untagged enum, which may want any form.
    pub fn answer(&mut self) -> Option<Answer> {
        let description = match self.probes {
            0 => return None,
            1 => std::mem::take(&mut self.description),
            _ => "any variant".into(),
        };
        Some(Answer::Taken(Expectation::of(&description), description))
    }

    /// The form in which the first visitor that refused `scalar` would take it. `texts` is sorted.
    fn form_for(&self, scalar: Scalar<'_>) -> Option<Form> {
        let first = self
            .texts
            .partition_point(|(address, _)| *address < scalar.address());
        let (_, wanted) = self
            .texts
            .get(first)
            .filter(|(address, _)| *address == scalar.address())?;
        let is_boolean =
            matches!(scalar.node, Node::Bare(_)) || convert::boolean(scalar.text).is_some();
        scalar
            .form_for(*wanted)
            .filter(|form| *form != Form::Bool || is_boolean)
    }
}
