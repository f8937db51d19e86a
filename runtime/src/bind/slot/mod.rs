//! The place where one argument's value is put. Only this much is compiled for each type.

pub(crate) mod dispatch;
pub(crate) mod wraps;

use std::any::{TypeId, type_name};

use actix_web::dev::Payload;
use actix_web::{FromRequest, HttpRequest};
use futures_util::future::LocalBoxFuture;
use serde::Deserialize;

use crate::bind::plan::argument::{ArgumentType, Supplied};
use crate::decode::error::Error;
use crate::decode::fast::json as quick;
use crate::decode::fast::text::{self as plain, Plain};
use crate::decode::input::Input;
use crate::describe::{Shape, TypeInfo};
use crate::error::ApiError;
use crate::request::Params;
use crate::rules::Report;
use crate::validate::{InnerRules, ItemRules, report_failure};

type Extraction<'f, T> = LocalBoxFuture<'f, actix_web::Result<T>>;
type Read<'r, T> = fn(Input<'_, 'r>) -> Result<T, Error>;
type QuickJson<'r, T> = fn(&'r str, usize, &[&str]) -> Option<(T, usize)>;
type QuickText<'r, T> = fn(Plain<'_, 'r>) -> Option<T>;

enum Supply<'r, T> {
    Read {
        read: Read<'r, T>,
        quick: Option<(QuickJson<'r, T>, QuickText<'r, T>)>,
        info: fn() -> TypeInfo,
        common: Option<fn() -> TypeId>,
    },
    Inject(
        for<'s> fn(&'s mut Option<T>, &HttpRequest, &mut Payload) -> Extraction<'s, ()>,
        bool,
    ),
    Params(fn(Params) -> T),
}

/// A slot is part of every request's future, so it holds only the way to its [`Supply`].
enum Supplier<'r, T> {
    OfType(fn() -> Supply<'r, T>),
    Parse(Read<'r, T>, fn() -> TypeInfo),
}

/// How a value came to be in its slot.
#[derive(Clone, Copy, PartialEq)]
pub enum Filled {
    /// From the key of its own name, or from nothing.
    Named,
    /// Field by field.
    Flat,
    /// From its default, which rules do not judge.
    Default,
}

/// One argument of one call.
pub struct Slot<'r, T> {
    value: Option<T>,
    filled: Filled,
    supplier: Supplier<'r, T>,
    inner_rules: InnerRules<T>,
    item_rules: ItemRules<T>,
    default: Option<fn() -> T>,
}

impl<'r, T: Deserialize<'r>> Supply<'r, T> {
    #[inline]
    fn read(common: Option<fn() -> TypeId>) -> Self {
        Self::Read {
            read: |input| input.read(),
            quick: Some((quick::parse, plain::parse)),
            info: TypeInfo::of::<T>,
            common,
        }
    }
}

fn inject<'s, T: FromRequest + 'static>(
    value: &'s mut Option<T>,
    request: &HttpRequest,
    payload: &mut Payload,
) -> Extraction<'s, ()> {
    let extraction = T::from_request(request, payload);
    Box::pin(async {
        *value = Some(extraction.await.map_err(Into::into)?);
        Ok(())
    })
}

impl<'r, T> Slot<'r, T> {
    #[inline]
    fn new(supplier: Supplier<'r, T>) -> Self {
        Self {
            value: None,
            filled: Filled::Named,
            supplier,
            inner_rules: InnerRules::none(),
            item_rules: None,
            default: None,
        }
    }

    #[inline]
    fn supply(&self) -> Supply<'r, T> {
        match self.supplier {
            Supplier::OfType(supply) => supply(),
            Supplier::Parse(read, info) => Supply::Read {
                read,
                quick: None,
                info,
                common: None,
            },
        }
    }

    #[inline]
    pub(crate) fn data() -> Self
    where
        T: Deserialize<'r>,
    {
        Self::new(Supplier::OfType(|| Supply::read(None)))
    }

    /// `C` is the struct of common parameters, which `T` is or is an `Option` of.
    pub(crate) fn common<C: 'static>() -> Self
    where
        T: Deserialize<'r>,
    {
        Self::new(Supplier::OfType(|| Supply::read(Some(TypeId::of::<C>))))
    }

    #[inline]
    pub(crate) fn injected<const SEES_REQUEST: bool>() -> Self
    where
        T: FromRequest + 'static,
    {
        Self::new(Supplier::OfType(|| Supply::Inject(inject, SEES_REQUEST)))
    }

    /// An argument with `parse = f`.
    #[inline]
    #[must_use]
    pub fn parsed(read: Read<'r, T>, info: fn() -> TypeInfo) -> Self {
        Self::new(Supplier::Parse(read, info))
    }

    /// Adds the rules inside the type. An extractor's value is not the client's, and has none.
    #[inline]
    #[must_use]
    pub fn inner_rules(mut self, inner_rules: InnerRules<T>) -> Self {
        if matches!(self.supply(), Supply::Read { .. }) {
            self.inner_rules = inner_rules;
        }
        self
    }

    /// Adds the rules for items, which judge those that bind even if the list does not.
    #[inline]
    #[must_use]
    pub fn item_rules(mut self, rules: fn(&mut T, &mut Report)) -> Self {
        self.item_rules = Some(rules);
        self
    }

    /// Adds a default that is an expression.
    #[inline]
    #[must_use]
    pub fn or(mut self, default: fn() -> T) -> Self {
        self.default = Some(default);
        self
    }

    /// The value, if it has bound, and whether it is the default.
    #[inline]
    pub fn judged(&mut self) -> (Option<&mut T>, bool) {
        (self.value.as_mut(), self.filled == Filled::Default)
    }

    /// The value, once binding has succeeded.
    ///
    /// # Errors
    /// A 500 if it has not.
    #[inline]
    pub fn take(&mut self) -> actix_web::Result<T> {
        self.value.take().ok_or_else(unbound)
    }
}

