//! Decides, by a type's traits, how an argument or field of that type is filled and judged.

use std::any::TypeId;
use std::fmt::Display;
use std::marker::PhantomData;

use actix_web::{FromRequest, web};
use serde::Deserialize;

use super::diagnose::Reader;
use super::error::Error;
use super::input::Input;
use super::slot::Slot;
use super::validate::{Declares, Nested, Validate};
use crate::describe::{Ask, Asked};
use crate::error::Message;
use crate::probing::probe;
use crate::request::{Node, Params};
use crate::rules::Step;

probe! {
    /// Decides who fills an argument of type `T`.
    Probe<T>: 0 => 1, 1 => 2
}

probe! {
    /// Finds the rules inside a `T`. `W` is inferred.
    RulesProbe<T, W>: 0 => 1, 1 => 2
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read from a request",
    label = "neither `Deserialize` nor, without a source attribute, `FromRequest`",
    note = "add `#[derive(Deserialize)]` to read it from the client, give the source attribute `parse = f`, or implement `FromRequest` to have it injected"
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
    message = "`{Self}` is injected, so it cannot have rules",
    label = "this value does not come from the client",
    note = "remove `#[rule]`, and check the value in its extractor or in the method"
)]
pub trait NotInjected {}

#[diagnostic::on_unimplemented(
    message = "`#[file]` cannot fill `{Self}`",
    label = "expected `Upload`, `Option<Upload>` or `Vec<Upload>`",
    note = "use `#[body]` for the text parts of a body"
)]
pub trait Uploaded {}

impl Uploaded for crate::request::Upload {}
#[diagnostic::do_not_recommend]
impl<T: Uploaded> Uploaded for Option<T> {}
#[diagnostic::do_not_recommend]
impl<T: Uploaded> Uploaded for Vec<T> {}

/// `slot` is for an argument without attributes, and `ruled` for one with only rules.
macro_rules! slots {
    ($([$($generics:tt)*] $type:ty, $level:literal, [$($bound:tt)*], [$($ruled:tt)*] => $slot:expr;)*) => {$(
        impl<$($generics)*> Probe<$type, $level> {
            /// The slot of an argument without a source attribute.
            #[inline]
            #[must_use]
            pub fn slot<'r>(&self) -> Slot<'r, $type> where $($bound)* {
                $slot
            }

            /// The same for an argument with rules.
            #[inline]
            #[must_use]
            pub fn ruled<'r>(&self) -> Slot<'r, $type> where $($ruled)* {
                $slot
            }
        }
    )*};
}

slots! {
    [] String, 0, [], [] => Slot::data(None);
    [] Option<String>, 0, [], [] => Slot::data(None);
    [] Option<Option<String>>, 0, [], [] => Slot::data(None);
    [] Params, 0, [], [for<'any> &'any Params: NotInjected] => Slot::params();
    [T: ?Sized + 'static] web::Data<T>, 0, [], [web::Data<T>: NotInjected] => Slot::injected(false);
    [T: FromRequest + 'static] T, 1, [], [T: NotInjected] => Slot::injected(true);
    [T] T, 2, [T: Bindable<'r>], [T: Bindable<'r>] => Slot::data(None);
}

impl<T> Probe<T> {
    /// The slot of an argument with a source attribute.
    #[inline]
    #[must_use]
    pub fn data<'r>(&self) -> Slot<'r, T>
    where
        T: Bindable<'r>,
    {
        Slot::data(None)
    }

    /// The slot of a `#[file]` argument.
    #[inline]
    #[must_use]
    pub fn file<'r>(&self) -> Slot<'r, T>
    where
        T: Uploaded + Deserialize<'r>,
    {
        Slot::data(None)
    }

    /// The slot of an `#[inject]` argument.
    #[inline]
    #[must_use]
    pub fn inject<'r>(&self) -> Slot<'r, T>
    where
        T: Injectable,
    {
        Slot::injected(true)
    }
}

impl<T: 'static> Probe<Option<T>> {
    /// The slot of a `#[common]` argument of an `open` route.
    #[must_use]
    pub fn common<'r>(&self) -> Slot<'r, Option<T>>
    where
        T: Bindable<'r>,
    {
        Slot::data(Some(TypeId::of::<T>))
    }
}

impl<T: 'static> Probe<T, 1> {
    /// The slot of a `#[common]` argument.
    #[must_use]
    pub fn common<'r>(&self) -> Slot<'r, T>
    where
        T: Bindable<'r>,
    {
        Slot::data(Some(TypeId::of::<T>))
    }
}

