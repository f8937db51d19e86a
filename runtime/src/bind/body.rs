//! Adds the body to a request's sources, and on the way lets clean JSON take the quick path.

use bumpalo::collections::Vec as ArenaVec;

use super::binder::{Binder, Slots};
use super::plan::Binding;
use super::slot::Filled;
use crate::describe::{Asked, Source};
use crate::error::ApiError;
use crate::request::{Body, Content, Node, json};

impl<'r> Binder<'r> {
    pub(super) fn add_body(
        &mut self,
        body: &'r Body,
        slots: &mut Slots<'_, 'r>,
    ) -> Result<(), ApiError> {
        let (Content::Json(text), true) = (&body.content, self.plan.quick) else {
            return self.sources.add_body(body, &mut |_, _| None);
        };
        let waiting =
            (0..slots.len()).filter(|index| self.waits_for_body(&self.plan.bindings[*index]));
        let waiting = ArenaVec::from_iter_in(waiting, self.sources.arena).into_bump_slice();
        if self.read_whole(json::trim_start(text), waiting, slots) {
            self.unlisted = Some(body);
            return Ok(());
        }
        self.read_members(body, waiting, slots)
    }

    /// Whether the body has a say, as no source before it has the argument's name.
    fn waits_for_body(&self, binding: &'r Binding) -> bool {
        let Some(place) = binding
            .sources
            .iter()
            .position(|source| *source == Source::Body)
        else {
            return binding
                .pinned
                .iter()
                .any(|(_, source, _)| *source == Source::Body);
        };
        let has_name = |source: &Source| self.finder().named_in(binding, *source).is_some();
        let is_answered = binding.by_name && binding.sources[..place].iter().any(has_name);
        !is_answered || binding.argument.merge || !binding.pinned.is_empty()
    }

    /// Whether the argument's value is just what the body holds for it.
    fn is_from_body_alone(&self, binding: &'r Binding) -> bool {
        let is_object =
            binding.flat || matches!(binding.typed.ask.kind, Asked::Struct(_) | Asked::OpenStruct);
        binding.quick
            && binding.is_data()
            && binding.pinned.is_empty()
            && !binding.argument.merge
            && !(is_object && self.finder().path_fields(binding).next().is_some())
    }

    /// The one argument that a whole body is for: a flat object, or a list.
    fn taker_of(&self, text: &str, waiting: &[usize]) -> Option<(usize, Filled)> {
        let (bindings, finder) = (&self.plan.bindings, self.finder());
        if text.starts_with('[') {
            return self
                .plan
                .sole_body
                .filter(|index| waiting.contains(index))
                .map(|index| (index, Filled::Named));
        }
        let mut objects = waiting
            .iter()
            .copied()
            .filter(|index| bindings[*index].flat);
        let (index, None) = (objects.next()?, objects.next()) else {
            return None;
        };
        let object = &bindings[index];
        let adds_nothing = |source: &Source| match source {
            Source::Body => true,
            Source::Path | Source::Query if self.sources.entries(*source).is_empty() => true,
            Source::Path => finder.named_in(object, *source).is_none(),
            Source::Query => {
                finder.offered(object, *source).next().is_none()
                    && finder.named_in(object, *source).is_none()
            }
            _ => false,
        };
        (text.starts_with('{') && !object.optional && object.sources.iter().all(adds_nothing))
            .then_some((index, Filled::Flat))
    }

    /// Reads the body straight into its one argument. Any other that waits for it is then absent
    /// from it, as the quick path gives up on their names.
    fn read_whole(&self, text: &'r str, waiting: &[usize], slots: &mut Slots<'_, 'r>) -> bool {
        let bindings = &self.plan.bindings;
        let is_alone = bindings.len() == slots.len()
            && self.reserved.is_empty()
            && waiting
                .iter()
                .all(|index| bindings[*index].pinned.is_empty());
        let taker = self
            .taker_of(text, waiting)
            .filter(|(index, _)| is_alone && self.is_from_body_alone(&bindings[*index]));
        let Some((index, filled)) = taker else {
            return false;
        };
        let named = waiting
            .iter()
            .map(|index| &bindings[*index])
            .filter(|binding| binding.by_name);
        let watched = ArenaVec::from_iter_in(
            named.flat_map(|binding| &binding.names).map(String::as_str),
            self.sources.arena,
        );
        let slot = &mut slots[index];
        let length = slot.quick(text, self.sources.intake.limits.depth, &watched);
        let is_read = length.is_some_and(|length| json::trim_start(&text[length..]).is_empty());
        if is_read {
            *slot.filled() = filled;
        } else {
            slot.clear();
        }
        is_read
    }

    /// Lists the body's members, and reads each named argument as its member is passed.
    fn read_members(
        &mut self,
        body: &'r Body,
        waiting: &[usize],
        slots: &mut Slots<'_, 'r>,
    ) -> Result<(), ApiError> {
        let bindings = &self.plan.bindings;
        let levels = self.sources.intake.limits.depth.saturating_sub(1);
        let takers = waiting
            .iter()
            .copied()
            .filter(|index| bindings[*index].by_name && self.is_from_body_alone(&bindings[*index]));
        let takers = ArenaVec::from_iter_in(takers, self.sources.arena);
        self.sources.add_body(body, &mut |key, text| {
            let slot = &mut slots[*takers
                .iter()
                .find(|index| bindings[**index].answers_to(key))?];
            if slot.is_full() {
                None
            } else {
                slot.quick(text, levels, &[])
            }
        })?;
        // A name that came twice is for the general path to judge.
        let has_repeats = self
            .sources
            .entries(Source::Body)
            .iter()
            .any(|entry| matches!(entry.node, Node::Many(_)));
        for index in takers
            .iter()
            .copied()
            .filter(|index| has_repeats || bindings[*index].names.len() > 1)
        {
            if self
                .finder()
                .named_in(&bindings[index], Source::Body)
                .is_some_and(|found| matches!(found.node, Node::Many(_)))
            {
                slots[index].clear();
            }
        }
        Ok(())
    }
}
