//! A JSON body: whole into its one argument, or member by member into several.

use bumpalo::collections::Vec as ArenaVec;
use serde::de::DeserializeOwned;

use crate::bind::locate::Locator;
use crate::bind::plan::{Binding, Plan};
use crate::bind::slot::{Filled, Slots};
use crate::decode::fast::json::{Limits, read_all};
use crate::describe::Source;
use crate::error::ApiError;
use crate::request::{Sources, json};

/// A set of places among a method's arguments.
#[derive(Clone, Copy, Default)]
pub(in crate::bind) struct Places(u64);

impl Places {
    fn keep(self, is_kept: impl Fn(usize) -> bool) -> Self {
        let mut kept = self;
        for place in self.iter().filter(|place| !is_kept(*place)) {
            kept.remove(place);
        }
        kept
    }

    fn remove(&mut self, place: usize) {
        self.0 &= !(1 << place);
    }

    /// In rising order.
    fn iter(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let place = (self.0 != 0).then(|| self.0.trailing_zeros() as usize)?;
            self.remove(place);
            Some(place)
        })
    }
}

/// The empty slots in which the body has a say, as no source before it has the argument's name.
/// There are none for a method with more arguments than the set can hold.
pub(in crate::bind) fn waiting<'r>(
    plan: &'r Plan,
    locator: &Locator<'_, 'r>,
    slots: &Slots<'_, 'r>,
) -> Places {
    let is_waiting = |binding: &'r Binding| {
        let Some(body) = binding
            .sources
            .iter()
            .position(|source| *source == Source::Body)
        else {
            return binding.fields.pins(Source::Body);
        };
        let is_mixed = binding.argument.merge || !binding.fields.pinned.is_empty();
        let lacks_name = |source: &Source| locator.named_in(binding, *source).is_none();
        is_mixed || !binding.may_be_named() || binding.sources[..body].iter().all(lacks_name)
    };
    if slots.len() >= u64::BITS as usize {
        return Places::default();
    }
    let all = Places((1 << slots.len()) - 1);
    all.keep(|place| !slots[place].is_full() && is_waiting(&plan.bindings[place]))
}

/// Whether the argument's value is just what the body holds for it, and may be read fast.
fn is_from_body_alone<'r>(binding: &'r Binding, locator: &Locator<'_, 'r>) -> bool {
    let is_object = binding.may_be_flat() || binding.has_members();
    binding.may_read_fast()
        && binding.is_from_client()
        && binding.fields.pinned.is_empty()
        && !binding.argument.merge
        && !(is_object && locator.has_path_fields(binding))
}

/// Reads the body straight into its one argument, and returns whether that worked. Any other that
/// waits for the body is then absent from it, as the fast path gives up on their names.
pub(in crate::bind) fn read_whole<'r>(
    plan: &'r Plan,
    locator: &Locator<'_, 'r>,
    text: &'r str,
    waiting: Places,
    slots: &mut Slots<'_, 'r>,
) -> bool {
    let text = json::trim_start(text);
    let target = match text.as_bytes().first() {
        _ if plan.whole_body.is_some() => plan.whole_body.zip(Some(Filled::Named)),
        Some(b'[') => waiting
            .keep(|place| plan.sole_body == Some(place))
            .iter()
            .next()
            .zip(Some(Filled::Named)),
        Some(b'{') => flat_target(plan, locator, waiting).zip(Some(Filled::Flat)),
        _ => None,
    };
    let Some((place, filled)) = target else {
        return false;
    };
    let bindings = || waiting.iter().map(|place| &plan.bindings[place]);
    let needs_listing = (plan.whole_body.is_none()
        && !(plan.commons().is_empty() && locator.offers_keys_as_sent()))
        || bindings().any(|binding| !binding.fields.pinned.is_empty());
    if needs_listing || !is_from_body_alone(&plan.bindings[place], locator) {
        return false;
    }
    let sources = locator.sources();
    let mut stop_keys = ArenaVec::new_in(sources.arena);
    for binding in bindings().filter(|binding| binding.may_be_named()) {
        stop_keys.extend(binding.names.iter().map(String::as_str));
    }
    let slot = &mut slots[place];
    let limits = Limits {
        levels: sources.read_settings.limits.depth,
        stop_keys: &stop_keys,
        is_strict: plan.is_strict,
    };
    let length = slot.read_json_fast(text, limits);
    let is_read = length.is_some_and(|length| json::trim_start(&text[length..]).is_empty());
    if is_read {
        slot.set_filled(filled);
    } else {
        slot.clear();
    }
    is_read
}

/// Reads a text that is all of the value of a plan's only argument.
#[inline]
pub(in crate::bind) fn read_alone<T: DeserializeOwned>(
    plan: &Plan,
    levels: usize,
    text: &str,
) -> Option<T> {
    if !plan.bindings.iter().all(Binding::may_read_fast) {
        return None;
    }
    let limits = Limits {
        levels,
        stop_keys: &[],
        is_strict: plan.is_strict,
    };
    read_all(text, limits)
}

/// The one flat object that a whole JSON object is for, if no other source adds to it.
fn flat_target<'r>(plan: &'r Plan, locator: &Locator<'_, 'r>, waiting: Places) -> Option<usize> {
    // Any other that needs a value has its name in the body, or else the request is faulty.
    let mut needing = waiting.iter().filter(|place| {
        let binding = &plan.bindings[*place];
        binding.may_be_flat() || !(binding.is_optional() || binding.ty.info.is_list())
    });
    let (Some(place), None) = (needing.next(), needing.next()) else {
        return None;
    };
    let object = &plan.bindings[place];
    let adds_nothing = |&source: &Source| match source {
        Source::Body => true,
        Source::Path => locator.named_in(object, source).is_none(),
        Source::Query => {
            locator.offered(object, source).next().is_none()
                && locator.named_in(object, source).is_none()
        }
        _ => false,
    };
    (object.may_be_flat() && !object.is_optional() && object.sources.iter().all(adds_nothing))
        .then_some(place)
}

/// Of `waiting`, the arguments whose value is one member of the body.
pub(in crate::bind) fn member_targets<'r>(
    plan: &'r Plan,
    locator: &Locator<'_, 'r>,
    waiting: Places,
) -> Places {
    waiting.keep(|place| {
        let binding = &plan.bindings[place];
        binding.may_be_named() && is_from_body_alone(binding, locator)
    })
}

/// Lists the body's members, and reads each of `targets` as its member is passed.
pub(in crate::bind) fn read_members<'r>(
    plan: &'r Plan,
    sources: &mut Sources<'r>,
    text: &'r str,
    targets: Places,
    slots: &mut Slots<'_, 'r>,
) -> Result<(), ApiError> {
    let limits = Limits {
        levels: sources.read_settings.limits.depth.saturating_sub(1),
        stop_keys: &[],
        is_strict: plan.is_strict,
    };
    let mut unseen = targets;
    let mut is_name_repeated = false;
    let mut read_member = |key: &str, value| {
        let answers = |place: &usize| plan.bindings[*place].answers_to(key);
        let Some(place) = unseen.iter().find(answers) else {
            is_name_repeated |= targets.iter().any(|place| answers(&place));
            return None;
        };
        unseen.remove(place);
        slots[place].read_json_fast(value, limits)
    };
    let is_clean = sources.add_json(text, &mut read_member, &|key| plan.may_take(key))?;
    // A name that came twice, in any spelling, is for the general path to judge.
    if is_name_repeated || !is_clean {
        for place in targets.iter() {
            slots[place].clear();
        }
    }
    Ok(())
}
