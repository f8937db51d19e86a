//! One function's part in one request: the steps that its handler takes to have its slots filled.

use super::agreement::{Agreement, BindingRecord};
use super::credentials::read_credentials;
use super::state::CallState;
use crate::bind::{Binder, Binding, Filled, fill_credential};
use crate::error::{ApiError, Faults};
use crate::response::Outbox;
use crate::route::plan::{Function, Role, Route};
use crate::route::spec::{Provided, Slots, Steps, Stop};

pub(super) struct Invocation<'r> {
    call: &'r CallState,
    function: &'r Function,
    /// What each of the function's providers has given.
    provided: Vec<Provided>,
    /// With `Some`, the arguments are bound only to find their faults, and the function is not called.
    faults: Option<Faults>,
}

impl<'r> Invocation<'r> {
    pub fn new(call: &'r CallState, function: &'r Function) -> Self {
        Self {
            call,
            function,
            provided: Vec::with_capacity(function.providers.len()),
            faults: None,
        }
    }

    /// Takes what the next provider has given. Its faults do not end the request, but join the function's.
    pub fn add_provided(&mut self, result: Result<Provided, Stop>) -> Result<(), Stop> {
        match result {
            Ok(value) => self.provided.push(value),
            Err(Stop::Faults(faults)) => {
                self.provided.push(None);
                self.prevent_call(faults);
            }
            Err(failure) => return Err(failure),
        }
        Ok(())
    }

    /// Keeps the function from being called. The function's own faults will be listed after these.
    pub fn prevent_call(&mut self, faults: Faults) {
        self.faults.get_or_insert_default().join(faults);
    }

    /// A new binder for each function that has read the request so far, and how its slots were filled.
    fn earlier_functions(
        &self,
        agreement: &Agreement,
    ) -> Result<Vec<(Binder<'r>, Vec<Filled>)>, ApiError> {
        let call = self.call;
        let rebind = |record: BindingRecord| {
            let plan = call.route().plan_of(record.extractor);
            let plan = plan.ok_or_else(|| ApiError::internal("an extractor ran without a plan"))?;
            let body = call.body.content().filter(|_| record.has_body);
            Ok((call.binder(plan, body), record.filled))
        };
        agreement.records().into_iter().map(rebind).collect()
    }

    /// Compares what this function has got with what the earlier ones have, and records its binding and any disagreement.
    fn compare(
        &self,
        agreement: &Agreement,
        binder: &mut Binder<'r>,
        slots: &Slots<'_, 'r>,
    ) -> Result<(), ApiError> {
        let record = BindingRecord {
            extractor: self.function.role.extractor(),
            has_body: binder.has_body(),
            filled: slots.iter().map(|slot| slot.filled()).collect(),
        };
        let disagreements = binder.disagreements(record.filled.clone())?;
        if !disagreements.is_empty() {
            let route = self.call.route().rust_name();
            tracing::warn!(
                route,
                "a request was refused, because an extractor and another function would get different values for one name; if the name has two meanings, give the method's argument the option `separate`"
            );
        }
        agreement.add(record, disagreements);
        Ok(())
    }

    /// Fails if the function has faults, or if two functions disagree.
    fn allow_call(&mut self) -> Result<(), Stop> {
        match (self.faults.take(), self.function.role) {
            (Some(faults), _) => Err(Stop::Faults(faults)),
            // Signing in goes on after a disagreement, so that its refusal comes first.
            (None, Role::SignIn(_)) => Ok(()),
            (None, _) => self.call.check_agreement(),
        }
    }

    /// The call's agreement, if this function reads a name that another function may read too.
    fn agreement(&self) -> Option<&'r Agreement> {
        self.call
            .agreement
            .as_deref()
            .filter(|_| !self.function.plan.names.is_empty())
    }
}

impl<'r> Steps<'r> for Invocation<'r> {
    fn bind(&mut self, slots: &mut Slots<'_, 'r>) -> Result<(), Stop> {
        if self.function.has_provided_arguments() {
            self.provide(slots)?;
        }
        if !self.function.plan.needs_binder() {
            return self.allow_call();
        }
        let mut binder = self.binder();
        self.fill(&mut binder, slots)?;
        self.finish(&mut binder, slots)
    }

    fn provide(&mut self, slots: &mut Slots<'_, 'r>) -> Result<(), Stop> {
        let (call, bindings) = (self.call, &self.function.plan.bindings);
        read_credentials(self.function, call, |place, sent| {
            fill_credential(&bindings[place], sent, slots[place], &call.arena)
        })
        .map_err(Stop::NotSignedIn)?;
        for &place in &self.function.app_data {
            if !slots[place].provide(None, &call.request) {
                return Err(missing_app_data(call.route(), &bindings[place]).into());
            }
        }
        for ((place, _), value) in self.function.providers.iter().zip(&mut self.provided) {
            slots[*place].provide(value.take(), &call.request);
        }
        Ok(())
    }

    fn binder(&self) -> Binder<'r> {
        let plan = &self.function.plan;
        self.call.binder(plan, self.call.body.for_plan(plan))
    }

    fn fill(&self, binder: &mut Binder<'r>, slots: &mut Slots<'_, 'r>) -> Result<(), ApiError> {
        if let Some(agreement) = self.agreement() {
            binder.follow(self.earlier_functions(agreement)?)?;
        }
        binder.fill(slots)
    }

    fn finish(&mut self, binder: &mut Binder<'r>, slots: &mut Slots<'_, 'r>) -> Result<(), Stop> {
        if let Err(error) = binder.finish(slots) {
            self.prevent_call(error.try_into()?);
        }
        if let Some(agreement) = self.agreement().filter(|_| self.faults.is_none()) {
            self.compare(agreement, binder, slots)?;
        }
        self.allow_call()
    }

    fn outbox(&self) -> Outbox<'r> {
        self.call.outbox()
    }
}

/// The failure for a `web::Data` argument that the app has not added.
fn missing_app_data(route: &Route, binding: &Binding) -> ApiError {
    ApiError::internal(format!(
        "{} or one of its extractors needs a `{}`, which was never added; add it with `Api::data`, or with `Api::app_data` if you have the `Data` already",
        route.rust_name(),
        binding.ty.key.name()
    ))
}
