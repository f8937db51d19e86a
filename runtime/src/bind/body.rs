//! Adds the body to a request's sources, and on the way lets a clean one take the quick path.

use bumpalo::collections::Vec as ArenaVec;

use super::binder::{Binder, Slots};
use super::plan::Binding;
use super::slot::Filled;
use crate::describe::{Asked, Source};
use crate::error::ApiError;
use crate::request::{Body, Content, Encoded, Node, json};

impl<'r> Binder<'r> {
    pub(super) fn add_body(
        &mut self,
        body: &'r Body,
        slots: &mut Slots<'_, 'r>,
    ) -> Result<(), ApiError> {
        if let (Content::Form(bytes, encoding), true) = (&body.content, self.is_head_unlisted) {
            if self
                .read_form_quickly(Encoded::form(bytes, encoding), slots)
                .is_some()
            {
                self.is_body_unlisted = true;
                return Ok(());
            }
            self.start_over(slots)?;
        }
        let (Content::Json(text), true) = (&body.content, self.plan.quick) else {
            return self.sources.add_body(body, &mut |_, _| None);
        };
        let mut waiting = ArenaVec::with_capacity_in(slots.len(), self.sources.arena);
        waiting.extend((0..slots.len()).filter(|index| {
            !slots[*index].is_full() && self.waits_for_body(&self.plan.bindings[*index])
        }));
        let waiting = &waiting[..];
        if self.read_whole(json::trim_start(text), waiting, slots) {
            self.is_body_unlisted = true;
            return Ok(());
        }
        self.read_members(body, waiting, slots)
    }

    /// Whether the body has a say, as no source before it has the argument's name.
    #[inline]
    fn waits_for_body(&self, binding: &'r Binding) -> bool {
        let lacks_name = |source: &Source| self.finder().named_in(binding, *source).is_none();
        binding
            .before_body
            .is_some_and(|count| binding.sources[..count].iter().all(lacks_name))
    }

    /// Whether the argument's value is just what the body holds for it.
    #[inline]
    fn is_from_body_alone(&self, binding: &'r Binding) -> bool {
        let is_object =
            binding.flat || matches!(binding.typed.ask.kind, Asked::Struct(_) | Asked::OpenStruct);
        binding.quick_from_body && !(is_object && self.finder().has_path_fields(binding))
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
        let is_needed = |other: &usize| {
            *other != index && !bindings[*other].optional && !bindings[*other].typed.ask.is_list()
        };
        if waiting.iter().any(is_needed) {
            return None;
        }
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
        let mut takers = ArenaVec::with_capacity_in(waiting.len(), self.sources.arena);
        takers.extend(waiting.iter().copied().filter(|index| {
            bindings[*index].by_name && self.is_from_body_alone(&bindings[*index])
        }));
        let (mut next, mut taken) = (0, 0);
        self.sources.add_body(body, &mut |key, text| {
            // Members mostly come in the order of the arguments.
            let answers = |at: &usize| {
                takers
                    .get(*at)
                    .is_some_and(|index| bindings[*index].answers_to(key))
            };
            let at = Some(next)
                .filter(answers)
                .or_else(|| (0..takers.len()).find(answers))?;
            let slot = &mut slots[takers[at]];
            next = at + 1;
            let length = if slot.is_full() {
                None
            } else {
                slot.quick(text, levels, &[])
            };
            taken += usize::from(length.is_some());
            length
        })?;
        // A name that came twice, in any spelling, is for the general path to judge.
        let entries = self.sources.entries(Source::Body);
        let is_many = |node| matches!(node, Node::Many(_));
        let may_repeat = |binding: &Binding| taken < entries.len() && binding.names.len() > 1;
        let has_repeats = entries.iter().any(|entry| is_many(entry.node));
        for index in takers
            .iter()
            .copied()
            .filter(|index| has_repeats || may_repeat(&bindings[*index]))
        {
            if self
                .finder()
                .named_in(&bindings[index], Source::Body)
                .is_some_and(|found| is_many(found.node))
            {
                slots[index].clear();
            }
        }
        Ok(())
    }
}
