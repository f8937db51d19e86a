//! Decides, by a type's traits, how an argument or field of that type is filled and checked.

use actix_web::{FromRequest, web};
use serde::{Deserialize, Serialize};

use super::typed::Slot;
use crate::describe::TypeInfo;
use crate::dispatch::dispatcher;
use crate::request::{Params, Upload};
use crate::validate::{HasRules, InnerRules, Read, Validate};

dispatcher! {
    /// Decides who fills an argument of type `T`.
    Dispatch<T>: 0 => 1, 1 => 2
}

dispatcher! {
    /// Finds the rules inside a `T`. `W` is inferred.
    RulesDispatch<T, W>: 0 => 1, 1 => 2
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read from a request",
    label = "not `Deserialize`",
    note = "to read it from the client, add `#[derive(Deserialize)]` (to a type parameter, the bound `DeserializeOwned`), or use `#[bind(parse = f)]`",
    note = "to have it injected, it needs `FromRequest` and no source attribute",
    note = "for shared state, such as a database pool, use a field of the controller, or take a `web::Data<T>` and add it with `Api::data`"
)]
pub trait Bindable<'r>: Deserialize<'r> {}

#[diagnostic::do_not_recommend]
impl<'r, T: Deserialize<'r>> Bindable<'r> for T {}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be injected",
    label = "not an actix extractor",
    note = "implement `FromRequest` for it, or replace `#[inject]` with a source attribute"
)]
pub trait Injectable: FromRequest + 'static {}

#[diagnostic::do_not_recommend]
impl<T: FromRequest + 'static> Injectable for T {}

#[diagnostic::on_unimplemented(
    message = "this argument is injected, so it cannot have rules",
    label = "an extractor, not a value that is bound by name",
    note = "take the value itself, as in `id: u32` for `web::Path<u32>`, or remove `#[rule]` and check it in the method"
)]
pub trait NotInjected {
    type Slot;
    fn slot(self) -> Self::Slot;
}

#[diagnostic::do_not_recommend]
impl<T> NotInjected for Slot<'_, T> {
    type Slot = Self;

    fn slot(self) -> Self {
        self
    }
}

/// What an injected argument with rules gets in place of a slot.
pub struct Injected;

/// The slot of an argument with rules. For an injected one the result has no type, so the compiler
/// does not go on to judge each rule.
pub fn ruled<S: NotInjected>(slot: S) -> S::Slot {
    slot.slot()
}

#[diagnostic::on_unimplemented(
    message = "the rules inside `{Self}` cannot be run",
    label = "a type inside this one is not `Validate`",
    note = "add `#[derive(Validate)]` to each type that fills a type parameter or a place in a tuple, or mark this `#[rule(skip)]`"
)]
pub trait Validated: Validate {}

#[diagnostic::do_not_recommend]
impl<T: Validate> Validated for T {}

#[diagnostic::on_unimplemented(
    message = "`#[file]` cannot fill `{Self}`",
    label = "expected `Upload`, `Option<Upload>` or `Vec<Upload>`",
    note = "use `#[body]` for the text parts of a body"
)]
pub trait Uploaded {}

#[diagnostic::do_not_recommend]
impl Uploaded for Upload {}
#[diagnostic::do_not_recommend]
impl<T: Uploaded> Uploaded for Option<T> {}
#[diagnostic::do_not_recommend]
impl<T: Uploaded> Uploaded for Vec<T> {}

/// `slot` is for an argument without attributes, and `ruled` for one with only rules.
macro_rules! text_slots {
    ($($text:ty),*) => {$(
        impl Dispatch<$text> {
            /// Text is data, although actix can extract it.
            #[must_use]
            pub fn slot<'r>(&self) -> Slot<'r, $text> {
                Slot::data()
            }

            /// The same for an argument with rules.
            #[must_use]
            pub fn ruled<'r>(&self) -> Slot<'r, $text> {
                Slot::data()
            }
        }
    )*};
}

text_slots!(String, Option<String>, Option<Option<String>>);

impl Dispatch<Params> {
    /// The slot of the request's parameters.
    #[must_use]
    pub fn slot<'r>(&self) -> Slot<'r, Params> {
        Slot::params()
    }

    /// A compile error.
    #[must_use]
    pub fn ruled(&self) -> Injected {
        Injected
    }
}

impl<T: ?Sized + 'static> Dispatch<web::Data<T>> {
    /// The slot of app data, which reads no path variable.
    #[must_use]
    pub fn slot<'r>(&self) -> Slot<'r, web::Data<T>> {
        Slot::app_data()
    }
}

