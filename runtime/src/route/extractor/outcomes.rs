//! Runs a route's extractors for one request.

use std::any::Any;
use std::cell::{Cell, RefCell};

use actix_web::Error;
use actix_web::http::StatusCode;
use smallvec::SmallVec;

use super::memory;
use super::plan::{Planned, Use};
use crate::bind::fill_credential;
use crate::error::{ApiError, MOST_FAULTS, Message, PendingFault, challenging};
use crate::request::Node;
use crate::request::credential::{self, Malformed};
use crate::route::call::Call;
use crate::route::handler::{Slots, Stage};

enum Outcome {
    Waiting,
    Value(Box<dyn Any>),
    /// Its only taker has the value.
    Taken,
    /// None of its credentials was sent.
    Anonymous,
    /// Its function gave `None`.
    NotFound,
    /// It has not run, for these faults or for those of another.
    Skipped(Vec<PendingFault>),
}

/// What has become of each of a route's extractors.
#[derive(Default)]
pub(in crate::route) struct Progress {
    outcomes: RefCell<SmallVec<[Outcome; 1]>>,
    /// Some outcome is `Skipped`.
    has_faults: Cell<bool>,
    /// Access could not be settled, so faults are still collected, but no function runs.
    is_barred: Cell<bool>,
}

impl Progress {
    #[inline]
    fn set(&self, place: usize, outcome: Outcome) {
        let mut outcomes = self.outcomes.borrow_mut();
        while outcomes.len() < place {
            outcomes.push(Outcome::Waiting);
        }
        match outcomes.get_mut(place) {
            Some(own) => *own = outcome,
            None => outcomes.push(outcome),
        }
    }

    #[inline]
    fn is(&self, place: usize, test: fn(&Outcome) -> bool) -> bool {
        test(
            self.outcomes
                .borrow()
                .get(place)
                .unwrap_or(&Outcome::Waiting),
        )
    }

    #[inline]
    fn has_skipped(&self, uses: &[Use]) -> bool {
        let is_skipped = |outcome: &Outcome| matches!(outcome, Outcome::Skipped(_));
        self.has_faults.get() && uses.iter().any(|own| self.is(own.extractor, is_skipped))
    }

    #[inline]
    pub fn is_barred(&self) -> bool {
        self.is_barred.get()
    }
}

fn missing_credential() -> ApiError {
    ApiError::of_kind(
        StatusCode::UNAUTHORIZED,
        Message::new("kind.missing_credential"),
    )
}

fn invalid_credential() -> ApiError {
    ApiError::of_kind(
        StatusCode::UNAUTHORIZED,
        Message::new("kind.invalid_credential"),
    )
}

impl Call {
    /// Runs the extractors with credentials, and then the others that are required.
    pub(in crate::route) async fn settle_access(&self) -> Result<(), Error> {
        let (extractors, progress) = (&self.route.extractors, &self.progress);
        for gate in &extractors.gates {
            self.obtain(*gate).await?;
        }
        progress
            .is_barred
            .set(progress.has_skipped(&extractors.gates));
        for required in &extractors.required {
            self.obtain(*required).await?;
            progress
                .is_barred
                .set(progress.is_barred() || progress.has_skipped(&[*required]));
        }
        Ok(())
    }

    /// Runs an extractor unless that has been done, and fails if `wanted` cannot do without a value.
    pub(in crate::route) async fn obtain(&self, wanted: Use) -> Result<(), Error> {
        let extractor = &self.route.extractors.all[wanted.extractor];
        let refuse = |error: Error| challenging(error, &extractor.challenges);
        if self
            .progress
            .is(extractor.place, |own| matches!(own, Outcome::Waiting))
        {
            let mut run = (extractor.spec.handler)(Stage::extracting(self, extractor));
            if let (Some(cloner), true) = (extractor.spec.cloner, self.route.shows_request) {
                run = Box::pin(memory::once(
                    &self.request,
                    (extractor.spec.id, cloner),
                    run,
                ));
            }
            self.record(extractor, run.await).map_err(refuse)?;
        }
        match self.progress.outcomes.borrow().get(extractor.place) {
            Some(Outcome::Anonymous) if !wanted.is_optional => {
                Err(refuse(missing_credential().into()))
            }
            Some(Outcome::NotFound) if !wanted.is_optional => Err(ApiError::nothing_found().into()),
            _ => Ok(()),
        }
    }

