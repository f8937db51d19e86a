//! What a generated handler calls, whether it is a method's or an extractor's.
//!
//! All that has to be waited for is done before a handler starts. The handler makes a slot for each
//! argument, has the slots filled, runs the rules, and calls the app's function with the values.

use std::any::Any;
use std::sync::Arc;

use actix_web::{Error, HttpRequest};
use bumpalo::Bump;
use futures_util::future::LocalBoxFuture;
use smallvec::SmallVec;

use super::call::Call;
use super::extractor::invalid_credential;
use super::function::Function;
use crate::bind::{AnySlot, Binder, fill_credential};
use crate::error::{ApiError, Faults};
use crate::request::Node;
use crate::response::Layout;

pub(super) type Look<'l> = &'l dyn for<'r> Fn(usize, &mut dyn AnySlot<'r>, &'r Bump);
type Slots<'s, 'r> = [&'s mut dyn AnySlot<'r>];

pub(super) type Started<'r, T> = Result<Running<'r, T>, Stop>;
pub(super) type MethodHandler<C, T> = for<'r> fn(&'r C, Start<'_, 'r>) -> Started<'r, T>;
pub(super) type ExtractorHandler<T> = for<'r> fn(Start<'_, 'r>) -> Started<'r, T>;

/// A generated handler whose function gives a `T`.
pub(crate) trait Handler<T>: Send + Sync {
    fn start<'r>(&'r self, start: Start<'_, 'r>) -> Started<'r, T>;
}

impl<C: Send + Sync, T> Handler<T> for (Arc<C>, MethodHandler<C, T>) {
    fn start<'r>(&'r self, start: Start<'_, 'r>) -> Started<'r, T> {
        self.1(&self.0, start)
    }
}

impl<T> Handler<T> for ExtractorHandler<T> {
    #[inline]
    fn start<'r>(&'r self, start: Start<'_, 'r>) -> Started<'r, T> {
        self(start)
    }
}

/// The app's function, once it has been called.
pub enum Running<'r, T> {
    /// It is not async.
    Done(Result<T, Error>),
    /// It is async.
    Pending(LocalBoxFuture<'r, Result<T, Error>>),
}

/// Why a function has given no value.
pub enum Stop {
    /// It has failed, or a step before it has.
    Failed(Error),
    /// It was not called, because of these faults or because of another function's.
    Faults(Faults),
    /// Its handler was started only to show its slots.
    Inspected,
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl From<ApiError> for Stop {
    fn from(error: ApiError) -> Self {
        Self::Failed(error.into())
    }
}

impl Stop {
    pub(super) fn into_error(self) -> Error {
        match self {
            Self::Failed(error) => error,
            Self::Faults(faults) => ApiError::from(faults).into(),
            Self::Inspected => ApiError::internal("a handler was only inspected").into(),
        }
    }
}

/// What a handler is started for.
pub enum Start<'s, 'r> {
    /// A request.
    Invoke(&'s mut Invocation<'r>),
    /// At mount, to show each of its slots.
    Inspect(Look<'s>, &'r Bump),
}

impl<'s, 'r> Start<'s, 'r> {
    /// Fills the slots of the arguments that are not bound by name.
    ///
    /// # Errors
    /// A credential that its type refuses, app data that is missing, or the end of an inspection.
    #[inline]
    pub fn begin(self, slots: &mut Slots<'_, 'r>) -> Result<&'s mut Invocation<'r>, Stop> {
        match self {
            Self::Invoke(invocation) => {
                if !invocation.provided.is_empty() {
                    invocation.hand_over(slots)?;
                }
                Ok(invocation)
            }
            Self::Inspect(look, arena) => {
                for (place, slot) in slots.iter_mut().enumerate() {
                    look(place, *slot, arena);
                }
                Err(Stop::Inspected)
            }
        }
    }
}

/// The value of an argument that is not bound by name.
pub(super) enum Provided<'r> {
    Credential(Node<'r>),
    /// `None` for an `Option` that stays empty, and for app data, which its slot finds itself.
    Value(Option<Box<dyn Any>>),
}

/// One function's part in one request.
pub struct Invocation<'r> {
    call: &'r Call,
    function: &'r Function,
    /// By the places of their arguments.
    provided: SmallVec<[(usize, Provided<'r>); 3]>,
    /// With `Some`, the arguments are bound only to find their faults, and the function is not called.
    faults: Option<Faults>,
}

impl<'r> Invocation<'r> {
    #[inline]
    pub(super) fn new(call: &'r Call, function: &'r Function) -> Self {
        Self {
            call,
            function,
            provided: SmallVec::new(),
            faults: None,
        }
    }

    #[inline]
    pub(super) fn function(&self) -> &'r Function {
        self.function
    }

    #[inline]
    pub(super) fn provide(&mut self, place: usize, value: Provided<'r>) {
        self.provided.push((place, value));
    }

    /// Keeps the function from being called. Its own faults will follow these.
    pub(super) fn withhold(&mut self, faults: Faults) {
        self.faults.get_or_insert_default().join(faults);
    }

    fn hand_over(&mut self, slots: &mut Slots<'_, 'r>) -> Result<(), ApiError> {
        for (place, provided) in &mut self.provided {
            let (slot, binding) = (&mut *slots[*place], &self.function.plan.bindings[*place]);
            match provided {
                Provided::Credential(sent) => {
                    if !fill_credential(binding, *sent, slot, self.call.arena()) {
                        return Err(invalid_credential());
                    }
                }
                Provided::Value(value) => {
                    if !slot.provide(value.take(), self.call.request()) {
                        return Err(ApiError::internal("an argument was left without a value"));
                    }
                }
            }
        }
        Ok(())
    }

    /// A binder for the arguments that the client sends.
    #[inline]
    #[must_use]
    pub fn binder(&self) -> Binder<'r> {
        self.call.binder(&self.function.plan)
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
        self.faults
            .take()
            .map_or(Ok(()), |faults| Err(Stop::Faults(faults)))
    }

    /// The request, and how the route writes a success.
    #[inline]
    #[must_use]
    pub fn reply_to(&self) -> (&'r HttpRequest, &'r Layout) {
        (self.call.request(), &self.call.route().layout)
    }
}
