//! The slot of one type.

use std::any::{Any, TypeId};

use actix_web::dev::Payload;
use actix_web::web::Data;
use actix_web::{FromRequest, HttpRequest};
use futures_util::future::LocalBoxFuture;
use serde::Deserialize;

use super::erased::{AnySlot, Filled};
use super::wraps::Parser;
use crate::assumptions::TypeKey;
use crate::bind::plan::{ArgumentType, Demands, Supplier};
use crate::decode::fast::{self, json::Limits, text::Text};
use crate::decode::{DecodeError, Input};
use crate::describe::TypeInfo;
use crate::error::ApiError;
use crate::request::Params;
use crate::rules::Report;
use crate::validate::{InnerRules, ItemRules, Read, check_items_alone, report_failure};

/// [`fast::json::read`] for one type.
type ReadJson<'r, T> = fn(&'r str, Limits<'_>) -> Option<(T, usize)>;

type Unbox<T> = fn(Option<Box<dyn Any>>, &HttpRequest) -> Option<T>;

/// The functions that can make a `T`.
enum Maker<'r, T> {
    Deserialize {
        general: Read<'r, T>,
        fast_json: ReadJson<'r, T>,
        fast_text: fn(Text<'_, 'r>) -> Option<T>,
        info: fn() -> TypeInfo,
        /// The struct of common parameters that `T` is, or is an `Option` of.
        common: Option<fn() -> TypeId>,
    },
    /// `parse = f`.
    Parse(Read<'r, T>, fn() -> Parser),
    /// The route has the value made, and the function takes it out of its box.
    Provided(Supplier, Unbox<T>),
}

impl<T> Clone for Maker<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Maker<'_, T> {}

/// A slot is part of every request's future, so it holds only the way to its [`Maker`].
enum MakerRef<'r, T> {
    OfType(&'r Maker<'r, T>),
    Demanding(&'r Maker<'r, T>, fn() -> Demands),
    Parse(Read<'r, T>, fn() -> Parser),
}

/// One argument of one call.
pub struct Slot<'r, T> {
    value: Option<T>,
    filled: Filled,
    maker: MakerRef<'r, T>,
    inner_rules: InnerRules<T>,
    item_rules: Option<ItemRules<T>>,
    default: Option<fn() -> T>,
}

impl<'r, T: Deserialize<'r>> Maker<'r, T> {
    const fn deserialize(common: Option<fn() -> TypeId>) -> Self {
        Self::Deserialize {
            general: |input| input.read(),
            fast_json: fast::json::read,
            fast_text: fast::text::read,
            info: TypeInfo::of::<T>,
            common,
        }
    }
}

fn extract<T: FromRequest + 'static>(
    request: &HttpRequest,
    payload: &mut Payload,
) -> LocalBoxFuture<'static, actix_web::Result<Box<dyn Any>>> {
    let extraction = T::from_request(request, payload);
    Box::pin(async { Ok(Box::new(extraction.await.map_err(Into::into)?) as Box<dyn Any>) })
}

fn unbox<T: 'static>(value: Option<Box<dyn Any>>, _: &HttpRequest) -> Option<T> {
    Some(*value?.downcast().ok()?)
}

impl<'r, T> Slot<'r, T> {
    fn new(maker: MakerRef<'r, T>) -> Self {
        Self {
            value: None,
            filled: Filled::Named,
            maker,
            inner_rules: InnerRules::none(),
            item_rules: None,
            default: None,
        }
    }

    fn maker(&self) -> Maker<'r, T> {
        match self.maker {
            MakerRef::OfType(maker) | MakerRef::Demanding(maker, _) => *maker,
            MakerRef::Parse(read, info) => Maker::Parse(read, info),
        }
    }

    pub(in crate::bind) fn data() -> Self
    where
        T: Deserialize<'r>,
    {
        Self::new(MakerRef::OfType(&const { Maker::deserialize(None) }))
    }

    /// `C` is the struct of common parameters, which `T` is or is an `Option` of.
    pub(super) fn common<C: 'static>() -> Self
    where
        T: Deserialize<'r>,
    {
        Self::new(MakerRef::OfType(
            &const { Maker::deserialize(Some(TypeId::of::<C>)) },
        ))
    }

    pub(super) fn injected() -> Self
    where
        T: FromRequest + 'static,
    {
        Self::new(MakerRef::OfType(&Maker::Provided(
            Supplier::FromRequest(extract::<T>),
            unbox,
        )))
    }

    pub(crate) fn demanding(demands: fn() -> Demands) -> Self
    where
        T: FromRequest + 'static,
    {
        Self::new(MakerRef::Demanding(
            &Maker::Provided(Supplier::FromRequest(extract::<T>), unbox),
            demands,
        ))
    }

    /// An argument with `parse = f`.
    #[must_use]
    pub fn parsed(read: Read<'r, T>, info: fn() -> Parser) -> Self {
        Self::new(MakerRef::Parse(read, info))
    }

    /// Adds the rules inside the type. An extractor's value is not the client's, and has none.
    #[must_use]
    pub fn inner_rules(mut self, inner_rules: InnerRules<T>) -> Self {
        if matches!(self.maker(), Maker::Deserialize { .. } | Maker::Parse(..)) {
            self.inner_rules = inner_rules;
        }
        self
    }

    /// Adds the rules for items, which check those that bind even if the list does not.
    #[must_use]
    pub fn item_rules(mut self, rules: ItemRules<T>) -> Self {
        self.item_rules = Some(rules);
        self
    }

    /// Adds a default that is an expression.
    #[must_use]
    pub fn or(mut self, default: fn() -> T) -> Self {
        self.default = Some(default);
        self
    }

    /// For the argument's own rules: the value, if it has bound, and whether it is the default.
    pub fn for_rules(&mut self) -> (Option<&mut T>, bool) {
        (self.value.as_mut(), self.filled == Filled::Default)
    }

    /// The value, once binding has succeeded.
    ///
    /// # Errors
    /// A 500 if it has not.
    pub fn take(&mut self) -> actix_web::Result<T> {
        Ok(self.value.take().ok_or_else(unbound)?)
    }

    pub(in crate::bind) fn into_value(self) -> Result<T, ApiError> {
        self.value.ok_or_else(unbound)
    }
}

