//! What a generated handler is, and what it calls, whether it is a method's or an extractor's.
//!
//! All that has to be waited for is done before a handler starts. The handler makes a slot for each
//! argument, has the slots filled, runs the rules, and calls the app's function with the values.

use std::any::Any;
use std::sync::Arc;

use actix_web::Error;
use actix_web::http::StatusCode;
use bumpalo::Bump;
use futures_util::future::LocalBoxFuture;

use crate::bind::{AnySlot, Binder};
use crate::error::{ApiError, Faults, Message};
use crate::response::Outbox;

/// The value of an argument that the client does not send. It is `None` for an `Option` that stays empty.
pub type Provided = Option<Box<dyn Any>>;
/// Gets each slot of a handler with its place, and an arena for its values.
pub type SlotVisitor<'v> = &'v dyn for<'r> Fn(usize, &mut dyn AnySlot<'r>, &'r Bump);
pub type Slots<'s, 'r> = [&'s mut dyn AnySlot<'r>];

pub type Started<'r> = Result<Running<'r>, Stop>;
pub type MethodHandler<C> = for<'r> fn(&'r Arc<C>, Start<'_, 'r>) -> Started<'r>;
pub type ExtractorHandler = for<'r> fn(Start<'_, 'r>) -> Started<'r>;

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
    /// The result of a function that is not async.
    Done(Provided),
    /// The future of an async function.
    Pending(LocalBoxFuture<'r, Result<Provided, Stop>>),
}

/// Why a function was not called, or has failed.
pub enum Stop {
    /// The function has failed, or a step before it has. The box keeps the result of every step small.
    Failed(Box<Error>),
    /// The function was not called, because of these faults or because of another function's.
    Faults(Faults),
    /// The function was not called, because a credential is missing or malformed.
    NotSignedIn(NotSignedIn),
    /// The handler was started only to show its slots.
    Inspected,
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(Box::new(error))
    }
}

impl From<ApiError> for Stop {
    fn from(error: ApiError) -> Self {
        Error::from(error).into()
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Failed(error) => *error,
            Stop::Faults(faults) => ApiError::from(faults).into(),
            Stop::NotSignedIn(reason) => ApiError::from(reason).into(),
            Stop::Inspected => ApiError::internal("a method was not started").into(),
        }
    }
}

/// Why an extractor has signed nobody in.
#[derive(Clone, Copy, PartialEq)]
pub enum NotSignedIn {
    /// None of the extractor's credentials was sent.
    Anonymous,
    /// A credential that the extractor needs was not sent, although another was.
    Incomplete,
    /// A credential was sent, and is malformed or has been refused by the function.
    Invalid,
}

impl From<NotSignedIn> for ApiError {
    fn from(reason: NotSignedIn) -> Self {
        let kind = match reason {
            NotSignedIn::Anonymous | NotSignedIn::Incomplete => "kind.missing_credential",
            NotSignedIn::Invalid => "kind.invalid_credential",
        };
        Self::of_kind(StatusCode::UNAUTHORIZED, Message::new(kind))
    }
}

/// The steps of binding one function for one request, in their order.
pub trait Steps<'r> {
    /// Binds a function whose arguments have no `#[rule]`, with as many of the steps below as it needs.
    ///
    /// # Errors
    /// Those of each step.
    fn bind(&mut self, slots: &mut Slots<'_, 'r>) -> Result<(), Stop>;

    /// Fills the slots of the arguments that are not bound by name.
    ///
    /// # Errors
    /// A credential that is missing or malformed, or app data that is missing.
    fn provide(&mut self, slots: &mut Slots<'_, 'r>) -> Result<(), Stop>;

    /// A binder for the arguments that the client sends.
    fn binder(&self) -> Binder<'r>;

    /// Fills the slots of those arguments, and notes a fault for each that stays empty.
    ///
    /// # Errors
    /// A request that is malformed as a whole, or past a limit.
    fn fill(&self, binder: &mut Binder<'r>, slots: &mut Slots<'_, 'r>) -> Result<(), ApiError>;

    /// Ends the binding. If this succeeds, the function may be called.
    ///
    /// # Errors
    /// The function's faults, after those of its extractors.
    fn finish(&mut self, binder: &mut Binder<'r>, slots: &mut Slots<'_, 'r>) -> Result<(), Stop>;

    /// Where the method's response goes.
    fn outbox(&self) -> Outbox<'r>;
}

/// What a handler is started for.
pub enum Start<'s, 'r> {
    /// A request.
    Invoke(&'s mut dyn Steps<'r>),
    /// The mount, which looks at each of the handler's slots.
    Inspect(&'s (SlotVisitor<'s>, &'r Bump)),
}

impl<'s, 'r> Start<'s, 'r> {
    /// Takes all the steps for a function whose arguments have no `#[rule]`. A handler with rules takes the
    /// steps itself, and runs its rules before the last.
    ///
    /// # Errors
    /// Those of each step.
    pub fn bind(self, slots: &mut Slots<'_, 'r>) -> Result<&'s mut dyn Steps<'r>, Stop> {
        let steps = self.steps(slots)?;
        steps.bind(slots)?;
        Ok(steps)
    }

    /// Takes the first step.
    ///
    /// # Errors
    /// Those of that step, or the end of an inspection.
    pub fn begin(self, slots: &mut Slots<'_, 'r>) -> Result<&'s mut dyn Steps<'r>, Stop> {
        let steps = self.steps(slots)?;
        steps.provide(slots)?;
        Ok(steps)
    }

    /// The steps of a request. An inspection ends here, once it has seen the slots.
    fn steps(self, slots: &mut Slots<'_, 'r>) -> Result<&'s mut dyn Steps<'r>, Stop> {
        match self {
            Self::Invoke(steps) => Ok(steps),
            Self::Inspect((visit, arena)) => {
                for (place, slot) in slots.iter_mut().enumerate() {
                    visit(place, *slot, arena);
                }
                Err(Stop::Inspected)
            }
        }
    }
}
