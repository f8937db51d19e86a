//! Finds the keys at the top of the query string and the body that nothing takes on a strict route.
//!
//! The keys inside a value are judged as that value is read, in `decode::strict`.

use super::locate::Locator;
use super::plan::{KnownKey, KnownKeys, Name, NameKind, Plan};
use super::slot::{Filled, Slots};
use crate::decode::shape;
use crate::describe::Source;
use crate::error::{FaultName, MOST_FAULTS, Message, PendingFault, Step};
use crate::request::{CHARSET_FIELD, keys};

const SOURCES: [Source; 2] = [Source::Query, Source::Body];

/// `reserved` are the names that chose the route, if the request came through the service endpoint.
pub(super) fn unknown_keys<'r>(
    plan: &'r Plan,
    known: &KnownKeys,
    locator: &Locator<'_, 'r>,
    reserved: &[&str],
    slots: &Slots<'_, 'r>,
) -> Vec<PendingFault> {
    let sources = locator.sources();
    let read = known
        .of_method
        .iter()
        .filter(|name| is_read(name, plan, locator, slots));
    let mut all: Vec<_> = read.flat_map(KnownKey::all_of).collect();
    all.extend_from_slice(&known.of_extractors);
    // The service endpoint takes the path's variables by their names too.
    let variables = sources.variables().filter(|_| !reserved.is_empty());
    let variables = variables.flat_map(|(name, _)| [name, name.trim_start_matches('_')]);
    for name in variables.chain(reserved.iter().copied()) {
        all.extend(SOURCES.map(|source| KnownKey::scalar(source, name)));
    }
    let has_root = |name: &Name| {
        name.spellings
            .iter()
            .any(|spelling| sources.root(spelling).is_some())
    };
    let is_body_taken =
        known.takes_raw_body || plan.whole_body.is_some() || known.of_method.iter().any(has_root);
    let judged = SOURCES
        .into_iter()
        .filter(|source| !(is_body_taken && *source == Source::Body));
    let written = judged.flat_map(|source| {
        let entries = sources.entries(source).iter();
        let written =
            entries.flat_map(|entry| keys::unnest(std::slice::from_ref(entry), sources.arena));
        written.map(move |entry| (source, entry.key))
    });
    let is_charset =
        |source, key| key == CHARSET_FIELD && !(source == Source::Body && sources.body_is_json());
    written
        .filter(|&(source, key)| {
            !(is_charset(source, key) || all.iter().any(|known| known.takes(source, key)))
        })
        .map(|(source, key)| {
            PendingFault::new(
                source,
                FaultName::of(&[Step::Key(key.into())]),
                Message::new("unknown_field"),
            )
        })
        .take(MOST_FAULTS)
        .collect()
}

/// Whether this request has been read for `name`. An object under its own name takes no flat keys.
fn is_read<'r>(
    name: &Name,
    plan: &'r Plan,
    locator: &Locator<'_, 'r>,
    slots: &Slots<'_, 'r>,
) -> bool {
    let binding = &plan.bindings[name.place];
    // Common parameters have no slot, and are always flat.
    let is_flat = slots
        .get(name.place)
        .is_none_or(|slot| slot.filled() == Filled::Flat);
    match name.kind {
        NameKind::Argument => true,
        _ if name.field.is_some_and(|field| field.source.is_some()) => true,
        NameKind::AnyKey => is_flat || !binding.may_be_named(),
        NameKind::Field => is_flat || locator.named(binding).is_none(),
        NameKind::PossibleField => {
            let sent = SOURCES
                .map(|source| locator.sources().entries(source))
                .concat();
            is_flat && shape::may_take(binding.ty.shape, &name.spellings[0], &sent)
        }
    }
}
