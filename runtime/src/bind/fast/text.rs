//! Lets a clean path, query or form take the quick path: each value goes straight to its slot as
//! it is passed, and no list of them is made.

use crate::bind::binder::{Binder, Slots};
use crate::bind::plan::Plan;
use crate::bind::plan::binding::Binding;
use crate::bind::slot::Filled;
use crate::decode::fast::text::Plain;
use crate::describe::{Source, TypeKind};
use crate::request::{Encoded, is_plain_key, plain_variable};

/// Who takes the names of one source.
pub(crate) struct Takers {
    /// Each name that an argument answers to, with that argument's place.
    names: Vec<(String, usize)>,
    /// The objects that may want any other name.
    objects: Vec<usize>,
    /// The only one of them, if it is a plain struct and no field has an argument's name.
    only_struct: Option<usize>,
}

impl Takers {
    /// For the path, the query and the body. `None` if a value may go to more than one place.
    pub fn of(bindings: &[Binding], precedence: &[Source]) -> Option<[Self; 3]> {
        const USUAL: [Source; 3] = [Source::Path, Source::Query, Source::Body];
        let is_simple = |binding: &Binding| {
            binding.sources.is_empty()
                || (binding.is_data()
                    && binding.pinned.is_empty()
                    && !binding.argument.merge
                    && binding.names.iter().all(|name| is_plain_key(name)))
        };
        let all = USUAL.map(|source| {
            let readers = || {
                bindings
                    .iter()
                    .enumerate()
                    .filter(|(_, binding)| binding.sources.contains(&source))
            };
            let named = readers().filter(|(_, binding)| binding.by_name);
            let names: Vec<_> = named
                .flat_map(|(index, binding)| {
                    binding.names.iter().map(move |name| (name.clone(), index))
                })
                .collect();
            let objects: Vec<_> = readers()
                .filter(|(_, binding)| {
                    binding.flat || (source == Source::Path && binding.has_members())
                })
                .map(|(index, _)| index)
                .collect();
            let is_plain = |object: &Binding| {
                let is_apart = names
                    .iter()
                    .all(|(name, _)| !object.fields.contains(&name.as_str()));
                is_apart
                    && object.quick
                    && !object.optional
                    && matches!(object.ty.info.kind, TypeKind::Struct(_))
            };
            let only_struct = objects
                .first()
                .copied()
                .filter(|index| objects.len() == 1 && is_plain(&bindings[*index]));
            Self {
                names,
                objects,
                only_struct,
            }
        });
        let is_shared = |takers: &Self| {
            takers.names.iter().enumerate().any(|(at, (name, _))| {
                takers.names[..at]
                    .iter()
                    .any(|(earlier, _)| earlier == name)
            })
        };
        (precedence == USUAL && bindings.iter().all(is_simple) && !all.iter().any(is_shared))
            .then_some(all)
    }

    /// Gives each value to the argument of its name. `None` at anything that is not clean.
    #[inline(always)]
    fn hand_out<'r>(
        &self,
        pairs: impl Iterator<Item = Option<(&'r str, &'r str)>>,
        plan: &Plan,
        slots: &mut Slots<'_, 'r>,
    ) -> Option<()> {
        for pair in pairs {
            let (key, text) = pair?;
            let is_read = match self.names.iter().find(|(name, _)| name == key) {
                Some((_, index)) => {
                    plan.bindings[*index].quick && slots[*index].plain(Plain::Text(text))
                }
                None => self.objects.is_empty() && is_plain_key(key),
            };
            is_read.then_some(())?;
        }
        Some(())
    }
}

impl<'r> Binder<'r> {
    /// Reads the path and the query. If that succeeds, no other argument has a value in them.
    #[inline]
    pub(crate) fn read_head_quickly(
        &self,
        has_body: bool,
        slots: &mut Slots<'_, 'r>,
    ) -> Option<()> {
        let [path, query, _] =
            self.plan.takers.as_ref().filter(|_| {
                self.reserved.is_empty() && self.sources.read_settings.tail.is_none()
            })?;
        let variables = self.sources.request.match_info().iter();
        path.hand_out(
            variables.map(|(name, value)| Some((name, plain_variable(value)?))),
            self.plan,
            slots,
        )?;
        let Some(text) = self
            .sources
            .request
            .uri()
            .query()
            .filter(|_| self.plan.reads_query)
        else {
            return Some(());
        };
        // With a body, an object's fields may be spread over both.
        self.read_pairs(
            query,
            Encoded::query(text),
            !has_body && !query.objects.is_empty(),
            slots,
        )
    }

    /// Reads a form, after the head. If that succeeds, no other argument has a value in it.
    #[inline]
    pub(crate) fn read_form_quickly(
        &self,
        form: Encoded<'r>,
        slots: &mut Slots<'_, 'r>,
    ) -> Option<()> {
        let [_, _, body] = self.plan.takers.as_ref()?;
        self.read_pairs(body, form, !body.objects.is_empty(), slots)
    }

    #[inline(always)]
    fn read_pairs(
        &self,
        takers: &'r Takers,
        encoded: Encoded<'r>,
        is_for_object: bool,
        slots: &mut Slots<'_, 'r>,
    ) -> Option<()> {
        let pairs =
            encoded.plain_pairs(self.sources.arena, self.sources.read_settings.limits.fields)?;
        if !is_for_object {
            return takers.hand_out(pairs, self.plan, slots);
        }
        let slot = &mut slots[takers.only_struct?];
        slot.plain(Plain::Fields(&mut { pairs }, &takers.names))
            .then(|| *slot.filled() = Filled::Flat)
    }
}