fn unbound() -> ApiError {
    ApiError::internal("an argument was left without a value")
}

impl<T: 'static> Slot<'_, T> {
    /// The slot of an `#[extractor]` type.
    pub(crate) fn extractor() -> Self {
        const SUPPLIER: Supplier = Supplier::Extractor { is_optional: false };
        Self::new(MakerRef::OfType(&Maker::Provided(SUPPLIER, unbox)))
    }
}

impl<T: 'static> Slot<'_, Option<T>> {
    /// The slot of an `Option` of an `#[extractor]` type.
    pub(crate) fn optional_extractor() -> Self {
        Self::new(MakerRef::OfType(&Maker::Provided(
            Supplier::Extractor { is_optional: true },
            |value, request| Some(unbox(value, request)),
        )))
    }
}

impl<T: ?Sized + 'static> Slot<'_, Data<T>> {
    pub(super) fn app_data() -> Self {
        Self::new(MakerRef::OfType(&Maker::Provided(
            Supplier::AppData,
            |_, request| request.app_data().cloned(),
        )))
    }
}

impl Slot<'_, Params> {
    pub(super) fn params() -> Self {
        Self::new(MakerRef::OfType(&Maker::Provided(Supplier::Params, unbox)))
    }
}

impl<'r, T> AnySlot<'r> for Slot<'r, T> {
    fn argument_type(&self) -> ArgumentType {
        let (supplier, info) = match self.maker() {
            Maker::Deserialize {
                info,
                common: Some(id),
                ..
            } => (Supplier::Common(id()), info()),
            Maker::Deserialize { info, .. } => (Supplier::Client, info()),
            Maker::Parse(_, parser) => (Supplier::Client, parser().info),
            Maker::Provided(supplier, _) => (supplier, TypeInfo::any()),
        };
        ArgumentType {
            supplier,
            key: TypeKey::of::<T>(),
            info,
            shape: self.inner_rules.shape(),
            parser: match self.maker() {
                Maker::Parse(_, parser) => Some(parser().function),
                _ => None,
            },
            demands: match self.maker {
                MakerRef::Demanding(_, demands) => Some(demands()),
                _ => None,
            },
        }
    }

    fn provide(&mut self, value: Option<Box<dyn Any>>, request: &HttpRequest) -> bool {
        if let Maker::Provided(_, take) = self.maker() {
            self.value = take(value, request);
        }
        self.value.is_some()
    }

    fn read_json_fast(&mut self, text: &'r str, limits: Limits<'_>) -> Option<usize> {
        let Maker::Deserialize { fast_json, .. } = self.maker() else {
            return None;
        };
        let (value, length) = fast_json(text, limits)?;
        self.value = Some(value);
        Some(length)
    }

    fn read_text_fast(&mut self, text: Text<'_, 'r>) -> bool {
        let (Maker::Deserialize { fast_text, .. }, None) = (self.maker(), &self.value) else {
            return false;
        };
        self.value = fast_text(text);
        self.value.is_some()
    }

    fn read(&mut self, input: Input<'_, 'r>) -> Result<(), DecodeError> {
        if let Maker::Deserialize { general: read, .. } | Maker::Parse(read, _) = self.maker() {
            self.value = Some(read(input)?);
        }
        Ok(())
    }

    fn diagnose(&self, input: Input<'_, 'r>, error: DecodeError, report: &mut Report) {
        // What a `parse` function refuses has no parts to look at.
        let Maker::Deserialize { general, .. } = self.maker() else {
            return report.push(error.into_finding());
        };
        let mark = report.mark();
        report_failure(self.inner_rules.diagnose(), input, error, report);
        if let Some(rules) = self.item_rules {
            check_items_alone(input, general, rules, mark, report);
        }
    }

    fn use_default(&mut self) {
        self.value = self.default.map(|default| default());
        self.filled = Filled::Default;
    }

    fn is_full(&self) -> bool {
        self.value.is_some()
    }

    fn clear(&mut self) {
        self.value = None;
        self.filled = Filled::Named;
    }

    fn filled(&self) -> Filled {
        self.filled
    }

    fn set_filled(&mut self, filled: Filled) {
        self.filled = filled;
    }

    fn check(&mut self, report: &mut Report) {
        if let (Some(value), Filled::Named | Filled::Flat) = (&mut self.value, self.filled) {
            self.inner_rules.check(value, report);
        }
    }

    fn escape(&mut self) {
        if let (Some(value), Filled::Named | Filled::Flat) = (&mut self.value, self.filled) {
            self.inner_rules.escape(value);
        }
    }
}
