//! Looks up again what a function was given, once it has been bound, to compare that with another function's.
//!
//! A JSON object may have 200,000 members, so only those that a comparison could need are listed.

use std::collections::HashSet;

use super::general::Filler;
use super::locate::{CheckedField, Locator};
use super::plan::{Name, NameKind, Plan};
use super::shared::{self, SentValue, Shared};
use super::slot::Filled;
use crate::error::{ApiError, Faults};
use crate::request::{Body, Node, Sources};

/// How a binder finds its values among the request's sources.
pub(super) struct Lookup<'r> {
    pub plan: &'r Plan,
    pub body: Option<&'r Body>,
    pub reserved: &'static [&'static str],
    pub checked: &'r [CheckedField<'r>],
}

pub(super) struct BoundFunction<'r> {
    lookup: Lookup<'r>,
    sources: Sources<'r>,
    /// How each of its slots was filled.
    filled: Vec<Filled>,
    /// The plans of the functions that it may be compared with, and its own.
    plans: &'r [&'r Plan],
    is_head_listed: bool,
    is_body_listed: bool,
}

impl<'r> BoundFunction<'r> {
    pub(super) fn new(
        lookup: Lookup<'r>,
        sources: Sources<'r>,
        filled: Vec<Filled>,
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
                let (now, before) = if shared.is_between_maps() {
                    self.members_of_both(function, &shared)?
                } else {
                    let now = self.sent_values(shared.name, shared.earlier_name)?;
                    (now, function.sent_values(shared.earlier_name, shared.name)?)
                };
                faults.extend(shared.fault(&now, &before, self.sources.arena));
            }
        }
        Ok(faults)
    }

    /// The members of this function's map and of the `earlier` function's that could differ.
    ///
    /// A member that both take from the top of the body is the same for both. So it matters only if one of the
    /// two has its key from another place.
    fn members_of_both(
        &mut self,
        earlier: &mut Self,
        shared: &Shared<'r>,
    ) -> Result<(Vec<SentValue<'r>>, Vec<SentValue<'r>>), ApiError> {
        let (name, earlier_name) = (shared.name, shared.earlier_name);
        if let (Node::Json(one), Node::Json(other)) =
            (self.object(name)?, earlier.object(earlier_name)?)
            && one == other
        {
            return Ok((Vec::new(), Vec::new()));
        }
        self.list_body(&earlier.sent_values(earlier_name, name)?)?;
        let now = self.sent_values(name, earlier_name)?;
        earlier.list_body(&now)?;
        Ok((now, earlier.sent_values(earlier_name, name)?))
    }

    /// The whole value of the argument that reads `name`.
    fn object(&mut self, name: &Name) -> Result<Node<'r>, ApiError> {
        let filled = self.filled[name.place];
        Ok(self.filler(name)?.offered(name.place, filled).node)
    }

    /// What the function was given for `name`, which another function calls `other`.
    pub(super) fn sent_values(
        &mut self,
        name: &'r Name,
        other: &Name,
    ) -> Result<Vec<SentValue<'r>>, ApiError> {
        let filled = self.filled[name.place];
        Ok(shared::sent_values(
            &self.filler(name)?,
            name,
            other,
            filled,
        ))
    }

    /// The general path, with the sources listed that `name` could come from.
    fn filler(&mut self, name: &Name) -> Result<Filler<'_, 'r>, ApiError> {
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
        Ok(Filler::new(plan, self.locator()))
    }

    /// Lists the members of the body that any function names, and those with the keys of `also`.
    fn list_body(&mut self, also: &[SentValue<'r>]) -> Result<(), ApiError> {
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
