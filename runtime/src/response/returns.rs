//! A method's return type without a value, for the OpenAPI document.
//!
//! It goes the way of a returned value: each `Peeler` and each `Sender` has a method for it, beside the one for the value.

use std::convert::Infallible;
use std::marker::PhantomData;

use crate::describe::{
    FailureInfo, FailuresDispatch, LayerInfo, Operation, ReplyDispatch, ReplyType, ReturnInfo,
    SentAs,
};

/// Stands for every argument of a call that is never made.
#[derive(Clone, Copy)]
pub struct Never(Infallible);

impl Never {
    /// A value of any type.
    #[must_use]
    pub fn any<T>(self) -> T {
        match self.0 {}
    }
}

/// A return type, inferred from a call so that it need not be named: it may be `impl Trait`.
pub struct Returns<T>(ReturnInfo, PhantomData<fn() -> T>);

impl<T> Returns<T> {
    /// The type that a method returns.
    #[must_use]
    pub fn of(_: impl FnOnce(Never) -> T) -> Self {
        Self(ReturnInfo::default(), PhantomData)
    }

    /// The type that an async method returns.
    #[must_use]
    pub fn of_async<F: Future<Output = T>>(_: impl FnOnce(Never) -> F) -> Self {
        Self(ReturnInfo::default(), PhantomData)
    }

    /// Adds the failures of one layer.
    #[must_use]
    pub fn failing(mut self, failures: Vec<FailureInfo>) -> Self {
        self.0.failures.extend(failures);
        self
    }

    /// Adds what has been found for each side.
    #[must_use]
    pub fn answer(self, ways: Vec<SentAs>, sides: [ReplyType; 2]) -> ReturnInfo {
        ReturnInfo {
            sides: ways.into_iter().zip(sides).collect(),
            ..self.0
        }
    }

    /// The type inside a layer.
    pub(super) fn inner<U>(self) -> Returns<U> {
        Returns(self.0, PhantomData)
    }

    pub(super) fn optional(mut self) -> Self {
        self.0.may_be_missing = true;
        self
    }

    pub(super) fn layer(mut self, side: Option<usize>, describe: fn(&mut Operation)) -> Self {
        self.0.layers.push(LayerInfo { side, describe });
        self
    }
}

/// The dispatchers for the errors of one layer. An `Either` may have one on each side.
pub(super) type Errors<A, B> = (FailuresDispatch<A>, FailuresDispatch<B>);

pub(super) fn errors<A, B>() -> Errors<A, B> {
    (FailuresDispatch::NEW, FailuresDispatch::NEW)
}

/// How each side is sent, and the dispatchers for the sides.
pub(super) type Sides<A, B> = (Vec<SentAs>, ReplyDispatch<A>, ReplyDispatch<B>);

pub(super) fn sides<A, B>(ways: &[SentAs]) -> Sides<A, B> {
    (ways.to_vec(), ReplyDispatch::NEW, ReplyDispatch::NEW)
}