impl<T: FromRequest + 'static> Dispatch<T, 1> {
    /// The slot of an extractor.
    #[must_use]
    pub fn slot<'r>(&self) -> Slot<'r, T> {
        Slot::injected()
    }

    /// A compile error.
    #[must_use]
    pub fn ruled(&self) -> Injected {
        Injected
    }
}

impl<T> Dispatch<T, 2> {
    /// The slot of client data.
    #[must_use]
    pub fn slot<'r>(&self) -> Slot<'r, T>
    where
        T: Bindable<'r>,
    {
        Slot::data()
    }

    /// The same for an argument with rules.
    #[must_use]
    pub fn ruled<'r>(&self) -> Slot<'r, T>
    where
        T: Bindable<'r>,
    {
        Slot::data()
    }
}

impl<T> Dispatch<T> {
    /// The slot of an argument with a source attribute.
    #[must_use]
    pub fn data<'r>(&self) -> Slot<'r, T>
    where
        T: Bindable<'r>,
    {
        Slot::data()
    }

    /// The slot of a `#[file]` argument.
    #[must_use]
    pub fn file<'r>(&self) -> Slot<'r, T>
    where
        T: Uploaded + Deserialize<'r>,
    {
        Slot::data()
    }
}

impl<T> Dispatch<T, 1> {
    /// The slot of an `#[inject]` argument.
    #[must_use]
    pub fn inject<'r>(&self) -> Slot<'r, T>
    where
        T: Injectable,
    {
        Slot::injected()
    }
}

impl<T: 'static> Dispatch<Option<T>> {
    /// The slot of a `#[common]` argument of an `open` route.
    #[must_use]
    pub fn common<'r>(&self) -> Slot<'r, Option<T>>
    where
        T: Bindable<'r>,
    {
        Slot::common::<T>()
    }
}

impl<T: 'static> Dispatch<T, 1> {
    /// The slot of a `#[common]` argument.
    #[must_use]
    pub fn common<'r>(&self) -> Slot<'r, T>
    where
        T: Bindable<'r>,
    {
        Slot::common::<T>()
    }
}

impl<'r, T: Deserialize<'r>> Dispatch<T> {
    /// Reads a field alone.
    #[must_use]
    pub fn reader(&self) -> Option<Read<'r, T>> {
        Some(|input| input.read())
    }

    /// What a field asks for.
    #[must_use]
    pub fn info(&self) -> TypeInfo {
        TypeInfo::of::<T>()
    }
}

impl<T> Dispatch<T, 1> {
    /// A field whose type is generic, or is not read, cannot be read alone.
    #[must_use]
    pub fn reader<'r>(&self) -> Option<Read<'r, T>> {
        None
    }

    /// The fallback for a field that is not `Deserialize`.
    #[must_use]
    pub fn info(&self) -> TypeInfo {
        TypeInfo::any()
    }
}

impl<T: Serialize> Dispatch<T> {
    /// A default as JSON.
    #[must_use]
    pub fn show_default(&self, default: fn() -> T, code: &str) -> String {
        serde_json::to_string(&default()).unwrap_or_else(|_| code.into())
    }
}

impl<T> Dispatch<T, 1> {
    /// A default as it was written.
    #[must_use]
    pub fn show_default(&self, _: fn() -> T, code: &str) -> String {
        code.into()
    }
}

impl<T: Validate> RulesDispatch<T, ()> {
    /// The type's rules.
    #[must_use]
    pub fn inner_rules(&self) -> InnerRules<T> {
        InnerRules::of()
    }
}

impl<T: HasRules<W>, W> RulesDispatch<T, W, 1> {
    /// A compile error: the type has rules that cannot be run.
    #[must_use]
    pub fn inner_rules(&self) -> InnerRules<T>
    where
        T: Validated,
    {
        InnerRules::of()
    }
}

impl<T> RulesDispatch<T, (), 2> {
    /// The type has no rules.
    #[must_use]
    pub fn inner_rules(&self) -> InnerRules<T> {
        InnerRules::none()
    }
}

impl<T: Validate> Dispatch<T> {
    /// Under `#[rule(skip)]` a type's `#[bind]` options still hold.
    #[must_use]
    pub fn skipped(&self) -> InnerRules<T> {
        InnerRules::skipped()
    }
}

impl<T> Dispatch<T, 1> {
    /// The type has none.
    #[must_use]
    pub fn skipped(&self) -> InnerRules<T> {
        InnerRules::none()
    }
}