#[cold]
fn unbound() -> actix_web::Error {
    ApiError::internal("an argument was left without a value").into()
}

impl Slot<'_, Params> {
    #[inline]
    pub(crate) fn params() -> Self {
        Self::new(Supplier::OfType(|| Supply::Params(|params| params)))
    }
}

/// A slot without its type, so that the binder is compiled once.
pub trait AnySlot<'r> {
    /// What the type says of the argument.
    fn argument_type(&self) -> ArgumentType;
    /// Starts an extractor.
    fn inject<'s>(
        &'s mut self,
        request: &HttpRequest,
        payload: &mut Payload,
    ) -> Option<Extraction<'s, ()>>;
    /// Fills a `Params` argument.
    fn give(&mut self, params: &Params);
    /// Tries the quick path on the JSON that `text` starts with, and tells how long that was.
    fn quick(&mut self, text: &'r str, levels: usize, watched: &[&str]) -> Option<usize>;
    /// Tries the quick path on text, and tells whether that filled it. A full slot takes no more.
    fn plain(&mut self, text: Plain<'_, 'r>) -> bool;
    /// Takes the general path.
    ///
    /// # Errors
    /// The first thing that is wrong with the value.
    fn read(&mut self, input: Input<'_, 'r>) -> Result<(), Error>;
    /// Reports all that is wrong with an input that gave `error`.
    fn diagnose(&self, input: Input<'_, 'r>, error: Error, report: &mut Report);
    /// Evaluates the default expression.
    fn use_default(&mut self);
    /// Whether there is a value.
    fn is_full(&self) -> bool;
    /// Drops the value.
    fn clear(&mut self);
    /// How it was filled, or failed to be.
    fn filled(&mut self) -> &mut Filled;
    /// Runs the rules inside the value.
    fn check(&mut self, report: &mut Report);
    /// Escapes the text inside the value.
    fn escape(&mut self);
}

impl<'r, T> AnySlot<'r> for Slot<'r, T> {
    fn argument_type(&self) -> ArgumentType {
        let (supplied, info) = match self.supply() {
            Supply::Read { info, common, .. } => (
                common.map_or(Supplied::Data, |id| Supplied::Common(id())),
                info(),
            ),
            Supply::Inject(_, sees_request) => {
                (Supplied::Injected { sees_request }, TypeInfo::any())
            }
            Supply::Params(_) => (Supplied::Params, TypeInfo::any()),
        };
        let shape: Shape = self.inner_rules.shape();
        ArgumentType {
            supplied,
            type_name: type_name::<T>(),
            info,
            shape,
        }
    }

    fn inject<'s>(
        &'s mut self,
        request: &HttpRequest,
        payload: &mut Payload,
    ) -> Option<Extraction<'s, ()>> {
        let Supply::Inject(inject, _) = self.supply() else {
            return None;
        };
        Some(inject(&mut self.value, request, payload))
    }

    fn give(&mut self, params: &Params) {
        if let Supply::Params(wrap) = self.supply() {
            self.value = Some(wrap(params.clone()));
        }
    }

    fn quick(&mut self, text: &'r str, levels: usize, watched: &[&str]) -> Option<usize> {
        let Supply::Read { quick, .. } = self.supply() else {
            return None;
        };
        let (value, length) = quick?.0(text, levels, watched)?;
        self.value = Some(value);
        Some(length)
    }

    fn plain(&mut self, text: Plain<'_, 'r>) -> bool {
        let (
            Supply::Read {
                quick: Some((_, plain)),
                ..
            },
            None,
        ) = (self.supply(), &self.value)
        else {
            return false;
        };
        self.value = plain(text);
        self.value.is_some()
    }

    fn read(&mut self, input: Input<'_, 'r>) -> Result<(), Error> {
        if let Supply::Read { read, .. } = self.supply() {
            self.value = Some(read(input)?);
        }
        Ok(())
    }

    fn diagnose(&self, input: Input<'_, 'r>, error: Error, report: &mut Report) {
        // What a `parse` function refuses has no parts to look at.
        let Supply::Read {
            read,
            quick: Some(_),
            ..
        } = self.supply()
        else {
            return report.push(error.into_finding());
        };
        let mark = report.mark();
        report_failure(self.inner_rules.0().diagnose, input, error, report);
        if let Some(rules) = self.item_rules {
            input.judge_items(read, rules, mark, report);
        }
    }

    fn use_default(&mut self) {
        self.value = self.default.map(|default| default());
    }

    fn is_full(&self) -> bool {
        self.value.is_some()
    }

    fn clear(&mut self) {
        (self.value, self.filled) = (None, Filled::Named);
    }

    fn filled(&mut self) -> &mut Filled {
        &mut self.filled
    }

    fn check(&mut self, report: &mut Report) {
        if let Some(value) = self
            .value
            .as_mut()
            .filter(|_| self.filled != Filled::Default)
        {
            self.inner_rules.check(value, report);
        }
    }

    fn escape(&mut self) {
        if let Some(value) = self
            .value
            .as_mut()
            .filter(|_| self.filled != Filled::Default)
        {
            self.inner_rules.escape(value);
        }
    }
}
