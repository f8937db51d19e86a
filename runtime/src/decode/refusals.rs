//! Notes what the visitors refuse during one attempt, even where serde then drops the error.
//!
//! `swallowed` explains why, and reads the notes.

use std::cell::RefCell;

use super::error::{Refused, Wanted};

/// Bounds the memory that one attempt's refusals take.
const MOST_REFUSALS: usize = 4096;

/// What the visitors have refused during one attempt.
#[derive(Default)]
pub(super) struct Refusals {
    /// The address of each text, and what was wanted in its place.
    pub texts: Vec<(usize, Wanted)>,
    /// How many visitors have refused a probe.
    pub probes: usize,
    /// How the last of those visitors describes what it wants.
    pub description: String,
    has_list: bool,
}

impl Refusals {
    pub fn is_empty(&self) -> bool {
        self.texts.is_empty()
    }
}

thread_local! {
    /// serde makes errors through functions without a receiver, so they can reach no other state.
    static REFUSALS: RefCell<Option<Refusals>> = const { RefCell::new(None) };
}

pub(super) fn note(refused: &Refused, wanted: Wanted) {
    REFUSALS.with_borrow_mut(|refusals| match (refusals, refused) {
        (Some(refusals), Refused::TextAt(address)) if refusals.texts.len() < MOST_REFUSALS => {
            refusals.texts.push((*address, wanted));
        }
        (Some(refusals), Refused::Probe(description)) => {
            refusals.probes += 1;
            refusals.description.clone_from(description);
        }
        (Some(refusals), Refused::List) => refusals.has_list = true,
        _ => {}
    });
}

/// Whether a visitor has refused a list in the current attempt, which may have been a repeated key.
pub(super) fn has_refused_list() -> bool {
    REFUSALS.with_borrow(|refusals| refusals.as_ref().is_some_and(|refusals| refusals.has_list))
}

/// Runs one attempt, and gives its refusals too.
pub(super) fn watch<T>(attempt: impl FnOnce() -> T) -> (T, Refusals) {
    let outer = REFUSALS.replace(Some(Refusals::default()));
    let outcome = attempt();
    (outcome, REFUSALS.replace(outer).unwrap_or_default())
}
