//! Finds the best description of a type. The last level of each dispatcher fits any type, so neither
//! can cause a compile error.

use std::borrow::Cow;
use std::convert::Infallible;
use std::marker::PhantomData;

use actix_web::{Either, Responder, web};
use schemars::{JsonSchema, SchemaGenerator};
use serde::Deserialize;

use crate::describe::{ActixExtractor, Described, FailureInfo, ReturnInfo, ReturnKind};
use crate::dispatch::dispatcher;
use crate::response::{Events, JsonLines, Reply};
use crate::rules::Unwrapped;

dispatcher! {
    /// Decides how a `T` is described.
    SchemaDispatch<T>: 0 => 1, 1 => 2, 2 => 3, 3 => 4
}

dispatcher! {
    /// Decides how a returned `T` is sent, in the order in which `Sender` does.
    ReturnDispatch<T>: 0 => 1, 1 => 2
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

fn by_schema<T: JsonSchema>() -> Described {
    Described::Schema(SchemaGenerator::subschema_for::<T>)
}

fn by_tracing<'de, T: Deserialize<'de>>() -> Described {
    Described::Traced(|tracer| T::deserialize(tracer).map(drop))
}

levels! { SchemaDispatch::described -> Described:
    [T: JsonSchema] T, 0 => by_schema::<T>();
    [T: JsonSchema] Events<T>, 1 => by_schema::<T>();
    [T: JsonSchema] JsonLines<T>, 1 => by_schema::<T>();
    ['de, T: Deserialize<'de>] T, 2 => by_tracing::<T>();
    ['de, T: Deserialize<'de>] Events<T>, 3 => by_tracing::<T>();
    ['de, T: Deserialize<'de>] JsonLines<T>, 3 => by_tracing::<T>();
    [T] Vec<T>, 3 => Described::List;
    [T] T, 4 => Described::Unknown;
}

fn inside(extractor: ActixExtractor, is_optional: bool, inner: fn() -> Described) -> Described {
    Described::Inside {
        extractor,
        is_optional,
        inner,
    }
}

macro_rules! actix_extractors {
    ($($name:ident)*) => {$(
        levels! { SchemaDispatch::described -> Described:
            [T: JsonSchema] web::$name<T>, 1 => inside(ActixExtractor::$name, false, by_schema::<T>);
            [T: JsonSchema] Option<web::$name<T>>, 1 => inside(ActixExtractor::$name, true, by_schema::<T>);
            ['de, T: Deserialize<'de>] web::$name<T>, 3 => inside(ActixExtractor::$name, false, by_tracing::<T>);
            ['de, T: Deserialize<'de>] Option<web::$name<T>>, 3 => inside(ActixExtractor::$name, true, by_tracing::<T>);
        }
    )*};
}

actix_extractors!(Json Form Query Path);

levels! { ReturnDispatch::sent -> ReturnKind:
    [] (), 0 => ReturnKind::Nothing;
    [] String, 0 => ReturnKind::Text;
    ['t] &'t str, 0 => ReturnKind::Text;
    ['t] &'t String, 0 => ReturnKind::Text;
    ['t] Cow<'t, str>, 0 => ReturnKind::Text;
    [] web::Redirect, 0 => ReturnKind::Redirect;
    [T] web::Json<T>, 0 => ReturnKind::PlainJson;
    [T] Events<T>, 0 => ReturnKind::Events;
    [T] JsonLines<T>, 0 => ReturnKind::JsonLines;
    [] Vec<u8>, 0 => ReturnKind::Bytes;
    ['t] &'t [u8], 0 => ReturnKind::Bytes;
    [] web::Bytes, 0 => ReturnKind::Bytes;
    [T: Responder] T, 1 => ReturnKind::Untouched;
    [T] T, 2 => ReturnKind::Data;
}

levels! { FailuresDispatch::failures -> Vec<FailureInfo>:
    [E: Failures] E, 0 => E::failures();
    [E] E, 1 => Vec::new();
}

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

impl<T> Unwrapped for Returns<T> {}

/// What method lookup finds for a layer that is no `Result`.
pub trait WithoutError {
    /// A dispatcher that finds no failures.
    fn error(&self) -> FailuresDispatch<()> {
        FailuresDispatch::NEW
    }
}

impl<T> WithoutError for Returns<T> {}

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

    /// Adds what the dispatchers found for each side.
    #[must_use]
    pub fn answer(
        self,
        left: (ReturnKind, Described),
        right: Option<(ReturnKind, Described)>,
    ) -> ReturnInfo {
        let sides = [left].into_iter().chain(right).collect();
        ReturnInfo { sides, ..self.0 }
    }
}

/// The dispatchers for a `T`.
type Dispatchers<T> = (ReturnDispatch<T>, SchemaDispatch<T>);

/// What method lookup finds for a type that is no `Either`.
pub trait OneSided<T> {
    /// The dispatchers for the type, and none for a second side.
    fn sides(&self) -> (Dispatchers<T>, Option<Dispatchers<()>>) {
        ((ReturnDispatch::NEW, SchemaDispatch::NEW), None)
    }
}

impl<T> OneSided<T> for Returns<T> {}

impl<A, B> Returns<Either<A, B>> {
    /// The dispatchers for both sides.
    #[must_use]
    pub fn sides(&self) -> (Dispatchers<A>, Option<Dispatchers<B>>) {
        let right = (ReturnDispatch::NEW, SchemaDispatch::NEW);
        ((ReturnDispatch::NEW, SchemaDispatch::NEW), Some(right))
    }
}

impl<T, E> Returns<Result<T, E>> {
    /// The dispatcher for the error.
    #[must_use]
    pub fn error(&self) -> FailuresDispatch<E> {
        FailuresDispatch::NEW
    }

    /// What the error says has been added.
    #[must_use]
    pub fn peel(self) -> Returns<T> {
        Returns(self.0, PhantomData)
    }
}

impl<T> Returns<Option<T>> {
    /// `None` is a 404.
    #[must_use]
    pub fn peel(mut self) -> Returns<T> {
        self.0.may_be_missing = true;
        Returns(self.0, PhantomData)
    }
}

impl<T> Returns<Reply<T>> {
    /// A reply may choose its status.
    #[must_use]
    pub fn peel(mut self) -> Returns<T> {
        self.0.may_set_status = true;
        Returns(self.0, PhantomData)
    }
}
