//! What a generated handler calls, whether it is a method's or an extractor's.
//!
//! All that has to be waited for is done before a handler starts. The handler makes a slot for each
//! argument, has the slots filled, runs the rules, and calls the app's function with the values.

use std::sync::Arc;

use actix_web::Error;
use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;
use futures_util::future::LocalBoxFuture;

use super::call::Call;
use super::extractor::{NotSignedIn, read_credentials};
use super::function::{Function, Provider, Role, Value};
use crate::bind::{AnySlot, Binder, fill_credential};
use crate::error::{ApiError, Faults};
use crate::response::Outbox;

pub(super) type Look<'l> = &'l dyn for<'r> Fn(usize, &mut dyn AnySlot<'r>, &'r Bump);
type Slots<'s, 'r> = [&'s mut dyn AnySlot<'r>];

pub(super) type Started<'r> = Result<Running<'r>, Stop>;
pub(super) type MethodHandler<C> = for<'r> fn(&'r Arc<C>, Start<'_, 'r>) -> Started<'r>;
pub(super) type ExtractorHandler = for<'r> fn(Start<'_, 'r>) -> Started<'r>;

/// A generated handler.
pub(crate) trait Handler: Send + Sync {
    fn start<'r>(&'r self, start: Start<'_, 'r>) -> Started<'r>;
}

impl<C: Send + Sync> Handler for (Arc<C>, MethodHandler<C>) {
    fn start<'r>(&'r self, start: Start<'_, 'r>) -> Started<'r> {
        self.1(&self.0, start)
    }
}

impl Handler for ExtractorHandler {
    fn start<'r>(&'r self, start: Start<'_, 'r>) -> Started<'r> {
        self(start)
    }
}

/// The app's function, once it has been called. A method gives no value, but fills its outbox.
pub enum Running<'r> {
    /// It is not async.
    Done(Value),
    /// It is async.
    Pending(LocalBoxFuture<'r, Result<Value, Stop>>),
}

/// Why a function was not called, or has failed.
pub enum Stop {
    /// It has failed, or a step before it has.
    Failed(Box<Error>),
    /// It was not called, because of these faults or because of another function's.
    Faults(Box<Faults>),
    /// It was not called, because a credential is missing or malformed.
    NotSignedIn(NotSignedIn),
    /// Its handler was started only to show its slots.
    Inspected,
}

impl From<Error> for Stop {
    #[cold]
    fn from(error: Error) -> Self {
        Self::Failed(Box::new(error))
    }
}

impl From<ApiError> for Stop {
    #[cold]
    fn from(error: ApiError) -> Self {
        Error::from(error).into()
    }
}

impl From<Stop> for Error {
    #[cold]
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Failed(error) => *error,
            Stop::Faults(faults) => ApiError::from(*faults).into(),
            Stop::NotSignedIn(reason) => ApiError::from(reason).into(),
            Stop::Inspected => ApiError::internal("a method was not started").into(),
        }
    }
}

/// What a handler is started for.
pub enum Start<'s, 'r> {
    /// A request.
    Invoke(&'s mut Invocation<'r>),
    /// At mount, to show each of its slots.
    Inspect(&'s (Look<'s>, &'r Bump)),
}

impl<'s, 'r> Start<'s, 'r> {
    /// Fills every slot of a function whose arguments have no `#[rule]`, and lets it be called. A
    /// handler with rules takes the same steps itself, and runs its rules before the last.
    ///
    /// # Errors
    /// Those of each step.
    pub fn bind(self, slots: &mut Slots<'_, 'r>) -> Result<&'s mut Invocation<'r>, Stop> {
        let invocation = self.begin(slots)?;
        if invocation.function.plan.is_idle {
            invocation.permit_call()?;
        } else {
            let mut binder = invocation.binder();
            invocation.fill(&mut binder, slots)?;
            invocation.finish(&mut binder, slots)?;
        }
        Ok(invocation)
    }

    /// Fills the slots of the arguments that are not bound by name.
    ///
    /// # Errors
    /// A credential that is missing or malformed, app data that is missing, or the end of an inspection.
    #[inline]
    pub fn begin(self, slots: &mut Slots<'_, 'r>) -> Result<&'s mut Invocation<'r>, Stop> {
        match self {
            Self::Invoke(invocation) => {
                let function = invocation.function;
                if !(function.providers.is_empty() && function.credentials.is_empty()) {
                    invocation.hand_over(slots)?;
                }
                Ok(invocation)
            }
            Self::Inspect((look, arena)) => {
                for (place, slot) in slots.iter_mut().enumerate() {
                    look(place, *slot, arena);
                }
                Err(Stop::Inspected)
            }
        }
    }
}

/// One function's part in one request.
pub struct Invocation<'r> {
    call: &'r Call,
    function: &'r Function,
    /// One for each of the function's providers, other than `AppData` and `SignedIn`.
    provided: ArenaVec<'r, Value>,
    /// With `Some`, the arguments are bound only to find their faults, and the function is not called.
    faults: Option<Box<Faults>>,
}

