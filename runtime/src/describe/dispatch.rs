//! Finds the best description of a type. The last level of each dispatcher fits any type, so none
//! can cause a compile error.

use actix_web::{Either, Responder};
use schemars::JsonSchema;
use serde::Deserialize;

use super::types::{DescribeWithData, Described, FailureInfo, InputType, ReplyType};
use super::{DescribeInput, DescribeReply, Operation, Schema};
use crate::assumptions::TypeKey;
use crate::dispatch::dispatcher;

dispatcher! {
    /// Finds the schema of a `T`.
    SchemaDispatch<T>: 0 => 1, 1 => 2, 2 => 3
}

dispatcher! {
    /// Finds out whether an injected `T` describes itself.
    InputDispatch<T>: 0 => 1, 1 => 2, 2 => 3
}

dispatcher! {
    /// Finds out whether a returned `T` describes itself.
    ReplyDispatch<T>: 0 => 1
}

dispatcher! {
    /// Finds out how an error of type `E` fails.
    FailuresDispatch<E>: 0 => 1
}

dispatcher! {
    /// Warns of a constraint on a field of `T` that schemars shows, and that no rule checks.
    Unchecked<T>: 0 => 1
}

impl<T: JsonSchema> Unchecked<T> {
    /// The warning.
    #[deprecated(
        note = "the OpenAPI document shows this constraint, but nothing checks it; write it as a `#[rule(…)]`, or give the type a `#[rule(check = …)]` that runs it"
    )]
    pub fn constraint(&self) {}
}

impl<T> Unchecked<T, 1> {
    /// Without `JsonSchema`, the constraint is not shown.
    pub fn constraint(&self) {}
}

/// A type that derives `ApiError`.
pub trait Failures {
    /// Its variants that have a status.
    fn failures() -> Vec<FailureInfo>;
}

macro_rules! levels {
    ($probe:ident::$method:ident -> $outcome:ty: $([$($generics:tt)*] $type:ty, $level:literal => $value:expr;)*) => {$(
        impl<$($generics)*> $probe<$type, $level> {
            /// What holds at this level.
            #[must_use]
            pub fn $method(&self) -> $outcome {
                $value
            }
        }
    )*};
}

levels! { SchemaDispatch::described -> Described:
    [T: JsonSchema] T, 0 => Described::by_schema::<T>();
    ['de, T: Deserialize<'de>] T, 1 => Described::Traced(|tracer| T::deserialize(tracer).map(drop));
    [T] Vec<T>, 2 => Described::List;
    [T] T, 3 => Described::Unknown;
}

levels! { FailuresDispatch::failures -> Vec<FailureInfo>:
    [E: Failures] E, 0 => E::failures();
    [E] E, 1 => Vec::new();
}

/// An injected type's `describe`, which waits for the schemas of its data. Only generated code can look those up,
/// because dispatch needs a concrete type.
pub struct InputDescriber<A, B> {
    describe: Option<DescribeWithData>,
    /// The dispatchers for its data.
    pub data: (SchemaDispatch<A>, SchemaDispatch<B>),
}

impl<A, B> InputDescriber<A, B> {
    const NONE: Self = Self {
        describe: None,
        data: (SchemaDispatch::NEW, SchemaDispatch::NEW),
    };

    pub(crate) fn new(describe: DescribeWithData) -> Self {
        Self {
            describe: Some(describe),
            ..Self::NONE
        }
    }

    /// Takes what the dispatchers have found.
    #[must_use]
    pub fn with(&self, first: Described, second: Described) -> Option<InputType> {
        Some(InputType {
            describe: self.describe?,
            data: [first, second],
        })
    }
}

macro_rules! inputs {
    ($([$($generics:tt)*] $type:ty, $level:literal: $first:ty, $second:ty => $describer:expr;)*) => {$(
        levels! { InputDispatch::describer -> InputDescriber<$first, $second>:
            [$($generics)*] $type, $level => $describer;
        }
    )*};
}

inputs! {
    [T: DescribeInput] T, 0: T::Data, () => InputDescriber::new(first::<T>);
    [A: DescribeInput, B: DescribeInput] Either<A, B>, 0: A::Data, B::Data => InputDescriber::new(either::<A, B>);
    [A: DescribeInput, B] Either<A, B>, 1: A::Data, () => InputDescriber::new(first::<Option<A>>);
    [A, B: DescribeInput] Either<A, B>, 2: B::Data, () => InputDescriber::new(first::<Option<B>>);
    [T] T, 3: (), () => InputDescriber::NONE;
}

fn first<T: DescribeInput>(operation: &mut Operation, [data, _]: [Schema; 2]) {
    T::describe(operation, data);
}

fn either<A: DescribeInput, B: DescribeInput>(
    operation: &mut Operation,
    [left, right]: [Schema; 2],
) {
    operation.needs_body |= Operation::of(|alone| A::describe(alone, left.clone())).needs_body
        && Operation::of(|alone| B::describe(alone, right.clone())).needs_body;
    Option::<A>::describe(operation, left);
    Option::<B>::describe(operation, right);
}

/// A returned type's `describe`, which waits for the schema of its data.
pub struct ReplyDescriber<D> {
    key: TypeKey,
    describe: Option<fn(&mut Operation, Schema)>,
    /// The dispatcher for its data.
    pub data: SchemaDispatch<D>,
}

impl<D> ReplyDescriber<D> {
    fn new<T>(describe: Option<fn(&mut Operation, Schema)>) -> Self {
        Self {
            key: TypeKey::of::<T>(),
            describe,
            data: SchemaDispatch::NEW,
        }
    }

    /// Takes what the dispatcher has found.
    #[must_use]
    pub fn with(&self, data: Described) -> ReplyType {
        ReplyType {
            key: self.key,
            describe: self.describe,
            data,
        }
    }
}

levels! { ReplyDispatch::describer -> ReplyDescriber<T::Data>:
    [T: DescribeReply + Responder] T, 0 => ReplyDescriber::new::<T>(Some(T::describe));
}

levels! { ReplyDispatch::describer -> ReplyDescriber<T>:
    [T] T, 1 => ReplyDescriber::new::<T>(None);
}