impl<'r, T: Deserialize<'r>> Probe<T> {
    /// Reads a field alone.
    #[must_use]
    pub fn reader(&self) -> Reader<'r, T> {
        Some(|input| input.read())
    }

    /// What a field asks for.
    #[must_use]
    pub fn ask(&self) -> Ask {
        Ask::of::<T>()
    }
}

impl<T> Probe<T, 1> {
    /// A field whose type is generic, or is not read, cannot be read alone.
    #[must_use]
    pub fn reader<'r>(&self) -> Reader<'r, T> {
        None
    }

    /// Nor can it be asked.
    #[must_use]
    pub fn ask(&self) -> Ask {
        Ask::any()
    }
}

impl<T: Validate> RulesProbe<T, ()> {
    /// The type's rules.
    #[inline]
    #[must_use]
    pub fn nested(&self) -> Nested<T> {
        Nested::of()
    }
}

impl<T: Declares<W>, W> RulesProbe<T, W, 1> {
    /// A compile error: the type has rules that cannot be run.
    #[must_use]
    pub fn nested(&self) -> Nested<T>
    where
        T: Validate,
    {
        Nested::of()
    }
}

impl<T> RulesProbe<T, (), 2> {
    /// The type has no rules.
    #[inline]
    #[must_use]
    pub fn nested(&self) -> Nested<T> {
        Nested::none()
    }
}

/// How a type holds a `P`: as itself, as an `Option` or as a `Vec`. `How` is inferred.
#[diagnostic::on_unimplemented(
    message = "this gives a `{P}`, but the argument is a `{Self}`",
    label = "expected `{Self}`"
)]
pub trait Holds<P, How>: Sized {
    fn of(value: P) -> Self;
    fn ask() -> Ask;
    fn read(
        input: Input<'_, '_>,
        one: &dyn Fn(Input<'_, '_>) -> Result<P, Error>,
    ) -> Result<Self, Error>;
}

#[diagnostic::do_not_recommend]
impl<P> Holds<P, ()> for P {
    fn of(value: P) -> Self {
        value
    }

    fn ask() -> Ask {
        Asked::Text.into()
    }

    fn read(
        input: Input<'_, '_>,
        one: &dyn Fn(Input<'_, '_>) -> Result<P, Error>,
    ) -> Result<Self, Error> {
        one(input)
    }
}

#[diagnostic::do_not_recommend]
impl<P, T: Holds<P, How>, How> Holds<P, Option<How>> for Option<T> {
    fn of(value: P) -> Self {
        Some(T::of(value))
    }

    fn ask() -> Ask {
        Ask {
            options: 1,
            ..T::ask()
        }
    }

    fn read(
        input: Input<'_, '_>,
        one: &dyn Fn(Input<'_, '_>) -> Result<P, Error>,
    ) -> Result<Self, Error> {
        if matches!(input.node, Node::Absent) {
            Ok(None)
        } else {
            T::read(input, one).map(Some)
        }
    }
}

#[diagnostic::do_not_recommend]
impl<P> Holds<P, PhantomData<()>> for Vec<P> {
    fn of(value: P) -> Self {
        vec![value]
    }

    fn ask() -> Ask {
        Asked::List(Box::new(Asked::Text.into())).into()
    }

    fn read(
        input: Input<'_, '_>,
        one: &dyn Fn(Input<'_, '_>) -> Result<P, Error>,
    ) -> Result<Self, Error> {
        let items = input.items()?.enumerate();
        items
            .map(|(index, item)| one(item).map_err(|error| error.within(Step::Index(index))))
            .collect()
    }
}

/// A literal default, which may stand for `Some` of itself.
pub fn literal<T: Holds<P, How>, P, How>(value: P) -> T {
    T::of(value)
}

/// Reads an argument with `parse = f`. Without an input, it tells what the argument asks for.
pub mod parsed {
    use super::{Ask, Display, Error, Holds, Input, Message};

    /// Reads the value.
    ///
    /// # Errors
    /// Those of `parse`, in its own words.
    pub fn read<T: Holds<P, How>, P, How, E: Display>(
        input: Input<'_, '_>,
        parse: impl Fn(&str) -> Result<P, E>,
    ) -> Result<T, Error> {
        T::read(input, &|input| {
            let text = match input.single()? {
                node if node.is_blank() => return Err(Error::absent()),
                crate::request::Node::Json(word @ ("true" | "false")) => word.into(),
                _ => input.text()?,
            };
            parse(&text)
                .map_err(|reason| Error::new(Message::new("invalid.reason").with("reason", reason)))
        })
    }

    /// What the argument asks for.
    pub fn ask<T: Holds<P, How>, P, How, E>(_: impl Fn(&str) -> Result<P, E>) -> Ask {
        T::ask()
    }
}
