//! Looks up again what a function was given, once it has been bound, to compare that with another function's.
//!
//! A JSON object may have 200,000 members, so only those that a comparison could need are listed.

use std::collections::HashSet;

use super::general::Filler;
use super::locate::{CheckedField, Locator};
use super::plan::{Name, NameKind, Plan};
use super::shared::{self, Given, Shared};
use super::slot::Filled;
use crate::error::{ApiError, Faults};
use crate::request::{Body, Sources};

/// How a binder finds its values among the request's sources.
pub(super) struct Lookup<'r> {
    pub plan: &'r Plan,
    pub body: Option<&'r Body>,
    pub reserved: &'static [&'static str],
    pub checked: &'r [CheckedField<'r>],
}

pub(crate) struct BoundFunction<'r> {
    lookup: Lookup<'r>,
    sources: Sources<'r>,
    /// How each of its slots was filled.
    filled: &'r [Filled],
    /// The plans of the functions that it may be compared with, and its own.
    plans: &'r [&'r Plan],
    is_head_listed: bool,
    is_body_listed: bool,
}

impl<'r> BoundFunction<'r> {
    pub(super) fn new(
        lookup: Lookup<'r>,
        sources: Sources<'r>,
        filled: &'r [Filled],
        plans: &'r [&'r Plan],
    ) -> Self {
        Self {
            lookup,
            sources,
            filled,
            plans,
            is_head_listed: false,
            is_body_listed: false,
        }
    }

    pub(super) fn plan(&self) -> &'r Plan {
        self.lookup.plan
    }

    /// A fault for each name for which it has another value than one of the `earlier` functions had.
    pub fn disagreements(&mut self, earlier: &mut [Self]) -> Result<Faults, ApiError> {
        let mut faults = Faults::default();
        for function in earlier {
            for shared in Shared::all_of(self.plan(), function.plan()) {
                let (name, earlier_name) = (shared.name, shared.earlier_name);
                let mut before = function.given(earlier_name, name)?;
                let now;
                if shared.is_between_maps() {
                    // A member that both take from the top of the body is the same for both. So it matters
                    // only if one of the two has its key from another place.
                    self.list_body(&before)?;
                    now = self.given(name, earlier_name)?;
                    function.list_body(&now)?;
                    before = function.given(earlier_name, name)?;
                } else {
                    now = self.given(name, earlier_name)?;
                }
                faults.extend(shared.fault(&now, &before, self.sources.arena));
            }
        }
        Ok(faults)
    }

    /// What it was given for `name`, which another function calls `other`.
    pub(super) fn given(
        &mut self,
        name: &'r Name,
        other: &Name,
    ) -> Result<Vec<Given<'r>>, ApiError> {
        let plan = self.plan();
        if !std::mem::replace(&mut self.is_head_listed, true) {
            self.sources.add_path()?;
            if plan.reads_query {
                self.sources.add_query()?;
            }
        }
        let binding = &plan.bindings[name.place];
        let is_in_path = name.kind == NameKind::Argument
            && !binding.may_be_flat()
            && self.locator().is_in_path(binding);
        if !(is_in_path || self.is_body_listed) {
            self.list_body(&[])?;
        }
        let filler = Filler::new(plan, self.locator());
        Ok(shared::given(&filler, name, other, self.filled[name.place]))
    }

    /// Lists the members of the body that any function names, and those with the keys of `also`.
    fn list_body(&mut self, also: &[Given<'r>]) -> Result<(), ApiError> {
        self.is_body_listed = true;
        let also: HashSet<_> = also.iter().map(|given| given.key).collect();
        let plans = self.plans;
        let is_named = |plan: &&Plan, key: &str| {
            plan.bindings
                .iter()
                .any(|binding| binding.is_led_to_by(key))
                || plan.names.iter().any(|name| name.is_led_to_by(key))
        };
        let wanted = |key: &str| also.contains(key) || plans.iter().any(|plan| is_named(plan, key));
        self.lookup
            .body
            .map_or(Ok(()), |body| self.sources.add_body(body, &wanted))
    }

    fn locator(&self) -> Locator<'_, 'r> {
        Locator::new(&self.sources, self.lookup.reserved, self.lookup.checked)
    }
}