    #[inline]
    fn record(
        &self,
        extractor: &Planned,
        result: Result<Option<Box<dyn Any>>, Error>,
    ) -> Result<(), Error> {
        let has_stopped = |own: &Outcome| matches!(own, Outcome::Anonymous | Outcome::Skipped(_));
        let outcome = match result {
            Ok(Some(value)) => {
                check_scopes(extractor, &*value)?;
                Outcome::Value(value)
            }
            Ok(None) if extractor.has_credentials => return Err(invalid_credential().into()),
            Ok(None) => Outcome::NotFound,
            Err(_) if self.progress.is(extractor.place, has_stopped) => return Ok(()),
            Err(error) => return Err(error),
        };
        self.progress.set(extractor.place, outcome);
        Ok(())
    }

    /// The value for one argument, if the extractor has made one.
    #[inline]
    pub(in crate::route) fn take_value(&self, place: usize) -> Option<Box<dyn Any>> {
        let extractor = &self.route.extractors.all[place];
        let mut outcomes = self.progress.outcomes.borrow_mut();
        let outcome = outcomes.get_mut(place)?;
        if let (Outcome::Value(value), 2..) = (&*outcome, extractor.takers) {
            return extractor.spec.cloner?(&**value);
        }
        match std::mem::replace(outcome, Outcome::Taken) {
            Outcome::Value(value) => Some(value),
            other => {
                *outcome = other;
                None
            }
        }
    }

    /// Ends an extractor's handler early. `record` sees why, and drops the error.
    fn stop(&self, extractor: &Planned, outcome: Outcome) -> Error {
        self.progress.set(extractor.place, outcome);
        ApiError::internal("an extractor was stopped").into()
    }

    /// Fills the slots of an extractor's credentials.
    pub(in crate::route) fn read_credentials<'r>(
        &'r self,
        extractor: &Planned,
        slots: &mut Slots<'_, 'r>,
    ) -> Result<(), Error> {
        let (mut is_any_sent, mut is_any_missing) = (false, false);
        let limits = &self.route.read_settings.limits;
        for (slot, binding) in slots.iter_mut().zip(&extractor.plan.bindings) {
            let Some(credential) = binding.argument.credential else {
                continue;
            };
            let sent = credential::read(credential, &self.request, limits, &self.arena)
                .map_err(|Malformed| invalid_credential())?;
            is_any_sent |= sent.is_some();
            if sent.is_none() && !binding.is_optional() {
                is_any_missing = true;
            } else if !fill_credential(binding, sent.unwrap_or(Node::Absent), *slot, &self.arena) {
                return Err(invalid_credential().into());
            }
        }
        match (is_any_sent, is_any_missing) {
            (false, _) => Err(self.stop(extractor, Outcome::Anonymous)),
            (true, true) => Err(missing_credential().into()),
            (true, false) => Ok(()),
        }
    }

    /// Lets an extractor's function run, unless it has faults or lacks a value because another has.
    #[inline]
    pub(in crate::route) fn conclude_extractor(
        &self,
        extractor: &Planned,
        bound: Result<(), ApiError>,
    ) -> Result<(), Error> {
        let faults = match bound {
            Err(error) => error.into_faults()?,
            Ok(()) if self.progress.is_barred() || self.progress.has_skipped(&extractor.uses) => {
                Vec::new()
            }
            Ok(()) => return Ok(()),
        };
        self.progress.has_faults.set(true);
        Err(self.stop(extractor, Outcome::Skipped(faults)))
    }

    /// Lets the method run only if every extractor has. Otherwise their faults join its own.
    #[inline]
    pub(in crate::route) fn conclude_method(
        &self,
        bound: Result<(), ApiError>,
    ) -> Result<(), ApiError> {
        if self.progress.has_faults.get() {
            return self.join_faults(bound);
        }
        bound
    }

    #[cold]
    fn join_faults(&self, bound: Result<(), ApiError>) -> Result<(), ApiError> {
        let mut lists = Vec::new();
        for outcome in self.progress.outcomes.take() {
            if let Outcome::Skipped(faults) = outcome {
                lists.push(faults);
            }
        }
        lists.extend(bound.err().map(ApiError::into_faults).transpose()?);
        let mut all = Vec::new();
        for fault in lists.into_iter().flatten() {
            if all.len() < MOST_FAULTS && !all.contains(&fault) {
                all.push(fault);
            }
        }
        Err(ApiError::from_faults(all))
    }
}

#[inline]
fn check_scopes(extractor: &Planned, value: &dyn Any) -> Result<(), ApiError> {
    for requirement in &extractor.requirements {
        let mut scopes = requirement.scopes.iter();
        if let Some(scope) = scopes.find(|scope| !(requirement.allows)(value, scope)) {
            let message = Message::new("kind.insufficient_scope").with("scope", scope);
            return Err(ApiError::of_kind(StatusCode::FORBIDDEN, message));
        }
    }
    Ok(())
}