impl<'r> Invocation<'r> {
    #[inline]
    pub(super) fn new(call: &'r Call, function: &'r Function) -> Self {
        Self {
            call,
            function,
            provided: ArenaVec::new_in(call.arena()),
            faults: None,
        }
    }

    #[inline]
    pub(super) fn function(&self) -> &'r Function {
        self.function
    }

    /// Takes what the next provider has given.
    #[inline]
    pub(super) fn provide(&mut self, result: Result<Value, Stop>) -> Result<(), Stop> {
        match result {
            Ok(value) => self.provided.push(value),
            Err(Stop::Faults(faults)) => {
                self.provided.push(None);
                self.withhold(*faults);
            }
            Err(failure) => return Err(failure),
        }
        Ok(())
    }

    /// Keeps the function from being called, as a requirement has faults. Only the method repeats them.
    #[cold]
    pub(super) fn withhold_for(&mut self, unmet: &Faults) {
        let faults = (self.function.role == Role::Method).then(|| unmet.clone());
        self.withhold(faults.unwrap_or_default());
    }

    /// Keeps the function from being called. Its own faults will follow these.
    fn withhold(&mut self, faults: Faults) {
        self.faults.get_or_insert_default().join(faults);
    }

    fn hand_over(&mut self, slots: &mut Slots<'_, 'r>) -> Result<(), Stop> {
        let (call, bindings) = (self.call, &self.function.plan.bindings);
        read_credentials(self.function, call, |place, sent| {
            fill_credential(&bindings[place], sent, slots[place], call.arena())
        })
        .map_err(Stop::NotSignedIn)?;
        let mut provided = self.provided.iter_mut();
        for (place, provider) in &self.function.providers {
            let value = match provider {
                Provider::AppData => None,
                Provider::SignedIn(wanted) => {
                    let extractor = &call.route().extractors.all[wanted.extractor];
                    let known = call.outcomes().recall(extractor, wanted);
                    known.ok_or_else(|| ApiError::internal("nobody was signed in"))??
                }
                _ => provided.next().and_then(Option::take),
            };
            let is_filled = slots[*place].provide(value, call.request());
            if !is_filled && matches!(provider, Provider::AppData) {
                return Err(call.route().lacks(&bindings[*place]).into());
            }
        }
        Ok(())
    }

    /// A binder for the arguments that the client sends.
    #[inline]
    #[must_use]
    pub fn binder(&self) -> Binder<'r> {
        let plan = &self.function.plan;
        self.call.binder(plan, self.call.body().for_plan(plan))
    }

    /// Fills the slots of those arguments, and notes why not for any that stays empty.
    ///
    /// # Errors
    /// A request that is malformed as a whole, or past a limit.
    #[inline]
    pub fn fill(&self, binder: &mut Binder<'r>, slots: &mut Slots<'_, 'r>) -> Result<(), ApiError> {
        if let Some(readers) = self.call.readers()
            && !self.function.plan.names.is_empty()
        {
            readers.lead(self.function, binder, self.call)?;
        }
        binder.fill(slots)
    }

    /// Ends the binding, and lets the function be called.
    ///
    /// # Errors
    /// Its faults, after those of its extractors.
    #[inline]
    pub fn finish(
        &mut self,
        binder: &mut Binder<'r>,
        slots: &mut Slots<'_, 'r>,
    ) -> Result<(), Stop> {
        if let Err(error) = binder.finish(slots) {
            self.withhold(error.try_into()?);
        }
        let (call, function) = (self.call, self.function);
        if call.route().compares_names && self.faults.is_none() && !function.plan.names.is_empty() {
            let filled = slots.iter().map(|slot| slot.filled()).collect();
            call.readers_to_add_to()
                .add(function, binder, filled, call)?;
        }
        self.permit_call()
    }

    #[inline]
    fn permit_call(&mut self) -> Result<(), Stop> {
        match (self.faults.take(), self.function.role) {
            (Some(faults), _) => Err(Stop::Faults(faults)),
            // Signing in goes on after a disagreement, so that its refusal comes first.
            (None, Role::SignIn(_)) => Ok(()),
            (None, _) => self.call.check_agreement(),
        }
    }

    /// Where the method's response goes.
    #[inline]
    #[must_use]
    pub fn outbox(&self) -> Outbox<'r> {
        self.call.outbox()
    }
}
