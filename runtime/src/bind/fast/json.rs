//! Adds the body to a request's sources, and on the way lets a clean one take the quick path.

use bumpalo::collections::Vec as ArenaVec;

use crate::bind::binder::{Binder, Slots};
use crate::bind::plan::binding::Binding;
use crate::bind::slot::Filled;
use crate::decode::fast::text::Plain;
use crate::describe::Source;
use crate::error::ApiError;
use crate::request::{Body, Content, Encoded, Node, json};

/// Places among a method's arguments, which it gives in rising order.
#[derive(Clone, Copy)]
struct Places(u64);

impl Places {
    const MOST: usize = 63;

    fn first(count: usize) -> Self {
        Self((1 << count) - 1)
    }

    #[inline]
    fn keep(self, is_kept: impl Fn(usize) -> bool) -> Self {
        Self(self.fold(0, |kept, index| kept | u64::from(is_kept(index)) << index))
    }
}

impl Iterator for Places {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let index = (self.0 != 0).then(|| self.0.trailing_zeros() as usize)?;
        self.0 &= self.0 - 1;
        Some(index)
    }
}

impl<'r> Binder<'r> {
    pub(crate) fn add_body(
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
        let (Content::Json(text), true) = (
            &body.content,
            self.plan.quick && slots.len() <= Places::MOST,
        ) else {
            return self.sources.add_body(body, &mut |_, _| None);
        };
        let waiting = Places::first(slots.len()).keep(|index| {
            !slots[index].is_full() && self.waits_for_body(&self.plan.bindings[index])
        });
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
        let is_object = binding.flat || binding.has_members();
        binding.quick_from_body && !(is_object && self.finder().has_path_fields(binding))
    }

    /// The one argument that a whole body is for: a flat object, or a list.
    #[inline]
    fn taker_of(&self, text: &str, waiting: Places) -> Option<(usize, Filled)> {
        let (bindings, finder) = (&self.plan.bindings, self.finder());
        if text.starts_with('[') {
            return Some((
                waiting
                    .keep(|index| self.plan.sole_body == Some(index))
                    .next()?,
                Filled::Named,
            ));
        }
        // Any other that needs a value has its name in the body, or else the request is faulty.
        let is_needed =
            |binding: &Binding| binding.flat || !(binding.optional || binding.ty.info.is_list());
        let mut needed = waiting.filter(|index| is_needed(&bindings[*index]));
        let (index, None) = (needed.next()?, needed.next()) else {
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
        let is_flat = text.starts_with('{') && object.flat && !object.optional;
        (is_flat && object.sources.iter().all(adds_nothing)).then_some((index, Filled::Flat))
    }

    /// Reads the body straight into its one argument. Any other that waits for it is then absent
    /// from it, as the quick path gives up on their names.
    fn read_whole(&self, text: &'r str, waiting: Places, slots: &mut Slots<'_, 'r>) -> bool {
        let Some((index, filled)) = self.taker_of(text, waiting) else {
            return false;
        };
        let bindings = &self.plan.bindings;
        let others = || waiting.map(|index| &bindings[index]);
        let is_alone = bindings.len() == slots.len()
            && self.reserved.is_empty()
            && others().all(|binding| binding.pinned.is_empty());
        if !(is_alone && self.is_from_body_alone(&bindings[index])) {
            return false;
        }
        let mut watched = ArenaVec::with_capacity_in(4, self.sources.arena);
        for binding in others().filter(|binding| binding.by_name) {
            binding
                .names
                .iter()
                .for_each(|name| watched.push(name.as_str()));
        }
        let slot = &mut slots[index];
        let length = slot.quick(text, self.sources.read_settings.limits.depth, &watched);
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
        waiting: Places,
        slots: &mut Slots<'_, 'r>,
    ) -> Result<(), ApiError> {
        let bindings = &self.plan.bindings;
        let levels = self.sources.read_settings.limits.depth.saturating_sub(1);
        let takers = waiting
            .keep(|index| bindings[index].by_name && self.is_from_body_alone(&bindings[index]));
        let (mut open, mut is_all_taken) = (takers, true);
        self.sources.add_body(body, &mut |key, text| {
            let length = { open }
                .find(|index| bindings[*index].answers_to(key))
                .and_then(|index| {
                    open.0 &= !(1 << index);
                    if text.starts_with("null") && bindings[index].takes_null_as_none() {
                        return slots[index].plain(Plain::Absent).then_some("null".len());
                    }
                    slots[index].quick(text, levels, &[])
                });
            is_all_taken &= length.is_some();
            length
        })?;
        // A name that came twice, in any spelling, is for the general path to judge.
        let entries = self.sources.entries(Source::Body);
        if !is_all_taken
            || entries.len() != takers.count() - open.count()
            || entries
                .iter()
                .any(|entry| matches!(entry.node, Node::Many(_)))
        {
            let is_repeated = |index: &usize| {
                self.finder()
                    .named_in(&bindings[*index], Source::Body)
                    .is_some_and(|found| matches!(found.node, Node::Many(_)))
            };
            takers
                .filter(is_repeated)
                .for_each(|index| slots[index].clear());
        }
        Ok(())
    }
}
